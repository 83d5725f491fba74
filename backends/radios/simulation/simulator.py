"""The base of every simulated radio: bytes in, bytes out, and no I/O."""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable

from backends.core.catalog import Catalog
from backends.core.commands import Kind, Message
from backends.core.fields import Value
from backends.core.link import OnData
from backends.radios.simulation.band import Band
from backends.radios.simulation.stored import StoredSettings

_COMMAND_LIMIT = 2048

Handler = Callable[[Message], list[str] | str | None]
"""Carries out a command, and returns the frames of its answer, if it has any."""


class Declined(Exception):
    """The real radio would refuse. `code` is its result code, where it has them."""

    def __init__(self, code: int = 30) -> None:
        self.code = code


class Simulator(ABC):
    """A command without a handler is a plain setting, and is served from the table."""

    terminator: bytes
    encoding = "latin-1"

    def __init__(
        self,
        catalog: Catalog,
        *,
        baud: int,
        band: Band | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.catalog = catalog
        self.baud = baud
        self.band = band or Band()
        self.clock = clock
        self.output: OnData = lambda data: None
        self.stored = StoredSettings()
        self.handlers: dict[str, Handler] = {}
        """By mnemonic."""
        self.heard: deque[str] = deque(maxlen=5000)
        """The latest commands, as they came."""
        self._buffer = b""
        self._reads: dict[str, Message] = {}

    def receive(self, data: bytes) -> None:
        *frames, rest = (self._buffer + data).split(self.terminator)
        self._buffer = rest[:_COMMAND_LIMIT]
        for raw in frames:
            frame = raw.decode(self.encoding, "replace")
            self.heard.append(frame)
            self.obey(frame)

    @abstractmethod
    def obey(self, frame: str) -> None:
        """Carry out one command, and send whatever the radio would."""

    @abstractmethod
    def tick(self) -> None: ...

    @abstractmethod
    def turn_dial(self, frequency_hz: int) -> None:
        """Tune as from the front panel, with the reports that this causes."""

    def carry_out(self, message: Message) -> list[str]:
        answer = self.handlers.get(message.command.mnemonic, self.serve_stored)(message)
        return [answer] if isinstance(answer, str) else answer or []

    def serve_stored(self, message: Message) -> str | None:
        if message.kind is Kind.READ:
            return self.stored.answer(message)
        self.stored.keep(message)
        return None

    def setting(self, read_frame: str, field: str = "") -> Value:
        """A stored value in real units: by default the last field of the answer."""
        if read_frame not in self._reads:
            self._reads[read_frame] = self.catalog.parse(read_frame)
        read = self._reads[read_frame]
        name = field or read.command.forms[Kind.ANSWER][0].names[-1]
        return read.command.fields[name].decode(self.stored.codes(read)[name])
