"""What each program calls its columns, and which program a header comes from."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from backends.core.errors import BadInput

EXACT, EXTRAS = "Exact v1", "Extras v1"
"""rigterm's own columns. Their titles carry the version, as CHIRP has no other place for it."""

UNITS = {"hz": 1, "khz": 10**3, "mhz": 10**6, "ghz": 10**9}

# Titles in lower case, without spaces or punctuation. If a header has several, the first counts.
_TITLES = {
    "location": "channelnumber channelno chno location memory mem number no nr loc # n",
    "name": "name channelname chname alphatag label tag station callsign call description",
    "channel": "channel chan ch",
    "frequency": "frequency receivefrequency rxfrequency outputfreq outputfrequency rxfreq "
    "frequencyoutput freq output downlink receive rx qrg frequenz fréquence frecuencia 周波数",
    "tx_frequency": "transmitfrequency txfrequency inputfreq inputfrequency txfreq frequencyinput "
    "input uplink transmit tx",
    "duplex": "duplex offsetdirection shiftdirection direction dup",
    "offset": "offset offsetfrequency offsetfreq shift",
    "rx_only": "rxonly pttprohibit",
    "tone_mode": "tonemode tone",
    "r_tone": "rtonefreq ctcss repeatertone pl pltone ctcsstone tonefreq",
    "c_tone": "ctonefreq rxctcss tsqlfrequency",
    "dcs": "dtcscode dcs dcscode dtcs",
    "rx_dcs": "rxdtcscode rxdcs",
    "polarity": "dtcspolarity dcspolarity",
    "cross_mode": "crossmode",
    "tx_tone": "txtone uplinktone txctcss ctcssdcsencode encode",
    "rx_tone": "rxtone downlinktone ctcssdcsdecode decode",
    "mode": "mode operatingmode modes modulation channeltype",
    "bandwidth": "bandwidth",
    "narrow": "halfdev txnarrow narrow",
    "step": "tstep step tuningstep",
    "skip": "skip allskip lockout",
    "exact": "exactv1",
    "extras": "extrasv1",
}
_FIELDS = {
    title: (field, rank)
    for field, titles in _TITLES.items()
    for rank, title in enumerate(titles.split())
}
_REMARKS = "comment comments note notes power bank bankindex urcall rpt1call rpt2call dvcode"
"""Columns that no radio stores with a channel, and whose loss surprises nobody."""


class Layout(StrEnum):
    CHIRP = "CHIRP"
    RT_SYSTEMS = "RT Systems"
    OPENGD77 = "OpenGD77"
    REPEATERBOOK = "RepeaterBook"
    SHEET = "a plain sheet"


_SIGNATURES = (
    (Layout.RT_SYSTEMS, {"receivefrequency", "offsetdirection"}),
    (Layout.OPENGD77, {"channeltype", "rxfrequency"}),
    (Layout.REPEATERBOOK, {"outputfreq", "inputfreq", "call"}),
    (Layout.REPEATERBOOK, {"freq", "input", "location", "call"}),
    (Layout.CHIRP, {"location", "frequency", "duplex"}),
    (Layout.CHIRP, {"frequency", "rtonefreq"}),
    (Layout.CHIRP, {"frequency", "ctonefreq"}),
)


@dataclass(frozen=True)
class Header:
    titles: Sequence[str]
    layout: Layout
    positions: Mapping[str, int]
    """The column of each field that the file has."""
    units: Mapping[str, int]
    """In Hz, for the fields whose titles name one, as in `Frequency (kHz)`."""

    def check(self) -> None:
        keys = [_split_title(title)[0] for title in self.titles]
        for title, key in zip(self.titles, keys, strict=True):
            if key in _FIELDS and keys.count(key) > 1:
                raise BadInput(f"two columns are called {title!r}. Delete or rename one.")
            if key not in _FIELDS and re.fullmatch(r"(exact|extras)v\d+", key):
                raise BadInput(f"the column {title!r} is from a newer rigterm. Upgrade this one.")

    def unknown_columns(self) -> list[int]:
        """Columns that may have been meant for rigterm. Other programs have many of their own."""
        if self.layout not in (Layout.CHIRP, Layout.SHEET):
            return []
        return [
            at
            for at, title in enumerate(self.titles)
            if at not in self.positions.values() and _split_title(title)[0] not in _REMARKS.split()
        ]


def read_header(cells: Sequence[str]) -> Header | None:
    """None unless the cells are column titles, one of them a frequency's."""
    titles = [cell.strip() for cell in cells]
    split = [_split_title(title) for title in titles]
    keys = [key for key, _ in split]
    known = sorted((*_FIELDS[key], at) for at, key in enumerate(keys) if key in _FIELDS)
    positions = {field: at for field, _, at in reversed(known)}
    if "frequency" not in positions:
        return None
    layout = next((layout for layout, signs in _SIGNATURES if signs <= {*keys}), Layout.SHEET)
    if layout is Layout.REPEATERBOOK:
        positions.pop("location", None)  # It is a town.
    elif layout is Layout.RT_SYSTEMS and "" in keys:
        # Its first and last columns have no titles, and one of them holds the channel numbers.
        untitled = [at for at, key in enumerate(keys) if not key]
        positions = {"location": untitled[0], "channel": untitled[-1], **positions}
    units = {field: unit for field, at in positions.items() if (unit := split[at][1])}
    return Header(titles, layout, positions, units)


def _split_title(title: str) -> tuple[str, int | None]:
    plain = unicodedata.normalize("NFKC", title[:80]).lower()
    key = re.sub(r"[\W_]", "", plain) or ("#" if "#" in plain else "")
    if match := re.fullmatch(r"(.*?)(?:in)?([kmg]?hz)", key):
        return match[1] or "frequency", UNITS[match[2]]
    return key, None
