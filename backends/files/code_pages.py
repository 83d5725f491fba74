"""Guessing the code page of a text that is not Unicode.

A channel list is nearly all ASCII, with a few short names that are not. So only the words that
hold other bytes are judged: by how well they are spelled in the language that fits them best.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

_NAMES = {
    "cp1252": "Windows Western",
    "cp1250": "Windows Central European",
    "cp932": "Shift-JIS",
    "cp1251": "Windows Cyrillic",
    "cp1254": "Windows Turkish",
    "cp1253": "Windows Greek",
    "cp1257": "Windows Baltic",
    "cp949": "Korean",
    "gbk": "Simplified Chinese",
    "cp850": "DOS Western",
    "mac_roman": "Macintosh Western",
}
"""The likelier come first, and win a tie."""

_WESTERN = ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúñüºª", "áàâãçéêíóôõúºª", "àèéìòù", "åäöé", "æøåé")
_LATIN_ALPHABETS = {
    "cp1252": (*_WESTERN, "áðéíóúýþæö", "àçèéíïòóú"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľĺňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
# The commoner letters, the rest, and the vowels.
_OTHER_ALPHABETS = {
    "cp1251": ("оеаинтсрвлкмдпуяыгзбч", "ьйхжшюцщэфъёіїєґјљњћђџў", "аеиоуыэюяёіїєъ"),
    "cp1253": ("αοιετσνηυρπκμλςάέίόήύώωγδ", "χθφβξζψϊϋΐΰ", "αεηιουωάέήίόύώ"),
}
_EVERYDAY_LEAD_BYTES = {"cp949": range(0xB0, 0xC9), "gbk": range(0xB0, 0xD8)}
_FOLLOWS_ONLY = {
    "ﾞ": "ｳｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾊﾋﾌﾍﾎ",
    "ﾟ": "ﾊﾋﾌﾍﾎ",
    **dict.fromkeys("ｬｭｮ", "ｷｼﾁﾆﾋﾐﾘﾌﾃﾞﾟ"),
    **dict.fromkeys("ｧｨｩｪｫ", "ｳｼﾁﾂﾃﾄﾌﾞ"),
}
_PUNCTUATION = "–—‘’“”„«»…°€£µ·×±§©®™№\xa0"
_WORD = re.compile(rb"[@-~\x80-\xff]+")
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5\xd0\xd1\xe2-\xe9][\x80-\xbf]")
_STRAY = re.compile("[\udc80-\udcff]+")
_SAMPLE_WORDS, _WORD_BYTES = 300, 200


def decode_by_guess(data: bytes) -> tuple[str, str]:
    """For bytes that are not valid UTF-8: the text, and the name of what it was taken to be."""
    escaped = data.decode("utf-8", "surrogateescape")
    valid = data.decode("utf-8", "ignore").encode()
    # Other code pages pass for UTF-8 here and there by chance, but seldom more often than not.
    if len(_UTF8_LETTER.findall(valid)) > len(data) - len(valid):
        text = _STRAY.sub(lambda run: _bytes_of(run[0]).decode("cp1252", "replace"), escaped)
        return text, "UTF-8 with stray bytes in Windows Western (cp1252)"
    page = _guess(data)
    return data.decode(page, "replace"), f"{_NAMES[page]} ({page})"


def _bytes_of(escaped: str) -> bytes:
    return escaped.encode("utf-8", "surrogateescape")


def _guess(data: bytes) -> str:
    unusual = (match[0] for match in _WORD.finditer(data) if not match[0].isascii())
    words = {word[:_WORD_BYTES] for word in islice(unusual, _SAMPLE_WORDS)}
    weight = sum(map(_high_bytes, words))

    def score(page: str) -> float:
        texts = [(word.decode(page, "replace"), _high_bytes(word)) for word in words]
        best = max(sum(judge(text) * size for text, size in texts) for judge in _judges(page))
        return best - 0.02 * weight * list(_NAMES).index(page)

    return max(_NAMES, key=score)


def _high_bytes(word: bytes) -> int:
    return sum(byte > 127 for byte in word)


def _judges(page: str) -> Sequence[Callable[[str], float]]:
    """One for each language. Each gives a word 1 if it is well spelled, and less if it is not."""
    if page == "cp932":
        return [partial(_mean, _japanese)]
    if page in _EVERYDAY_LEAD_BYTES:
        return [partial(_mean, partial(_two_byte, page))]
    if page in _OTHER_ALPHABETS:
        return [partial(_mean, partial(_not_latin, *_OTHER_ALPHABETS[page]))]
    return [partial(_mean, partial(_latin, letters)) for letters in _LATIN_ALPHABETS[page]]


def _mean(judge: Callable[[str, str, str], float], word: str) -> float:
    """Judge each character beyond ASCII, with the ones before and after it."""
    padded = f" {word} "
    scores = [
        -3 if char == "\ufffd" else judge(padded[at], char, padded[at + 2])
        for at, char in enumerate(word)
        if not char.isascii()
    ]
    return sum(scores) / len(scores)


def _symbol(before: str, char: str, after: str) -> float:
    if char not in _PUNCTUATION:
        return -1
    if char in "’–\xa0" and (before + after).isascii():
        return 1
    return -0.5 if before.isalpha() and after.isalpha() else 0.9


def _is_beside_latin(before: str, after: str) -> bool:
    return any(near.isascii() and near.isalpha() for near in (before, after))


def _is_odd_case(before: str, char: str, after: str) -> bool:
    if char.isupper():
        return before.islower() or (before.isupper() and after.islower())
    return char != "ß" and after.isupper()


def _latin(letters: str, before: str, char: str, after: str) -> float:
    if not char.isalpha() or char == "µ":
        return _symbol(before, char, after)
    if _is_odd_case(before, char, after):
        return -0.5
    score = 1.0 if char in letters or char.lower() in letters else 0.3
    if not _is_beside_latin(before, after):
        score -= 0.7  # Accented letters are scattered among plain ones.
    return score


def _not_latin(common: str, rare: str, vowels: str, before: str, char: str, after: str) -> float:
    if not char.isalpha():
        return _symbol(before, char, after)
    misplaced = _is_beside_latin(before, after) or _is_odd_case(before, char, after)
    if misplaced or char.lower() not in common + rare:
        return -0.5
    score = 1.1 if char.lower() in common else 0.6
    if len({letter.lower() in vowels for letter in (before, char, after) if letter.isalpha()}) == 1:
        score -= 0.5  # Vowels and consonants mostly take turns.
    return score


def _two_byte(page: str, before: str, char: str, after: str) -> float:
    code = char.encode(page, "replace")
    if code[0] not in _EVERYDAY_LEAD_BYTES[page] or code[-1] < 0xA1:
        return 0
    return 0.2 if _is_beside_latin(before, after) else 1


def _japanese(before: str, char: str, after: str) -> float:
    name = unicodedata.name(char, "")
    if name.startswith("HALFWIDTH"):
        return _half_width(before, char, after)
    lead = char.encode("cp932", "replace")[0]
    if any(near.isascii() and near.islower() for near in (before, after)):
        return 0
    # Punctuation, kana and the everyday kanji come first in the code.
    return 1.1 if lead in (0x81, 0x82, 0x83) or 0x88 <= lead <= 0x98 else 0.3


def _half_width(before: str, char: str, after: str) -> float:
    """These kana take one byte each, the same bytes as Cyrillic and accented capitals."""
    if char in _FOLLOWS_ONLY:
        return 2 if before in _FOLLOWS_ONLY[char] else -2
    if char in "｡｢｣､ｦ" or (char in "ｰｯﾝ" and before.isascii()):
        return -1
    if not any("ｦ" <= near <= "ﾟ" for near in (before, after)):
        return 0
    return 0.3 if _is_beside_latin(before, after) else 0.9
