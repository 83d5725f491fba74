"""The operating screen: VFO, meters, scan and console."""

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.screen import Screen

from tui.panes.bars import KeyBar, TopBar
from tui.panes.console import ConsolePane
from tui.panes.meters import MeterPane
from tui.panes.pane import rig_app
from tui.panes.scan import ScanPane
from tui.panes.spectrum import SpectrumPane
from tui.panes.vfo import VfoPane


class MainScreen(Screen[None], inherit_bindings=False):
    AUTO_FOCUS = ""
    HORIZONTAL_BREAKPOINTS = [  # noqa: RUF012
        *[(0, "-tiny"), (36, "-slim"), (56, "-narrow")],
        *[(76, "-normal"), (100, "-wide")],
    ]
    VERTICAL_BREAKPOINTS = [(0, "-tiny"), (15, "-short"), (24, "-standard"), (32, "-tall")]  # noqa: RUF012

    def __init__(self) -> None:
        super().__init__()
        self.console = ConsolePane()
        self.spectrum = SpectrumPane()
        self.transcript = self.console.transcript

    def compose(self) -> ComposeResult:
        yield TopBar()
        with Horizontal(id="instruments"):
            yield VfoPane()
            yield MeterPane()
        yield self.spectrum
        yield ScanPane()
        yield self.console
        yield KeyBar()

    def on_mount(self) -> None:
        rig = rig_app(self)
        rig.type_ahead.stop_keys = rig.keymap.stop_keys

    async def take_key(self, event: events.Key, bound: str) -> None:
        if self.console.is_open:
            await self.console.take_key(event)
        elif bound:
            rig_app(self).perform(bound)
        elif event.character and event.character in "0123456789":
            self.console.enter(event.character, one_line=True)

    def on_paste(self, event: events.Paste) -> None:
        """Pasted text is a console line that waits for Enter, and never a run of keys."""
        self.console.enter(one_line=True)
        self.console.input.paste(event.text)

    def do_console(self) -> None:
        self.console.enter()

    def do_digit_left(self) -> None:
        self._move_digit(1)

    def do_digit_right(self) -> None:
        self._move_digit(-1)

    def _move_digit(self, places: int) -> None:
        station = rig_app(self).station

        async def move() -> None:
            abilities, step = station.driver.abilities, station.state.tuning_step_hz
            place = len(str(step)) - 1
            # From a step such as 12.5 kHz, the first move right goes to its own digit.
            place += places if step == 10**place or places > 0 else 0
            highest = len(str(abilities.ranges[-1][1])) - 1
            size = max(abilities.resolution_hz, 10 ** min(max(place, 0), highest))
            station.store.update(dial_step_hz=size)

        rig_app(self).attempt(move)
