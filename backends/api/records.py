"""What a screen is shown of its station. Every record is immutable."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from backends.api.calls import Calls
from backends.api.channels import ChannelList, MemoryLayout
from backends.api.sound import SoundMeter
from backends.api.spectrum import View, Window
from backends.core.dial import Dial
from backends.core.meters import Reading
from backends.core.names import Match
from backends.core.state import MEMORY, Following, LinkState, RadioState, Scan
from backends.core.transcript import Transcript
from backends.core.typed import LINE_LIMIT

__all__ = [
    "LINE_LIMIT",
    "MEMORY",
    "Assist",
    "Description",
    "Dial",
    "Following",
    "LinkState",
    "Match",
    "Picture",
    "RadioState",
    "Reading",
    "Scan",
    "Transcript",
    "VerbHelp",
]


class VerbHelp(NamedTuple):
    name: str
    usage: str
    summary: str


class Assist(NamedTuple):
    """Help with a line that is being typed."""

    hint: str
    completions: Sequence[str]
    """Whole words that its last word could become."""


class Description(NamedTuple):
    """What the radio is and can do. It changes only when the radio connects."""

    name: str
    """Of the profile, or else of the radio."""
    port: str
    simulated: bool
    dial: Dial
    can_transmit: bool
    can_split: bool
    memories: MemoryLayout | None
    """None if rigterm cannot edit them."""
    has_scope: bool
    """One that works over this link."""
    why_no_scope: str
    scope_mode_setting: str
    meter_marks: Sequence[tuple[float, str]]
    """Where on the S-meter's bar, from 0 to 1, each label belongs."""
    watched: Mapping[str, str]
    """The settings that the station keeps fresh, with their units."""
    bands: Sequence[str]
    band_edges: Sequence[Window]
    verbs: Sequence[VerbHelp]
    aliases: Mapping[str, Sequence[str]]


class Picture(NamedTuple):
    state: RadioState
    radio: Description
    calls: Calls
    spectrum: View
    channels: ChannelList
    sound: SoundMeter = SoundMeter()
    name: str | None = None
    """Of what is tuned in: the radio's own tag, or else the best name known."""
    peak_names: Sequence[tuple[int, str]] = ()
    """For the peaks of the newest sweep, strongest first."""
    heard: Window | None = None
    """The receiver's passband, while there is a sweep to show it on."""
