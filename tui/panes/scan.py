"""What the scan is doing."""

from collections.abc import Sequence

from backends.core.state import RadioState
from backends.station.frequency import dotted
from tui.panes.pane import Pane, Row


class ScanPane(Pane):
    def heading(self, state: RadioState) -> str:
        if state.scan is None:
            return "Scan: off"
        bank = "" if state.scan.bank is None else f" bank {state.scan.bank}"
        holding = state.scan.held or state.squelch_open
        return f"Scan: {state.scan.kind}{bank}, {'holding' if holding else 'running'}"

    def rows(self, state: RadioState, width: int, height: int) -> Sequence[Row]:
        if state.scan is None or state.frequency_hz is None:
            return [[("Not scanning", "muted")]]
        channel = "" if state.channel is None else f"  channel {state.channel}"
        place = f"{dotted(state.frequency_hz)}  {state.mode}{channel}  {state.tag or ''}"
        return [[(place, "good" if state.squelch_open else "text")]]
