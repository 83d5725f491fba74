"""What a radio's folder tells the rest of the program about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from backends.core.catalog import Catalog
from backends.core.dialect import Dialect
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
    simulator: Callable[..., Device] | None = None
    lan_port: int | None = None
    silence_hint: str = ""
    """What to check on the radio when it does not answer."""
    sleep: str = r"(?!)"
    """A regular expression for the frames that put it in standby."""
    wake: str = r"(?!)"

    @property
    def catalog(self) -> Catalog:
        return load_catalog(self.tables)
