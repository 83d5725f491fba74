"""The least that a Textual program can be: the reference for start-up, memory and idling."""

from textual.app import App, ComposeResult
from textual.widgets import Static


class BareApp(App[None]):
    def compose(self) -> ComposeResult:
        yield Static("A bare app")


if __name__ == "__main__":
    BareApp().run(mouse=False)
