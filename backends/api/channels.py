"""Memory channels, as a client sees them and asks for them to be written."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from backends.core.channels import Channel
from backends.core.errors import BadInput
from backends.core.frozen import frozen
from backends.core.tones import ctcss, dcs

if TYPE_CHECKING:
    from backends.files.channel_files import ChannelFile

__all__ = ["Channel", "ChannelList", "Import", "MemoryLayout", "Start", "ctcss", "dcs"]


class MemoryLayout(NamedTuple):
    name_length: int = 0
    has_banks: bool = False
    names_banks: bool = False


class ChannelList(NamedTuple):
    known: Mapping[int, Channel | None] = MappingProxyType({})
    """The locations read so far. None is an empty one."""
    bank_names: Mapping[int, str] = MappingProxyType({})
    complete: bool = False


@frozen
class Start:
    """Where the first row goes, if the file's own locations are not to be used."""

    location: int | None = None
    bank: int | None = None

    def __post_init__(self) -> None:
        if self.location is not None and self.bank is not None:
            raise BadInput("Give --first or --bank, not both.")


class Import(NamedTuple):
    file: "ChannelFile"
    start: Start
    dry_run: bool = False
    fit: bool = False
