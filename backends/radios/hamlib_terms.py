"""Hamlib's vocabulary, for both ends of the rigctld protocol. The bits are those of Hamlib 4."""

from collections.abc import Iterable, Mapping
from enum import IntEnum

DEFAULT_PORT = 4532
NETWORK_MODEL = 2
KEEP_WIDTH = -1
NORMAL_WIDTH = 0


class Code(IntEnum):
    """The number after RPRT."""

    OK = 0
    BAD_ARGUMENT = -1
    NOT_IMPLEMENTED = -4
    TIMED_OUT = -5
    IO_ERROR = -6
    INTERNAL_ERROR = -7
    PROTOCOL_ERROR = -8
    REJECTED = -9
    NOT_AVAILABLE = -11
    VFO_NOT_TARGETABLE = -12
    BAD_VFO = -16
    OUT_OF_RANGE = -17
    SECURITY = -19
    POWERED_OFF = -20
    LIMIT_EXCEEDED = -21
    ACCESS_DENIED = -22


def _bits(**positions: int) -> Mapping[str, int]:
    return {name: 1 << position for name, position in positions.items()}


MODE_BITS = {
    **_bits(AM=0, CW=1, USB=2, LSB=3, RTTY=4, FM=5, WFM=6, CWR=7, RTTYR=8, AMS=9, PKTLSB=10),
    **_bits(PKTUSB=11, PKTFM=12, SAM=16, SAL=17, SAH=18, FMN=21, PKTAM=22, P25=23, DPMR=25),
    **_bits(AMN=29, PSK=30, PSKR=31, C4FM=33, IQ=37),
    "D-STAR": 1 << 24,
    "NXDN-N": 1 << 27,
}
MODE_SPELLINGS = {"FM-D": "PKTFM", "AM-D": "PKTAM"}
"""Other names under which some versions send a mode."""

_RENAMED = {
    "CWR": "CW-R",
    "RTTYR": "RTTY-R",
    "PSKR": "PSK-R",
    "FMN": "NFM",
    "AMN": "NAM",
    "PKTLSB": "DATA-LSB",
    "PKTUSB": "DATA-USB",
    "PKTFM": "DATA-FM",
    "PKTAM": "DATA-AM",
    "AMS": "SAM",
    "NXDN-N": "NXDN",
    "IQ": "AIQ",
}
OWN_MODES = {name: _RENAMED.get(name, name) for name in MODE_BITS}
"""rigterm's name for each of Hamlib's."""
HAMLIB_MODES = {own: name for name, own in OWN_MODES.items()}
"""Hamlib's name for each of rigterm's that has one."""

LEVEL_BITS = {
    **_bits(PREAMP=0, ATT=1, AF=3, RF=4, SQL=5, CWPITCH=11, RFPOWER=12, MICGAIN=13, KEYSPD=14),
    **_bits(AGC=17, RAWSTR=26, SWR=28, ALC=29, STRENGTH=30, RFPOWER_METER=32, COMP_METER=33),
    **_bits(VD_METER=34, ID_METER=35, RFPOWER_METER_WATTS=39),
    **_bits(VOXDELAY=2, IF=6, NR=8, NOTCHF=15, COMP=16, BKINDL=18, METER=20, VOXGAIN=21),
    **_bits(ANTIVOX=22, BKIN_DLYMS=25, NOTCHF_RAW=36, MONITOR_GAIN=37, NB=38, BAND_SELECT=49),
}
FUNCTION_BITS = {
    **_bits(NB=1, COMP=2, VOX=3, TONE=4, TSQL=5, FBKIN=7, ANF=8, NR=9, APF=11, MON=12, MN=13),
    **_bits(LOCK=16, RIT=24, AFC=25, TUNER=30, XIT=31),
    **_bits(MUTE=17, BC=22, NB2=32, CSQL=33, BC2=36),
}
OPERATION_BITS = _bits(CPY=0, XCHG=1, UP=5, DOWN=6, BAND_UP=7, BAND_DOWN=8, TUNE=11, TOGGLE=12)
VFO_BITS = _bits(VFOA=0, VFOB=1, VFOC=2, MEM=28)
AGC_SPEEDS = {"off": 0, "fast": 2, "slow": 3, "mid": 5, "medium": 5, "auto": 6}


def mask(names: Iterable[str], bits: Mapping[str, int]) -> int:
    return sum(bits[name] for name in set(names))


def names_in(given: int, bits: Mapping[str, int]) -> list[str]:
    return [name for name, bit in bits.items() if given & bit]
