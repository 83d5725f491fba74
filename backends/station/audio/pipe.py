"""Sound that another program writes to a FIFO."""

import asyncio
import os
import stat
from contextlib import suppress
from pathlib import Path

from backends.api.sound import SAMPLE_BYTES
from backends.core.errors import BadInput
from backends.station.audio.source import Deliver

_READ_BYTES = 65536
_LOOK_EVERY = 1.0


class PipeSource:
    def __init__(self, path: str) -> None:
        self.name = f"pipe:{path}"
        self._path = Path(path)

    def check(self) -> None:
        self._identity()

    def _identity(self) -> int:
        try:
            found = self._path.stat()
        except FileNotFoundError:
            raise BadInput(f"There is no {self._path}. Make it with mkfifo.") from None
        except OSError as error:
            raise BadInput(f"Cannot read {self._path}: {error.strerror}.") from None
        if not stat.S_ISFIFO(found.st_mode):
            raise BadInput(f"{self._path} is not a FIFO. Make one with mkfifo, and write to that.")
        if not os.access(self._path, os.R_OK):
            raise BadInput(f"Cannot read {self._path}: Permission denied.")
        return found.st_ino

    async def capture(self, deliver: Deliver) -> None:
        fifo = self._open()
        try:
            with suppress(BlockingIOError):
                os.read(fifo, _READ_BYTES)  # It was written before anyone listened.
            while True:
                await self._read_one_writer(fifo, deliver)
                # The new end is opened first, so that the next writer never finds no reader.
                fifo, spent = self._open(), fifo
                os.close(spent)
        finally:
            os.close(fifo)

    def _open(self) -> int:
        self._inode = self._identity()
        return os.open(self._path, os.O_RDONLY | os.O_NONBLOCK)

    async def _read_one_writer(self, fifo: int, deliver: Deliver) -> None:
        """Until it closes, or the FIFO is made anew. Half a sample at its end is dropped."""
        loop, ended, odd = asyncio.get_running_loop(), asyncio.Event(), b""

        def read() -> None:
            nonlocal odd
            with suppress(BlockingIOError):
                if not (data := os.read(fifo, _READ_BYTES)):
                    ended.set()
                data = odd + data
                whole = len(data) - len(data) % SAMPLE_BYTES
                odd = data[whole:]
                deliver(data[:whole])

        loop.add_reader(fifo, read)
        try:
            while not ended.is_set() and self._identity() == self._inode:
                with suppress(TimeoutError):
                    await asyncio.wait_for(ended.wait(), _LOOK_EVERY)
        finally:
            loop.remove_reader(fifo)
