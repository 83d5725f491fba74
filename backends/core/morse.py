"""How long text takes in Morse, and how to cut it for a radio's buffer."""

import textwrap

from backends.core.errors import BadInput

TEXT_LIMIT = 1000
_LETTERS = (
    ".- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- -. --- .--. --.- .-. ... - ..- ...- .-- "
    "-..- -.-- --.."
)
_UNITS = {
    chr(ord("A") + n): 2 * code.count(".") + 4 * code.count("-") + 2
    for n, code in enumerate(_LETTERS.split())
} | {" ": 4}
_FIGURE_UNITS = 17
_SIGNS = "0123456789/?.,=+-@:()'\""


def pieces(text: str, size: int, prosigns: str = "") -> list[str]:
    """Upper case, cut between words, with the spaces kept. Refuses what cannot be keyed."""
    text = " ".join(text.upper().split())
    if not 0 < len(text) <= TEXT_LIMIT:
        raise BadInput(f"Give 1 to {TEXT_LIMIT} characters to send.")
    if odd := sorted(set(text) - set(_UNITS) - set(_SIGNS + prosigns)):
        raise BadInput(f"The keyer cannot send {' '.join(map(repr, odd))}. Nothing was sent.")
    return textwrap.wrap(text, size, drop_whitespace=False, break_on_hyphens=False)


def seconds(text: str, words_per_minute: float) -> float:
    return sum(_UNITS.get(char, _FIGURE_UNITS) for char in text) * 1.2 / words_per_minute
