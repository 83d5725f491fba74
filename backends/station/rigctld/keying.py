"""One client's hold on the transmitter: it may end what it began, and nothing of anyone else's."""

import asyncio
import time

from backends.core.abilities import Feature
from backends.core.caller import calling
from backends.core.errors import Refused, RigError
from backends.station.station import Station
from backends.station.verbs.transmit import cw, key

_MORSE_CHECK_EVERY = 0.02


class Keying:
    """Stands for its client as the guard's `owner`."""

    def __init__(self, station: Station, one_at_a_time: asyncio.Lock) -> None:
        self._station = station
        self._guard = station.session.guard
        self._one_at_a_time = one_at_a_time
        self._morse: asyncio.Task[RigError | None] | None = None
        self._unkeying = asyncio.Lock()
        self.gone = False

    @property
    def holds(self) -> bool:
        return (self._guard.keyed and self._guard.owner is self) or self._sending

    @property
    def _sending(self) -> bool:
        return self._morse is not None and not self._morse.done()

    async def key(self, data: bool) -> None:
        self._station.driver.require(Feature.TRANSMIT)
        async with self._one_at_a_time:
            self._require_free()
            await key(self._station, data)

    async def unkey(self) -> None:
        """fldigi sends an unkey as it starts, which must not cut another program's over short."""
        async with self._unkeying:
            if not self.holds:
                self._require_free()
                if not (self._guard.keyed or self._station.state.transmitting):
                    return
            if self._morse and not self._morse.cancelling():
                self._morse.cancel()
            with calling(started=time.monotonic()):
                await self._station.session.watchdog.unkey(disarm=False)

    def _require_free(self) -> None:
        owner = self._guard.owner
        abandoned = isinstance(owner, Keying) and owner.gone
        if self._guard.keyed and owner is not self and not abandoned:
            who = "another client" if isinstance(owner, Keying) else "the operator"
            raise Refused(f"Its PTT command was refused, because {who} is transmitting.")

    async def send_morse(self, text: str) -> None:
        """Returns once the text is on the air, so that the client can go on polling."""
        self._station.driver.require(Feature.CW)
        if self._morse:
            await asyncio.wait([self._morse])
        async with self._one_at_a_time:
            if self._guard.keyed:
                raise Refused("Morse was refused, because the radio is already transmitting.")
            self._morse = morse = asyncio.create_task(self._send(text))
            while not (morse.done() or self._on_air):
                await asyncio.wait([morse], timeout=_MORSE_CHECK_EVERY)
        if morse.done():
            await self.wait_for_morse()

    @property
    def _on_air(self) -> bool:
        return self._guard.owner is self and bool(self._station.state.transmitting)

    async def _send(self, text: str) -> RigError | None:
        try:
            # In lower case, "stop" would be an order rather than a word to send.
            await self._station.stoppable(cw(self._station, text.upper()))
        except RigError as error:
            return error
        return None

    async def wait_for_morse(self) -> None:
        if morse := self._morse:
            await asyncio.wait([morse])
            self._morse = None
            if error := Refused("The Morse was stopped.") if morse.cancelled() else morse.result():
                raise error

    async def stop_morse(self) -> None:
        self._station.driver.require(Feature.CW)
        if self._sending:
            await self.unkey()
        else:
            self._require_free()
