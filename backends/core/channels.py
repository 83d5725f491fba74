"""A memory channel, the same on every radio and in every file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from backends.core.tones import Tones


@dataclass(frozen=True, kw_only=True)
class Channel:
    location: int | None
    """On AOR: bank * 100 + channel. None for a row of a file that gives no place."""
    frequency_hz: int
    name: str = ""
    mode: str | None = None
    """One of rigterm's mode names. None for a row of a file that gives no mode."""
    duplex: str = ""
    """Blank, +, -, split (the offset is the transmit frequency) or off (no transmitting)."""
    offset_hz: int = 0
    tones: Tones = field(default_factory=Tones)
    skip: bool = False
    step_hz: int | None = None
    extras: Mapping[str, str] = field(default_factory=dict)
    """What only one model stores, under keys such as `ft991.clarifier`. Others ignore them."""
