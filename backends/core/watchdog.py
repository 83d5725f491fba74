"""Ends what rigterm keyed: on request, at the time-out, and when a lost link returns."""

import asyncio
import time
from contextlib import suppress

from backends.core.caller import Priority, calling
from backends.core.commands import Risk
from backends.core.driver import Driver
from backends.core.errors import NoLink, Refused, RigError
from backends.core.state import RadioState

_ATTEMPTS = 8
_BETWEEN_ATTEMPTS = 0.1
_CHECK_EVERY = 0.25
_SETTLED_AFTER = 4.0
"""Longer than the longest break-in delay, so that a gap in CW does not count as its end."""


class Watchdog:
    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._wire = driver.wire
        self._guard = driver.wire.guard
        self._store = driver.wire.store
        self._keyed = asyncio.Event()
        self._store.changes.listen(self._on_change)

    @property
    def owes_unkey(self) -> bool:
        return self._guard.keyed or bool(self._guard.owed)

    async def unkey(self, disarm: bool = True) -> None:
        """Never refused by a guard. Raises unless the radio confirms that it is receiving."""
        self._guard.note_stop()
        owed = [stop for stop, risk in self._guard.owed.items() if disarm or risk is not Risk.ARMS]
        frames = list(dict.fromkeys([*self._driver.unkey_frames, *owed]))
        if not frames:
            return
        with calling(priority=Priority.UNKEY):
            for attempt in range(_ATTEMPTS):
                if attempt:
                    await asyncio.sleep(_BETWEEN_ATTEMPTS)
                self._wire.interject(frames)
                transmitting = await self._read_transmitting()
                if transmitting is False:
                    await self._confirm_disarmed(owed)
                    self._guard.release()
                    return
        if transmitting is None:
            raise Refused("The unkey was sent, but the radio will not say if it is transmitting.")
        raise Refused(
            "The radio is STILL TRANSMITTING. It may be keyed at the radio (microphone, key, "
            "MOX, VOX or a control line), or be sending a message that cannot be stopped."
        )

    async def _read_transmitting(self) -> bool | None:
        with suppress(Refused):
            return await self._driver.read_transmitting()
        return None

    async def _confirm_disarmed(self, owed: list[str]) -> None:
        for stop in owed:
            if self._guard.owed.get(stop) is Risk.ARMS:
                await self._wire.send(stop)

    async def enforce_time_out(self) -> None:
        announced = False
        while await self._keyed.wait():
            left = (self._store.state.tx_deadline or 0) - time.monotonic()
            if left > 0:
                announced = False
                await asyncio.sleep(min(left, _CHECK_EVERY))
                continue
            lead = f"Transmit time-out after {self._guard.timeout:g} s"
            try:
                await self.unkey()
                self._store.notices.publish(f"{lead}: unkeyed.")
            except RigError as error:
                if not announced:
                    self._store.notices.publish(f"{lead}. {error} rigterm keeps trying to unkey.")
                announced = True
                await asyncio.sleep(1)

    async def notice_the_end(self) -> None:
        """A message or a tuner run ends by itself, and a later transmission is not ours."""
        heard_at = 0.0
        while await self._keyed.wait():
            await asyncio.sleep(_CHECK_EVERY)
            receiving = False
            with suppress(NoLink), calling(priority=Priority.BULK):
                receiving = self._guard.keyed and await self._read_transmitting() is False
            if not receiving:
                heard_at = time.monotonic()
            quiet = time.monotonic() - max(heard_at, self._guard.keyed_at)
            stopped = Risk.TRANSMITS not in self._guard.owed.values()
            if receiving and quiet > (_CHECK_EVERY if stopped else _SETTLED_AFTER):
                self._guard.release()

    def _on_change(self, state: RadioState) -> None:
        armed = Risk.ARMS in self._guard.owed.values()
        if armed and state.transmitting and not self._guard.keyed:
            self._guard.claim()  # VOX that rigterm turned on has keyed the radio.
        if self._guard.keyed:
            self._keyed.set()
        else:
            self._keyed.clear()
