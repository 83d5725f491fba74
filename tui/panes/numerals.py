"""Digits three rows high."""

from collections.abc import Mapping, Sequence

Font = Mapping[str, Sequence[str]]


def _font(*rows: str) -> Font:
    columns = zip(*(row.split(",") for row in rows), strict=True)
    return dict(zip("0123456789-.", columns, strict=True))


BLOCKS = _font(
    "█▀█ ,▄█  ,▀▀█ ,▀▀█ ,█ █ ,█▀▀ ,█▀▀ ,▀▀█ ,█▀█ ,█▀█ ,    ,  ",
    "█ █ , █  ,█▀▀ , ▀█ ,▀▀█ ,▀▀█ ,█▀█ ,  █ ,█▀█ ,▀▀█ ,▀▀▀ ,  ",
    "▀▀▀ ,▀▀▀ ,▀▀▀ ,▀▀▀ ,  ▀ ,▀▀▀ ,▀▀▀ ,  ▀ ,▀▀▀ ,▀▀▀ ,    ,▀ ",
)
LINES = _font(
    "┏━┓,╺┓ ,╺━┓,╺━┓,╻ ╻,┏━╸,┏━╸,╺━┓,┏━┓,┏━┓,   , ",
    "┃ ┃, ┃ ,┏━┛, ━┫,┗━┫,┗━┓,┣━┓,  ┃,┣━┫,┗━┫,╺━╸, ",
    "┗━┛,╺┻╸,┗━╸,╺━┛,  ╹,╺━┛,┗━┛,  ╹,┗━┛,╺━┛,   ,•",
)
ASCII = _font(
    " _ ,   , _ , _ ,   , _ , _ , _ , _ , _ ,   , ",
    "| |,  |, _|, _|,|_|,|_ ,|_ ,  |,|_|,|_|, _ , ",
    "|_|,  |,|_ , _|,  |, _|,|_|,  |,|_|, _|,   ,.",
)
SPACED_ASCII = {char: [f"{row} " for row in rows] for char, rows in ASCII.items()}


def largest_font(text: str, width: int, *, ascii_only: bool) -> Font:
    large, small = (SPACED_ASCII, ASCII) if ascii_only else (BLOCKS, LINES)
    return large if sum(len(large[char][0]) for char in text) - 1 <= width else small
