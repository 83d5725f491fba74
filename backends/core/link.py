"""What the session needs from a serial port, a socket or a simulator."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

OnData = Callable[[bytes], None]
OnLost = Callable[[str], None]


@dataclass(frozen=True)
class SerialSettings:
    baud: int
    stop_bits: int = 1
    rts: bool = False
    dtr: bool = False

    @property
    def byte_seconds(self) -> float:
        return (9 + self.stop_bits) / self.baud


class Link(ABC):
    """May be opened again after it was lost or closed."""

    name: str
    serial: SerialSettings | None = None
    """Set where the bytes travel at a baud rate."""
    encoding = "latin-1"
    lan = False
    """The radio's own network protocol, which has commands that a serial line lacks."""
    simulated = False

    @abstractmethod
    async def open(self, on_data: OnData, on_lost: OnLost) -> None:
        """Raises NoLink with the cause and the fix."""

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @abstractmethod
    async def close(self) -> None:
        """Safe to call at any time."""

    def drop_lines(self) -> bool:
        """Lower DTR and RTS, also for later openings. False if this link has none."""
        return False

    def silence_hint(self) -> str:
        """What on this side might keep the radio from answering."""
        return ""
