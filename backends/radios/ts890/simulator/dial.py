"""What a VFO or a memory holds, and the modes and bands that it can be in."""

from dataclasses import dataclass, replace

LOWEST_HZ, HIGHEST_HZ = 30_000, 74_800_000

LSB, USB, CW, FM, AM, RTTY, CW_R, RTTY_R, PSK, PSK_R = "12345679AB"
DATA_LSB, DATA_USB, DATA_FM, DATA_AM = "CDEF"
WITHOUT_DATA = {DATA_LSB: LSB, DATA_USB: USB, DATA_FM: FM, DATA_AM: AM}
_FAMILIES = {
    mode: family
    for family, modes in {
        "SSB": (LSB, USB, DATA_LSB, DATA_USB),
        "CW": (CW, CW_R),
        "FM": (FM, DATA_FM),
        "AM": (AM, DATA_AM),
        "RTTY": (RTTY, RTTY_R),
        "PSK": (PSK, PSK_R),
    }.items()
    for mode in modes
}

BANDS = (
    (1_800_000, 2_000_000),
    (3_500_000, 4_000_000),
    (7_000_000, 7_300_000),
    (10_100_000, 10_150_000),
    (14_000_000, 14_350_000),
    (18_068_000, 18_168_000),
    (21_000_000, 21_450_000),
    (24_890_000, 24_990_000),
    (28_000_000, 29_700_000),
    (50_000_000, 54_000_000),
)
"""As the band keys number them."""
GENERAL_COVERAGE = len(BANDS)
TRANSMIT_BANDS = sorted([*BANDS, (5_250_000, 5_450_000)])
"""As the power limiter numbers them."""


@dataclass
class Dial:
    """The mode and the tones are held as their wire codes."""

    hz: int
    mode: str
    narrow: bool = False
    tone_mode: str = "0"
    tone: str = "08"
    ctcss: str = "08"

    @property
    def family(self) -> str:
        return _FAMILIES[self.mode]

    @property
    def detector(self) -> str:
        if self.family in ("AM", "FM", "CW"):
            return self.family
        return "LSB" if self.mode in (LSB, DATA_LSB, RTTY, PSK_R) else "USB"

    @property
    def data(self) -> bool:
        return self.mode in WITHOUT_DATA

    @property
    def carries_voice(self) -> bool:
        return self.family in ("SSB", "FM", "AM")

    @property
    def band(self) -> int:
        inside = (n for n, (low, high) in enumerate(BANDS) if low <= self.hz <= high)
        return next(inside, GENERAL_COVERAGE)


@dataclass
class Channel:
    """`second` is the transmit side of a split channel, or the far end of a scan range."""

    first: Dial
    second: Dial | None = None
    split: bool = False
    lockout: bool = False
    name: str = ""

    def copy(self) -> "Channel":
        second = replace(self.second) if self.second else None
        return replace(self, first=replace(self.first), second=second)

    @property
    def edges(self) -> tuple[int, int]:
        ends = self.first.hz, (self.second or self.first).hz
        return min(ends), max(ends)
