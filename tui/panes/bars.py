"""The top line, which every screen has, and the bottom line of keys."""

import math
import time
from collections.abc import Sequence
from functools import lru_cache

from backends.core.abilities import Feature
from backends.core.frequency import dotted
from backends.core.state import LinkState, RadioState
from keymaps.actions import ACTIONS
from tui.keys import key_label, spell_arrows
from tui.panes.pane import DASH, Pane, Row, fit, spread, width_of

_LINK_ROLES = {LinkState.CONNECTED: "good", LinkState.CONNECTING: "warning"}
_KEPT_HINTS = ("console", "back", "stop", "help", "quit")
_OUT_OF_BAND = "OUT OF BAND"
_NAMES_FROM = 48
"""Columns. With fewer, the model gives way to the frequency."""


class TopBar(Pane):
    def rows(self, state: RadioState, width: int, height: int) -> Sequence[Row]:
        frequency = dotted(state.frequency_hz) if state.frequency_hz else DASH
        tuned = f"{frequency} {state.mode or ''}".rstrip()
        if state.tx_deadline is not None or (state.transmitting and state.live):
            return [[(self._alarm(state, frequency, width), "alarm")]]
        link = self.rig.station.session.link
        port = _simulator_label(width) if link.simulated else link.name
        left = [(f" {state.model}  " if width >= _NAMES_FROM else " ", "strong")]
        middle = [
            (f"{state.link}", _LINK_ROLES.get(state.link, "text")),
            (f"  {tuned}", "strong" if state.live else "muted"),
        ]
        right = self._right(
            state, width - width_of([*left, *middle]) - 1 - link.simulated * len(f"{port}  ")
        )
        room = width - width_of([*left, *middle, *right]) - 3
        if len(port) > room and not link.simulated:
            port = f"…{port[1 - room :]}" if room > 6 else ""
        named = [(f"{port}  ", "warning" if link.simulated else "muted")] if port else []
        row = spread([*left, *named, *middle], right, width)
        if state.link in _LINK_ROLES:
            return [row]
        return [[("".join(text for text, _ in row).ljust(width), "outage")]]

    def _right(self, state: RadioState, room: int) -> Row:
        """The longest form that fits. The clock goes first, and the count of clients last."""
        lock, clock = self._lock(state), (time.strftime("%H:%MZ ", time.gmtime()), "muted")
        count = self.rig.station.clients
        if count is None:
            return [*lock, clock] if width_of([*lock, clock]) <= room else lock
        role = "accent" if count else "muted"
        clients, brief = (f"{count} client{'s' * (count != 1)}  ", role), (f"{count} cl  ", role)
        forms: list[Row] = [[clients, *lock, clock], [clients, *lock], [brief, *lock]]
        forms += [[clients], [brief]]
        return next((form for form in forms if width_of(form) <= room), forms[-1])

    def _lock(self, state: RadioState) -> Row:
        if Feature.TRANSMIT not in self.rig.station.driver.abilities.features:
            return []
        if state.out_of_band:
            return [(f"{_OUT_OF_BAND}  ", "danger")]
        return [("TX locked  ", "muted") if state.tx_locked else ("TX allowed  ", "warning")]

    def _alarm(self, state: RadioState, frequency: str, width: int) -> str:
        if state.tx_deadline is None:
            how = "keyed at the radio"
        else:
            minutes, seconds = divmod(max(0, math.ceil(state.tx_deadline - time.monotonic())), 60)
            how = f"{minutes}:{seconds:02} left  {self.rig.stop_key} stops"
        word = "TRANSMITTING" if state.transmitting and state.live else "TX KEYED"
        facts = [
            word,
            *[_OUT_OF_BAND] * state.out_of_band,
            how,
            frequency,
            *[_simulator_label(width)] * self.rig.station.session.link.simulated,
        ]
        # A link that is down matters more than anything but the transmission itself.
        facts.insert(len(facts) if state.live else 1, state.link)
        row = fit([[(fact, "alarm")] for fact in facts], width - 1)[0]
        return f" {''.join(text for text, _ in row)}".ljust(width)


def _simulator_label(width: int) -> str:
    return "SIMULATOR" if width >= 70 else "SIM"


class KeyBar(Pane):
    """Without hints of its own, it shows the keymap's."""

    def __init__(self, *hints: tuple[str, str]) -> None:
        super().__init__()
        self.hints = hints
        self._rows_for = lru_cache(maxsize=1)(self._lay_out)

    def rows(self, state: RadioState, width: int, height: int) -> Sequence[Row]:
        return self._rows_for(width, height)

    def _lay_out(self, width: int, height: int) -> Sequence[Row]:
        hints = [*self.hints, (self.rig.stop_key, "stop")] if self.hints else self._keymap_hints()
        if self.rig.appearance.ascii_only:
            hints = [(spell_arrows(keys), word) for keys, word in hints]
        items = [[(keys, "accent"), (f" {word}", "muted")] for keys, word in hints]
        spare = [item for item in items if item[1][0].strip() not in _KEPT_HINTS]
        while spare and len(fit(items, width - 1)) > height:
            items.remove(spare.pop())
        return [[(" ", "text"), *row] for row in fit(items, width - 1)[:height]]

    def _keymap_hints(self) -> list[tuple[str, str]]:
        labels: dict[str, str] = {}
        for name, action in ACTIONS.items():
            if action.footer and (keys := self.rig.keymap.keys_for(name)):
                labels[action.footer] = labels.get(action.footer, "") + key_label(keys[0])
        return [(keys, word) for word, keys in labels.items()]
