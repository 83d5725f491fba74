"""The least that a Textual program can be: the reference for start-up, memory and idling."""

import sys

from textual.app import App, ComposeResult
from textual.widgets import Static


class BareApp(App[None]):
    def compose(self) -> ComposeResult:
        yield Static("A bare app")


class MovingBar(BareApp):
    """It redraws one bar ten times a second."""

    _cells = 0

    def on_mount(self) -> None:
        self._bar = self.query_one(Static)
        self.set_interval(0.1, self._move)

    def _move(self) -> None:
        self._cells = (self._cells + 1) % 40
        self._bar.update(f"A bare app {'█' * self._cells}")


if __name__ == "__main__":
    (MovingBar if "--moving" in sys.argv else BareApp)().run(mouse=False)
