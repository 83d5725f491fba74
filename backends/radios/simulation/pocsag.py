"""A pager's message, as the bits that go on the air."""

from functools import lru_cache

BAUD = 1200
_ADDRESS = 1_234_560
"""A multiple of 8, so that it opens a batch."""
_TEXT_FUNCTION = 3
_SYNC, _IDLE, _GENERATOR = 0x7CD215D8, 0x7A89C197, 0x769
_BATCH = 16


@lru_cache(maxsize=4)
def bits_of(text: str) -> str:
    letters = "".join(f"{ord(letter) & 0x7F:07b}"[::-1] for letter in text)
    pieces = (letters[n : n + 20].ljust(20, "0") for n in range(0, len(letters), 20))
    words = [_codeword(_ADDRESS >> 3 << 2 | _TEXT_FUNCTION)]
    words += [_codeword(1 << 20 | int(piece, 2)) for piece in pieces]
    words += [_IDLE] * (_BATCH - len(words) % _BATCH)
    batches = ([_SYNC, *words[n : n + _BATCH]] for n in range(0, len(words), _BATCH))
    return "10" * 288 + "".join(f"{word:032b}" for batch in batches for word in batch)


def _codeword(data: int) -> int:
    """21 bits, then their BCH check, then even parity."""
    check = data << 10
    while check.bit_length() > 10:
        check ^= _GENERATOR << check.bit_length() - 11
    word = data << 10 | check
    return word << 1 | word.bit_count() % 2
