"""A WAV file that plays whenever its writer is killed. All of it blocks."""

import fcntl
import os
import struct
from contextlib import suppress
from pathlib import Path

from backends.api.sound import RATE, SAMPLE_BYTES

# The wave module writes no chunk that names the software, which is how ours are told from others'.
_FORMAT = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 1, RATE, RATE * SAMPLE_BYTES, SAMPLE_BYTES, 16)
_SOFTWARE = struct.pack("<4sI4s4sI8s", b"LIST", 20, b"INFO", b"ISFT", 8, b"rigterm")
_SIGNATURE = b"WAVE" + _FORMAT + _SOFTWARE + b"data"
HEADER_BYTES = 8 + len(_SIGNATURE) + 4


def is_ours(header: bytes) -> bool:
    return header[8 : HEADER_BYTES - 4] == _SIGNATURE


class WavFile:
    """Locked while it is open, so that no station removes it."""

    def __init__(self, path: Path) -> None:
        """Raises FileExistsError rather than overwrite."""
        self.path = path
        self._file = path.open("xb", buffering=0)
        self._length = 0
        with suppress(OSError):  # Some file systems have no locks.
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def append(self, samples: bytes) -> None:
        file = self._file.fileno()
        while samples:
            written = os.pwrite(file, samples, HEADER_BYTES + self._length)
            samples, self._length = samples[written:], self._length + written
            whole = self._length - self._length % SAMPLE_BYTES
            riff = struct.pack("<4sI", b"RIFF", HEADER_BYTES - 8 + whole)
            os.pwrite(file, riff + _SIGNATURE + struct.pack("<I", whole), 0)
        os.fsync(file)

    def close(self) -> None:
        self._file.close()
        if not self._length:
            self.path.unlink()
