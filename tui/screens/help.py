"""The keys in force, and this radio's verbs."""

from collections.abc import Iterator
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import Screen
from textual.widgets import Static

from backends.core.text import mask_secrets, printable
from backends.station.verbs.registry import offered_verbs
from keymaps.actions import ACTIONS
from tui.keys import key_label
from tui.panes.bars import KeyBar, TopBar
from tui.panes.pane import rig_app

_FIXED_KEYS = [
    ("0-9", "Type a frequency"),
    ("Esc", "Leave console or screen"),
    ("Tab", "Console: complete"),
    ("↑ ↓", "Console: history"),
    ("PgUp", "Console: scroll back"),
]


class HelpScreen(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q,question_mark", "dismiss"),
        Binding("j", "scroll(1)"),
        Binding("k", "scroll(-1)"),
    ]

    def compose(self) -> ComposeResult:
        rig = rig_app(self)
        verbs = [(verb.usage, verb.summary) for verb in offered_verbs(rig.station)]
        verbs += [(name, "; ".join(lines)) for name, lines in rig.station.aliases.items()]
        yield TopBar()
        with VerticalScroll(classes="framed") as page:
            page.border_title = "Help"
            yield Static(f"Keys ({printable(rig.keymap.name)})", classes="section", markup=False)
            yield Static(_columns([*self._keys(), *_FIXED_KEYS], pairs=1 + (rig.size.width >= 80)))
            yield Static("Verbs", classes="section")
            yield Static(_columns(verbs, pairs=1))
        yield KeyBar(("↑↓", "scroll"), ("Esc", "back"))

    def _keys(self) -> Iterator[tuple[str, str]]:
        keymap = rig_app(self).keymap
        lines = [bound for bound in keymap.bindings.values() if bound.startswith(":")]
        for bound in dict.fromkeys([*ACTIONS, *lines]):
            if keys := keymap.keys_for(bound):
                yield (
                    " ".join(map(key_label, keys)),
                    ACTIONS[bound].title if bound in ACTIONS else bound,
                )

    def action_scroll(self, rows: int) -> None:
        self.query_one(VerticalScroll).scroll_relative(y=rows, animate=False)


def _columns(entries: list[tuple[str, str]], pairs: int) -> Table:
    table = Table.grid(padding=(0, 2))
    for _ in range(pairs):
        table.add_column(style="bold", max_width=28, overflow="fold")
        table.add_column(overflow="fold")
    height = -(-len(entries) // pairs)
    for row in range(height):
        cells = [cell for entry in entries[row::height] for cell in entry]
        table.add_row(*(Text(printable(mask_secrets(cell))) for cell in cells))
    return table
