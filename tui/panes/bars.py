"""The top line, which every screen has, and the bottom line of keys."""

import math
import time
from collections.abc import Sequence

from backends.core.abilities import Feature
from backends.core.state import LinkState, RadioState
from backends.station.frequency import dotted
from keymaps.actions import ACTIONS
from tui.keys import key_label
from tui.panes.pane import DASH, Pane, Row, fit, spread, width_of

_LINK_ROLES = {LinkState.CONNECTED: "good", LinkState.CONNECTING: "warning"}


class TopBar(Pane):
    def rows(self, state: RadioState, width: int, height: int) -> Sequence[Row]:
        frequency = dotted(state.frequency_hz) if state.frequency_hz else DASH
        tuned = f"{frequency} {state.mode or ''}".rstrip()
        if state.tx_deadline is not None or (state.transmitting and state.live):
            return [[(self._alarm(state, frequency, width), "alarm")]]
        link = self.rig.station.session.link
        port = "SIMULATOR" if link.simulated else link.name
        left = [(f" {state.model}  ", "strong")]
        middle = [
            (f"{state.link}", _LINK_ROLES.get(state.link, "danger")),
            (f"  {tuned}", "strong" if state.live else "muted"),
        ]
        right = self._right(
            state, width - width_of([*left, *middle]) - 1 - link.simulated * len(f"{port}  ")
        )
        room = width - width_of([*left, *middle, *right]) - 3
        if len(port) > room and not link.simulated:
            port = f"…{port[1 - room :]}" if room > 6 else ""
        named = [(f"{port}  ", "warning" if link.simulated else "muted")] if port else []
        return [spread([*left, *named, *middle], right, width)]

    def _right(self, state: RadioState, room: int) -> Row:
        """The longest form that fits. The clock goes first, and the count of clients last."""
        lock, clock = self._lock(state), (time.strftime("%H:%MZ ", time.gmtime()), "muted")
        count = self.rig.station.clients
        if count is None:
            return [*lock, clock]
        role = "accent" if count else "muted"
        clients, brief = (f"{count} client{'s' * (count != 1)}  ", role), (f"{count} cl  ", role)
        forms: list[Row] = [[clients, *lock, clock], [clients, *lock], [brief, *lock]]
        forms += [[clients], [brief]]
        return next((form for form in forms if width_of(form) <= room), forms[-1])

    def _lock(self, state: RadioState) -> Row:
        if Feature.TRANSMIT not in self.rig.station.driver.abilities.features:
            return []
        return [("TX locked  ", "muted") if state.tx_locked else ("TX allowed  ", "warning")]

    def _alarm(self, state: RadioState, frequency: str, width: int) -> str:
        if state.tx_deadline is None:
            how = "keyed at the radio"
        else:
            minutes, seconds = divmod(max(0, math.ceil(state.tx_deadline - time.monotonic())), 60)
            how = f"{minutes}:{seconds:02} left  {self.rig.stop_key} stops"
        word = "TRANSMITTING" if state.transmitting and state.live else "TX KEYED"
        simulated = "  SIMULATOR" * self.rig.station.session.link.simulated
        return f" {word}  {how}  {frequency}  {state.link}{simulated}".ljust(width)


class KeyBar(Pane):
    """Without hints of its own, it shows the keymap's."""

    def __init__(self, *hints: tuple[str, str]) -> None:
        super().__init__()
        self.hints = hints

    def rows(self, state: RadioState, width: int, height: int) -> Sequence[Row]:
        hints = [*self.hints, (self.rig.stop_key, "stop")] if self.hints else self._keymap_hints()
        items = [[(keys, "accent"), (f" {word}", "muted")] for keys, word in hints]
        # On a narrow screen, the last three (stop, help and quit) are the ones to keep.
        while len(items) > 3 and len(fit(items, width - 1)) > 1:
            del items[-4]
        return [[(" ", "text"), *fit(items, width - 1)[0]]]

    def _keymap_hints(self) -> list[tuple[str, str]]:
        labels: dict[str, str] = {}
        for name, action in ACTIONS.items():
            if action.footer and (keys := self.rig.keymap.keys_for(name)):
                labels[action.footer] = labels.get(action.footer, "") + key_label(keys[0])
        return [(keys, word) for word, keys in labels.items()]
