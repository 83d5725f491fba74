"""What the set-up screen and the radio's screen share: theme, terminal and character set."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from textual import events
from textual.filter import LineFilter
from textual.message import Message

from themes.loader import Theme
from tui.appearance import Appearance, AsciiFilter, textual_theme
from tui.screens.type_ahead import TypeAhead, Typed
from tui.terminal import TerminalApp

T = TypeVar("T")


class ThemedApp(TerminalApp[T]):
    CSS_PATH = Path(__file__).with_name("rigterm.tcss")
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, appearance: Appearance) -> None:
        self.appearance = appearance
        self._ascii = [AsciiFilter()] if appearance.ascii_only else []
        super().__init__()
        self.type_ahead = TypeAhead(self)
        self.use_theme(appearance.theme)
        # With the theme's colours in from the start, its first change needs no second parse.
        self.stylesheet.set_variables(self.get_css_variables())
        self._styled_for = self.theme

    def refresh_css(self, animate: bool = True) -> None:
        if self.theme != self._styled_for:
            self._styled_for = self.theme
            super().refresh_css(animate)

    def holds_back(self, message: Message) -> bool:
        return isinstance(message, Typed) and self.type_ahead.hold(message)

    def on_paste(self, event: events.Paste) -> None:
        if len(self.screen_stack) > 1:
            self.notify("Nothing was pasted: there is no text field here.")

    def action_repaint(self) -> None:
        self.refresh()

    def use_theme(self, theme: Theme) -> None:
        self.appearance = replace(self.appearance, theme=theme)
        self.register_theme(textual_theme(theme))
        self.theme = theme.name

    def get_theme_variable_defaults(self) -> dict[str, str]:
        return {"muted": "grey", "frame": "grey"}

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._ascii]
