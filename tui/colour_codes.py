"""Shortens the colour codes that Textual writes. Over SSH every byte is paid for."""

import re

_RESET = "\x1b[0m"
_RUN = re.compile(r"\x1b\[((?:\d;)*)(38;2;\d+;\d+;\d+;)(48;2;\d+;\d+;\d+)m([^\x1b]*)\x1b\[0m")
"""Emphasis, ink, ground, and the text in them."""


def shorten(output: str) -> str:
    """Textual resets and restates both colours for each run. Neighbours on one ground need not."""
    pieces: list[str] = []
    end, before = 0, None
    for run in _RUN.finditer(output):
        emphasis, ink, ground, text = run.groups()
        if run.start() == end and before == ("", ground):
            pieces[-1] = f"\x1b[{emphasis}{ink[:-1]}m"
            pieces += [text, _RESET]
        else:
            pieces += [output[end : run.end(4)], _RESET]
        end, before = run.end(), (emphasis, ground)
    return "".join(pieces) + output[end:]
