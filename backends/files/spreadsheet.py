"""Keeps a CSV cell from being run as a formula, in a way that can be undone."""

import re

# Apostrophes in front count too, or unescape could not tell the text's own from the added one.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def escape_cell(text: str) -> str:
    """For text only: a negative number would become text too."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_cell(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell
