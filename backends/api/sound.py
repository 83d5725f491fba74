"""The radio's sound, which is always signed 16-bit little-endian mono."""

from typing import NamedTuple

RATE = 16000
LIGHT_RATE = 8000
SAMPLE_BYTES = 2
BYTES_PER_SECOND = RATE * SAMPLE_BYTES


def last_complaint(said: str) -> str:
    """From a sound program's errors. ALSA's may end in a table of parameters, in capitals."""
    lines = [line for line in said.splitlines() if line != line.upper() and line[-1] != ":"]
    return lines[-1][:200] if lines else ""


class SoundMeter(NamedTuple):
    level_db: int | None = None
    """The recent peak, where 0 is full scale. None unless sound is coming."""
    clipping: bool = False
    recording: bool = False
    playing: bool = False
    """On this client's computer."""
