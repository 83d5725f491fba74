"""Calls by hour of the day, as one bar chart above another."""

import math
from collections.abc import Sequence

from tui.panes.listing import cell
from tui.panes.pane import Pane, Row

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_LABEL = 7
_HOURS = 24
_HEADROOM = 3
"""Eighths of a row, which keep the lower chart from touching the upper one."""


class HoursPane(Pane):
    DEFAULT_CSS = "HoursPane { border: round $frame; border-title-color: $muted; padding: 0 1; }"

    def __init__(self) -> None:
        super().__init__()
        self.everywhere: Sequence[int] = [0] * _HOURS
        self.selected: Sequence[int] = [0] * _HOURS

    def heading(self) -> str:
        most = max(self.selected)
        busiest = f": the selected one peaks at {self.selected.index(most):02}:00" if most else ""
        return f"Calls by hour, UTC{busiest}"

    def rows(self, width: int, height: int) -> Sequence[Row]:
        column, tall = max(1, (width - _LABEL - 1) // _HOURS), max(1, (height - 1) // 2)
        every = 1 if column > 2 else 3
        axis = "".join(f"{hour:02}".ljust(column * every) for hour in range(0, _HOURS, every))
        return [
            *_chart("All", self.everywhere, column, tall, "muted"),
            *_chart("This", self.selected, column, tall, "accent"),
            [(cell("", _LABEL) + axis, "muted")],
        ]


def _chart(name: str, calls: Sequence[int], column: int, tall: int, role: str) -> list[Row]:
    """Each chart has its own scale, and the count at its top is beside it if there is room."""
    most, thickness = max(calls), max(1, column - 1)
    eighths = tall * 8 - _HEADROOM
    heights = [math.ceil(count / (most or 1) * eighths) for count in calls]
    rows: list[Row] = []
    for level in reversed(range(tall)):
        top = f"{most} ┤".rjust(_LABEL) if most and level == tall - 1 else ""
        row = [(cell(top if level else name, _LABEL), role)]
        for height in heights:
            bar = _EIGHTHS[max(0, min(8, height - level * 8))] * thickness
            row.append(
                (bar.ljust(column), role) if height or level else ("·".ljust(column), "frame")
            )
        rows.append(row)
    return rows
