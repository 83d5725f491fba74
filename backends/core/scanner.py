"""The scans that a radio runs by itself."""

from abc import ABC, abstractmethod
from collections.abc import Sequence


class Scanner(ABC):
    kinds: Sequence[str]

    @abstractmethod
    async def start(self, kind: str | None = None, bank: int | None = None) -> None:
        """Without a kind: memories from a memory channel, and the VFO from a VFO."""

    @abstractmethod
    async def stop(self) -> None: ...
