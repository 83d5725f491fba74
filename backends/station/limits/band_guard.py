"""Keeps what rigterm keys inside the bands. With no region set, it only warns."""

import time

from backends.core.commands import Message
from backends.core.errors import Refused
from backends.core.state import Store
from backends.files.limits import Limits
from backends.radios.emission import Emitter
from backends.station.limits.allocations import Allocations

_LONGEST_DOUBT = 3.0
_FIX = "If your licence covers it, add it to tx_ranges in config.toml."


class BandGuard:
    def __init__(self, emitter: Emitter, store: Store, limits: Limits) -> None:
        self._emitter = emitter
        self._store = store
        self._region = limits.region
        self._allocations = Allocations(limits)
        self._known_at = 0.0

    async def vet_keying(self) -> None:
        if fault := await self._fault_ahead(None, "Not keyed"):
            raise Refused(f"Not keyed: {fault}. {_FIX}")

    async def vet_change(self, change: Message) -> None:
        if self._region and (fault := await self._fault_ahead(change, "Not changed")):
            raise Refused(
                f"Not changed, as the radio is keyed or VOX is on: {fault}. Type 'stop' first."
            )

    async def reason_to_unkey(self) -> str:
        try:
            fault = await self._fault()
        except Refused as error:
            if self._region and time.monotonic() - self._known_at > _LONGEST_DOUBT:
                return f"The transmit frequency cannot be checked. {error}"
            return ""
        return fault and f"Out of band: {fault}."

    async def _fault_ahead(self, change: Message | None, lead: str) -> str:
        if self._region:
            self._emitter.unanswered.clear()
        try:
            return await self._fault(change)
        except Refused as error:
            if not self._region:
                return ""
            raise Refused(
                f"{lead}: region {self._region} is set, and the transmit frequency cannot be "
                f"checked against its bands. {error}"
            ) from None

    async def _fault(self, change: Message | None = None) -> str:
        """What forbids the signal. With no region nothing does, and the user is warned."""
        emissions = await self._emitter.emissions(change)
        self._known_at = time.monotonic()
        fault = next(filter(None, map(self._allocations.fault, emissions)), "")
        if self._region:
            return fault
        if fault and not self._store.state.out_of_band:
            self._store.notices.publish(
                f"Warning: {fault}. Set region in config.toml to have this refused."
            )
        self._store.update(out_of_band=bool(fault))
        return ""
