"""Writes names over the peaks of a trace, where it leaves room."""

from collections.abc import Sequence
from itertools import groupby

from rich.cells import cell_len

from tui.panes.listing import cell
from tui.panes.pane import Row, Span
from tui.panes.plot import Plot

_WIDTH = 16


def with_names(trace: list[Row], plot: Plot, names: Sequence[tuple[int, str]]) -> list[Row]:
    if not names:
        return trace
    grid = [[(char, ink) for text, ink in row for char in text] for row in trace]
    for frequency_hz, name in names:
        if (column := plot.column_of(frequency_hz)) is not None:
            _write(grid, column, cell(name, _WIDTH).strip())
    return [
        [("".join(char for char, _ in run), ink) for ink, run in groupby(row, lambda c: c[1])]
        for row in grid
    ]


def _write(grid: list[list[Span]], column: int, text: str) -> None:
    """Just above the peak, or else beside its top. It never hides the trace or another name."""
    size = cell_len(text)
    top = next((n for n, row in enumerate(grid) if "▁" <= row[column][0] <= "█"), len(grid))
    centred = max(0, min(column - size // 2, len(grid[0]) - size))
    beside = (column + 2, column - size - 1, column + 3, column - size - 2)
    places = [(top - 1, centred), *((n, start) for n in (top - 1, top) for start in beside)]
    for n, start in [*places, (top - 2, centred)]:
        if 0 <= n < len(grid) and 0 <= start <= len(grid[n]) - size:
            around = grid[n][max(0, start - 1) : start + size + 1]
            if all(char == " " for char, _ in around):
                grid[n][start : start + size] = [(text, "text"), *[("", "text")] * (size - 1)]
                return
