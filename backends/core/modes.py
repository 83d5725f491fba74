"""Which mode stands in for one that a radio lacks."""

from collections.abc import Collection

BROADCAST_WIDTH_HZ = 100_000
"""FM through a filter this wide is wide FM."""
_NEXT_BEST = {
    **dict.fromkeys(["WFM2", "FMST"], "WFM"),
    **dict.fromkeys(["NFM", "WFM", "DATA-FM", "AUTO"], "FM"),
    **dict.fromkeys(["NAM", "WAM", "SAM", "SAH", "SAL", "DATA-AM", "AIQ"], "AM"),
    **dict.fromkeys(["DATA-USB", "ISB", "CW", "PSK", "RTTY-R"], "USB"),
    **dict.fromkeys(["DATA-LSB", "PSK-R", "RTTY"], "LSB"),
    **dict.fromkeys(["CW-R", "CW2"], "CW"),
    **dict.fromkeys(["SFM", "C4FM", "D-STAR", "DMR", "P25", "NXDN", "DPMR"], "NFM"),
    **dict.fromkeys(["ALINCO", "T-DM", "T-TC"], "NFM"),
}


def nearest_mode(wanted: str, modes: Collection[str]) -> str | None:
    mode: str | None = wanted
    while mode is not None and mode not in modes:
        mode = _NEXT_BEST.get(mode)
    return mode
