"""Files without a header, known by the shape of a row: Yaesu's ADMS, and gqrx's bookmarks."""

import re
from collections.abc import Sequence

from backends.files.channel_files.columns import Header, Layout

_GQRX_ROW = re.compile(r"\d{6,11};[^;]*;[A-Z][^;]*;\d+;[^;]*")
_GQRX_TITLES = ("Frequency", "Name", "Modulation", "Bandwidth", "Tags")
_GQRX = Header(
    _GQRX_TITLES,
    Layout.GQRX,
    {"frequency": 0, "name": 1, "mode": 2, "bandwidth": 3},
    {"frequency": 1},
)

_ADMS_START = re.compile(
    r"\d+(\.0)?;((ON|OFF|[01])?;)?([\d.,]+;){2}[\d.,]*;(?=(OFF|[+-]RPT|-/\+);)"
)
_ADMS_TITLES = {
    "location": "Channel No",
    "frequency": "Receive Frequency",
    "tx_frequency": "Transmit Frequency",
    "offset": "Offset Frequency",
    "duplex": "Offset Direction",
    "mode": "Operating Mode",
    "digital": "DIG/ANALOG",
    "name": "Name",
    "tone_mode": "Tone Mode",
    "r_tone": "CTCSS Frequency",
    "dcs": "DCS Code",
    "polarity": "DCS Polarity",
    "skip": "Skip",
    "step": "Step",
    "narrow": "Narrow",
}
# By the columns of the direction, the name and the step: those that each radio puts elsewhere.
_ADMS_RADIOS = {
    (4, 6, 13): {"mode": 5, "skip": 12},  # FTM-100, FTM-400
    (4, 7, 14): {"mode": 5, "skip": 13, "narrow": 15},  # FTM-6000
    (4, 7, 16): {"mode": 5, "digital": 6, "skip": 15, "narrow": 17},  # FTM-500
    (4, 7, 17): {"mode": 5, "digital": 6, "skip": 16, "narrow": 18},  # FTM-300
    (5, 7, 15): {"mode": 6, "polarity": 11, "skip": 14, "narrow": 21},  # FT2D
    (5, 10, 19): {"mode": 7, "digital": 9, "polarity": 14, "skip": 17, "narrow": 25},  # FT-70D
    (5, 10, 21): {"mode": 7, "digital": 8, "polarity": 14, "skip": 19, "narrow": 26},  # FT3D, FT5D
}


def header_for(row: Sequence[str]) -> Header | None:
    cells = [cell.strip() for cell in row]
    if len(cells) == len(_GQRX_TITLES) and _GQRX_ROW.fullmatch(";".join(cells)):
        return _GQRX
    return _adms([cell.upper() for cell in cells])


def _adms(cells: Sequence[str]) -> Header | None:
    """Every radio has the frequencies before the direction, and the name before the tones."""
    start = _ADMS_START.match(";".join(cells))
    if not start:
        return None
    duplex = start[0].count(";")

    def first(pattern: str, since: int) -> int | None:
        return next(
            (at for at in range(since, len(cells)) if re.fullmatch(pattern, cells[at])), None
        )

    tone = first(r"\d{2,3}[.,]\d ?HZ", duplex + 4)
    if tone is None:
        return None
    name, step = tone - 2, first(r"[\d.,]+ ?KHZ", tone)
    found = {
        "location": 0,
        "frequency": duplex - 3,
        "tx_frequency": duplex - 2,
        "offset": duplex - 1,
        "duplex": duplex,
        "mode": first(r"[NW]?FM|AM|AUTO|[LU]SB|CW", duplex + 1),
        "name": name,
        "tone_mode": tone - 1,
        "r_tone": tone,
        "dcs": tone + 1,
        "step": step,
        **_ADMS_RADIOS.get((duplex, name, step or 0), {}),
    }
    positions = {field: at for field, at in found.items() if at is not None and at < len(cells)}
    titles = {at: _ADMS_TITLES[field] for field, at in positions.items()}
    return Header([titles.get(at, "") for at in range(len(cells))], Layout.ADMS, positions, {})
