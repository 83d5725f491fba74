"""The sound of a simulator in this process."""

import asyncio
from collections.abc import Callable
from typing import Protocol, runtime_checkable

from backends.station.audio.source import Deliver

_BLOCK_SECONDS = 0.02


@runtime_checkable
class Audible(Protocol):
    def open_sound(self) -> Callable[[], list[bytes]]: ...


class SimulatedSource:
    name = "the simulator"

    def __init__(self, device: Audible) -> None:
        self._device = device

    def check(self) -> None:
        pass

    async def capture(self, deliver: Deliver) -> None:
        take = self._device.open_sound()
        while True:
            await asyncio.sleep(_BLOCK_SECONDS)
            deliver(b"".join(take()))
