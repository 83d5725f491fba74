"""The bandwidth that goes with each mode, where nobody has chosen one."""

DEMODULATOR_WIDTHS = {
    "FMST": 200_000,
    "FM": 15_000,
    **dict.fromkeys(("AM", "SAM", "ISB"), 6000),
    **dict.fromkeys(("USB", "LSB"), 3000),
    "CW": 500,
}
"""For a new search bank in a mode that only chooses a demodulator. The others bring a width."""

USUAL_WIDTHS = {
    **DEMODULATOR_WIDTHS,
    "WFM2": 200_000,
    "WFM": 100_000,
    **dict.fromkeys(("NFM", "WAM", "AIQ"), 15_000),
    "SFM": 6000,
    "NAM": 3000,
    "CW2": 200,
}
"""MX is always given a width, or the channel might take that of whatever is tuned in."""

SUITABLE_WIDTHS = {
    "FMST": (100_000, 300_000),
    **dict.fromkeys(("FM", "AIQ"), (15_000, 30_000)),
    **dict.fromkeys(("AM", "SAM"), (6000, 15_000)),
    "ISB": (3000, 6000),
    **dict.fromkeys(("USB", "LSB"), (3000, 3000)),
    "CW": (200, 1000),
}
"""The narrowest and the widest that may stay, as choosing a demodulator may keep the old width."""
