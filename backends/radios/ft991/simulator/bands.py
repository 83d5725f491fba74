"""Where the radio receives and transmits, and its band keys."""

from typing import NamedTuple

from backends.radios.ft991.simulator.tuning import Mode, Tuning

HF_TOP = 56_000_000
"""Above this there is no tuner, and half the power."""

_COVERAGE = ((30_000, HF_TOP), (118_000_000, 164_000_000), (420_000_000, 470_000_000))


class BandKey(NamedTuple):
    low: int
    high: int
    home: Tuning
    amateur: bool = True


def _key(low_khz: int, high_khz: int, home_khz: int, mode: Mode, amateur: bool = True) -> BandKey:
    return BandKey(low_khz * 1000, high_khz * 1000, Tuning(home_khz * 1000, mode), amateur)


GENERAL = 11
BAND_KEYS = {
    0: _key(1800, 2000, 1840, Mode.LSB),
    1: _key(3500, 4000, 3573, Mode.LSB),
    2: _key(5250, 5450, 5357, Mode.USB),
    3: _key(7000, 7300, 7130, Mode.LSB),
    4: _key(10_100, 10_150, 10_116, Mode.CW),
    5: _key(14_000, 14_350, 14_195, Mode.USB),
    6: _key(18_068, 18_168, 18_130, Mode.USB),
    7: _key(21_000, 21_450, 21_300, Mode.USB),
    8: _key(24_890, 24_990, 24_950, Mode.USB),
    9: _key(28_000, 29_700, 28_400, Mode.USB),
    10: _key(50_000, 54_000, 50_150, Mode.USB),
    GENERAL: _key(30, 56_000, 9410, Mode.AM, amateur=False),
    12: _key(522, 1710, 909, Mode.AM, amateur=False),
    14: _key(118_000, 137_000, 118_100, Mode.AM, amateur=False),
    15: _key(144_000, 148_000, 145_500, Mode.FM),
    16: _key(430_000, 450_000, 433_500, Mode.FM),
}
"""By their number in BS."""


def receives(hz: int) -> bool:
    return any(low <= hz <= high for low, high in _COVERAGE)


def may_transmit(hz: int) -> bool:
    return BAND_KEYS[band_of(hz)].amateur


def band_of(hz: int) -> int:
    inside = (n for n, key in BAND_KEYS.items() if n != GENERAL and key.low <= hz <= key.high)
    return next(inside, GENERAL)


def coverage_around(hz: int) -> tuple[int, int]:
    return next((low, high) for low, high in _COVERAGE if hz <= high)


def edges_around(hz: int) -> tuple[int, int]:
    """The edges of the band, or outside the bands those of the receiver's range."""
    band = band_of(hz)
    return coverage_around(hz) if band == GENERAL else (BAND_KEYS[band].low, BAND_KEYS[band].high)
