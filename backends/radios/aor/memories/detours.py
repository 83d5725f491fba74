"""Takes the receiver away from what it is doing, and always brings it back."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import TypeVar

from backends.core.commands import Message
from backends.core.errors import Refused
from backends.radios.aor.driver import AorDriver

T = TypeVar("T")


async def finish(job: Callable[[], Awaitable[T]]) -> T:
    """Run a job to its end, and only then give way to a cancellation. It must be safe to repeat.

    A shielded task would not do: the hold on the wire belongs to this one.
    """
    cancelled: asyncio.CancelledError | None = None
    while True:
        try:
            outcome = await job()
        except asyncio.CancelledError as error:
            cancelled = error
            continue
        if cancelled:
            raise cancelled
        return outcome


class Detours(ABC):
    """A scan stays paused until `resume`. Anything else is put back as soon as a detour ends."""

    def __init__(self, driver: AorDriver) -> None:
        self._driver = driver
        self._wire = driver.wire
        self._paused_scan: str | None = None
        self._parked_at: tuple[object, ...] | None = None

    @abstractmethod
    def _scan_frame(self, status: Message) -> str | None:
        """What would start the scan that a status line shows, if it shows one."""

    @abstractmethod
    async def _way_back(self, status: Message) -> list[str]:
        """What returns to the VFO or channel of a status line."""

    @asynccontextmanager
    async def still(self) -> AsyncIterator[Message]:
        """Hold the wire with no scan running. Gives the status line."""
        async with self._wire.hold():
            status = await self._wire.ask("RX")
            if "frequency" not in status.values:
                raise Refused("The radio's alarm is sounding. Stop it, then try again.")
            if scan := self._scan_frame(status):
                self._paused_scan, self._parked_at = scan, None
                status = await finish(self._park)
            yield status

    @asynccontextmanager
    async def away(self) -> AsyncIterator[None]:
        """For a block that recalls a channel or starts a search."""
        async with self.still() as status:
            frames = await self._way_back(status)
            try:
                yield
            finally:
                await finish(lambda: self._go_back(frames))

    @asynccontextmanager
    async def searching(self) -> AsyncIterator[None]:
        """Run a VFO search, as some pass frequencies are taken only during one."""
        async with self.away():
            await self._park_on_vfo()
            frequency_hz = self._driver.state.frequency_hz
            try:
                await self._wire.send("VS")
                yield
            finally:
                await finish(lambda: self._end_search(frequency_hz))

    async def resume(self) -> None:
        """Start the paused scan again, unless the user has tuned elsewhere meanwhile."""
        if self._paused_scan is None:
            return
        async with self._wire.hold():
            await self._driver.refresh()
            if self._paused_scan and self._parked_at in (None, self._place()):
                try:
                    await self._wire.send(self._paused_scan)
                except Refused:
                    self._wire.store.notices.publish("The scan has ended: nothing is left in it.")
                await self._driver.refresh()
            self._paused_scan = None

    def _place(self) -> tuple[object, ...]:
        state = self._driver.state
        return state.vfo, state.frequency_hz, state.scan

    async def _park(self) -> Message:
        status = await self._park_on_vfo()
        self._parked_at = self._place()
        return status

    async def _park_on_vfo(self) -> Message:
        await self._driver.switch_to_vfo(self._driver.last_vfo)
        return await self._wire.ask("RX")

    async def _end_search(self, frequency_hz: int | None) -> None:
        await self._park_on_vfo()
        if frequency_hz and self._driver.state.frequency_hz != frequency_hz:
            await self._driver.tune(frequency_hz)

    async def _go_back(self, frames: list[str]) -> None:
        for frame in frames:
            await self._wire.send(frame)
        await self._driver.refresh()
