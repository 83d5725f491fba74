"""The command palette: every action, verb, mode, band and theme, to find by typing."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from backends.core.bands import bands_of
from backends.station.verbs.registry import offered_verbs
from keymaps.actions import ACTIONS
from themes.loader import theme_names
from tui.keys import key_label, spell_arrows
from tui.screens.dialogs import Pick

if TYPE_CHECKING:
    from tui.app import RigApp


class Palette(Pick):
    def __init__(self, app: "RigApp") -> None:
        self._rig = app
        self._entries = list(self._list_entries())
        super().__init__("Command palette", [label for label, _ in self._entries])

    def finish(self, result: int | None) -> None:
        super().finish(result)
        if result is not None:
            self._rig.call_later(self._entries[result][1])

    def _list_entries(self) -> Iterator[tuple[str, Callable[[], None]]]:
        app = self._rig
        for name, action in ACTIONS.items():
            keys = " ".join(map(key_label, app.keymap.keys_for(name)))
            keys = spell_arrows(keys) if app.appearance.ascii_only else keys
            yield f"{action.title:<28} {keys}".rstrip(), partial(app.perform, name)
        abilities = app.station.driver.abilities
        lines = [f"mode {mode}" for mode in abilities.modes]
        lines += [f"band {band.name}" for band in bands_of(abilities)]
        for line in [*lines, *app.station.aliases]:
            yield line, partial(app.run_line, line)
        for name in theme_names():
            yield f"theme {name}", partial(app.switch_theme, name)
        for verb in offered_verbs(app.station):
            yield f"{verb.name}: {verb.summary}", partial(self._start_typing, f"{verb.name} ")

    def _start_typing(self, text: str) -> None:
        self._rig.main.pop_until_active()
        self._rig.main.console.enter(text, one_line=True)
