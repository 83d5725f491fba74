"""Mode names: CHIRP's, other programs' and rigterm's."""

import re

TO_CHIRP = {
    **{mode: mode for mode in ("FM", "NFM", "WFM", "AM", "NAM", "USB", "LSB", "CW", "RTTY")},
    **{mode: mode for mode in ("DMR", "P25", "NXDN")},
    "CW-R": "CWR",
    "RTTY-R": "RTTYR",
    "DATA-USB": "DIG",
    "DATA-FM": "PKT",
    "C4FM": "DN",
    "D-STAR": "DV",
    "AUTO": "Auto",
}
NEAREST_IN_CHIRP = {
    "SFM": "NFM",
    **dict.fromkeys(["WFM2", "FMST"], "WFM"),
    **dict.fromkeys(["WAM", "SAM", "SAH", "SAL", "DATA-AM", "AIQ"], "AM"),
    "ISB": "USB",
    "DATA-LSB": "LSB",
    "CW2": "CW",
    **dict.fromkeys(["PSK", "PSK-R"], "DIG"),
    **dict.fromkeys(["ALINCO", "DPMR", "T-DM", "T-TC"], "Auto"),
}
NARROW_CW = {"NCW": "CW", "NCWR": "CW-R"}
_OTHER_NAMES = {
    **NARROW_CW,
    "FSK": "RTTY",
    "FSKR": "RTTY-R",
    **dict.fromkeys(["FMN", "FMNARROW", "NARROWFM"], "NFM"),
    **dict.fromkeys(["AMN", "AMNARROW"], "NAM"),
    **dict.fromkeys(["ANALOG", "ANALOGUE"], "FM"),
    **dict.fromkeys(["FUSION", "YSF"], "C4FM"),
}


def _key(name: str) -> str:
    return re.sub(r"[\s_.-]", "", name.upper())


_BY_KEY = {
    **_OTHER_NAMES,
    **{_key(chirp): mode for mode, chirp in TO_CHIRP.items()},
    **{_key(mode): mode for mode in (*TO_CHIRP, *NEAREST_IN_CHIRP)},
}


def mode_named(name: str) -> str | None:
    return _BY_KEY.get(_key(name))


def chirp_mode(mode: str | None) -> str:
    """CHIRP drops a row without a mode, so FM stands in for none."""
    return TO_CHIRP.get(mode or "") or NEAREST_IN_CHIRP.get(mode or "", "FM")
