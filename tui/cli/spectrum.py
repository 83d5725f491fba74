"""`rigterm spectrum`: one sweep, as a chart or as JSON."""

import json
import shutil
from typing import TYPE_CHECKING, Annotated

import typer

from backends.core.errors import BadInput
from backends.core.frequency import dotted, parse_span
from tui.cli.jobs import attached, show
from tui.cli.options import AsJson, Connection, with_connection

if TYPE_CHECKING:
    from backends.core.scope import Sweep

_ROWS = 32
_LABEL_CELLS, _WIDEST_BAR = 26, 54


@with_connection
def spectrum(
    connection: Connection,
    as_json: AsJson = False,
    span: Annotated[
        str | None, typer.Option(metavar="WIDTH", help="Round the tuned frequency: 50k, 2M.")
    ] = None,
    low: Annotated[
        str | None, typer.Option("--from", metavar="FREQUENCY", help="Step the receiver from here.")
    ] = None,
    high: Annotated[
        str | None, typer.Option("--to", metavar="FREQUENCY", help="Step the receiver up to here.")
    ] = None,
    step: Annotated[
        str | None, typer.Option(metavar="SIZE", help="By default, about one passband.")
    ] = None,
    settle: Annotated[
        int | None, typer.Option(metavar="MS", help="Wait this long at each step (40).")
    ] = None,
) -> None:
    """Print one sweep, from the radio's scope or by stepping its receiver."""
    if (low is None) != (high is None):
        raise BadInput("Give both --from and --to, or neither.")
    if low is not None and span is not None:
        raise BadInput("Give either --span, or --from and --to.")
    span_hz, step_hz = (None if text is None else parse_span(text) for text in (span, step))
    ends = None if low is None or high is None else (low, high)
    with attached(connection) as command:
        sweep = command.sweep(ends, span_hz, step_hz, settle)
        show(json.dumps(sweep.summary()) if as_json else _chart(sweep))


def _chart(sweep: "Sweep") -> str:
    """A row for each part of the band, with the frequency and the level of its strongest point."""
    levels = sweep.levels_db
    floor, peak = min(levels), sweep.strongest()
    cells = max(1, min(_WIDEST_BAR, shutil.get_terminal_size().columns - _LABEL_CELLS))
    per_db = cells / max(levels[peak] - floor, 40)
    lines = [
        f"{'Sweep' if sweep.stepped else 'Scope'} from {dotted(sweep.start_hz)} to "
        f"{dotted(sweep.stop_hz)}, {len(levels)} points, "
        f"strongest {dotted(sweep.frequency_of(peak))}"
    ]
    size = max(1, round(len(levels) / _ROWS))
    for first in range(0, len(levels), size):
        point = sweep.strongest(range(first, min(first + size, len(levels))))
        bar = "#" * round((levels[point] - floor) * per_db)
        lines.append(f"{dotted(sweep.frequency_of(point)):>13} {levels[point]:6.1f} dB  {bar}")
    return "\n".join(line.rstrip() for line in lines)
