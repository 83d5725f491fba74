"""Decides whether a risky frame may go out, and remembers what rigterm has keyed."""

import time
from collections.abc import Sequence
from functools import cached_property

from backends.core.caller import current_caller
from backends.core.catalog import Catalog
from backends.core.commands import Risk
from backends.core.errors import Locked, Refused
from backends.core.hazards import Hazard
from backends.core.state import Store

DEFAULT_TIMEOUT = 180.0
_LOSSES_NAMED = 3


class Guard:
    def __init__(self, store: Store, catalog: Catalog, timeout: float = DEFAULT_TIMEOUT) -> None:
        self._store = store
        self._catalog = catalog
        self.timeout = timeout
        self.owed: dict[str, Risk] = {}
        """The frames that undo what rigterm has keyed or armed, until an unkey is confirmed."""
        self.keyed = False
        self.owner: object = None
        self.keyed_at = 0.0
        self._stopped_at = 0.0
        self._stopped_by = 0.0

    @cached_property
    def stop_frames(self) -> frozenset[str]:
        return frozenset(command.stop for command in self._catalog.commands if command.stop)

    def allow(self, allowed: bool) -> None:
        self._store.update(tx_locked=not allowed)

    async def vet(self, hazards: Sequence[Hazard]) -> None:
        """Refuse, or ask the user, before a frame joins the queue."""
        for hazard in hazards:
            if hazard.radiates:
                self.require_unlocked(f"{hazard.command.mnemonic} ({hazard.command.title})")
        losses = list(dict.fromkeys(h.command.loses for h in hazards if not h.radiates))
        if len(losses) > _LOSSES_NAMED:
            await confirm(f"This may {', '.join(losses[:_LOSSES_NAMED])}, and more.")
        elif losses:
            await confirm(f"This will {' and '.join(losses)}.")

    def admit(self, hazards: Sequence[Hazard]) -> None:
        """The last check, at the moment of writing. From here on the radio counts as keyed."""
        caller = current_caller()
        for hazard in hazards:
            if not hazard.radiates:
                continue
            self.require_unlocked(hazard.command.title)
            # An unkey jumps the queue, so what it overtook must not key after it.
            if caller.started < self._stopped_at and caller.started != self._stopped_by:
                raise Refused(f"{hazard.command.title} was dropped: transmit has been stopped.")
            if hazard.command.stop:
                self.owed[hazard.command.stop] = hazard.risk
            if hazard.risk is Risk.TRANSMITS and not hazard.command.menu:
                self.owner = caller.owner
                self.claim()

    def claim(self) -> None:
        """Start the time-out. Keying again does not extend it."""
        self.keyed_at = time.monotonic()
        if not self.keyed:
            self.keyed = True
            self._store.update(tx_deadline=self.keyed_at + self.timeout)

    def note_stop(self) -> None:
        self._stopped_at, self._stopped_by = time.monotonic(), current_caller().started

    def release(self) -> None:
        """The radio is receiving again. What is armed stays owed."""
        self.owed = {stop: risk for stop, risk in self.owed.items() if risk is Risk.ARMS}
        self.keyed, self.owner = False, None
        self._store.update(tx_deadline=None)

    def require_unlocked(self, what: str) -> None:
        if self._store.state.tx_locked:
            raise Locked(
                f"Transmit is locked, and {what} can key the radio. "
                "Type 'unlock', or start with --allow-tx."
            )


async def confirm(question: str) -> None:
    """Go on only if the user agrees."""
    ask = current_caller().confirm
    if ask is None:
        raise Refused(f"{question} Not done: there is no one to ask. Add --yes to agree.")
    if not await ask(question):
        raise Refused("Not confirmed, so nothing was changed.")
