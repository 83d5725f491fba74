"""What a radio's folder tells the rest of the program about itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from backends.core.catalog import Catalog
from backends.core.dialect import Dialect
from backends.core.errors import BadInput
from backends.core.link import OnData, SerialSettings
from backends.core.tables import load_catalog

if TYPE_CHECKING:
    from backends.core.driver import Driver
    from backends.core.wire import Wire


class Device(Protocol):
    """A simulated radio, as the far end of a link sees it."""

    output: OnData

    def receive(self, data: bytes) -> None: ...

    def tick(self) -> None:
        """Let time pass: signals fade, scans step and reports fall due."""


@dataclass(frozen=True)
class Stranger:
    """Another radio that would take some of this one's commands."""

    model: str
    unkey: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Radio:
    name: str
    model: str
    tables: Path
    dialect: Dialect
    driver: "Callable[[Wire], Driver]"
    serial: SerialSettings | None = None
    bauds: tuple[int, ...] = ()
    """Every rate that the radio offers, the likeliest first."""
    simulator: str = ""
    """The module whose `Simulator` stands in for it. It is imported only when wanted."""
    lan_port: int | None = None
    silence_hint: str = ""
    """What to check on the radio when it does not answer."""
    keying_port: tuple[str, int] | None = None
    """The USB identity and interface of a second port that takes no commands, and may key."""
    handshake: str = ""
    """The setting that makes it mute unless RTS is high, if it leaves the factory so."""
    names: tuple[str, ...] = ()
    """Its answers to the fence. If any is given, nothing that can key goes out before one."""
    strangers: Mapping[str, Stranger] = field(default_factory=dict)
    """By their answers to the fence."""
    keys_others: str = r"(?!)"
    """A regular expression for the frames that are harmless to it, and can key a stranger."""
    sleep: str = r"(?!)"
    """A regular expression for the frames that put it in standby."""
    wake: str = r"(?!)"

    @property
    def catalog(self) -> Catalog:
        return load_catalog(self.tables)

    def simulate(self, baud: int | None = None, **options: Any) -> Any:
        """A new simulator, which is a Device and has its own handles for tests."""
        if not self.simulator or self.serial is None:
            raise BadInput(f"There is no simulator for {self.name}.")
        simulator = import_module(self.simulator).Simulator
        return simulator(self.catalog, baud=baud or self.serial.baud, **options)
