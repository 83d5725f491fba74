"""Cuts a byte stream at a terminator, with a cap on what is kept unfinished."""

from abc import abstractmethod

from backends.core.dialect import FRAME_LIMIT, Frame, Framer


class DelimitedFramer(Framer):
    terminator: bytes

    def __init__(self, encoding: str) -> None:
        self.encoding = encoding
        self._buffer = b""

    def feed(self, data: bytes) -> list[Frame]:
        buffer, start, frames = self._buffer + data, 0, []
        while (end := self.find_end(buffer, start)) is not None:
            if end - start <= FRAME_LIMIT:
                frames.append(self.frame(buffer[start:end]))
            start = end
        self._buffer = buffer[start:] if len(buffer) - start <= FRAME_LIMIT else b""
        return frames

    def flush(self) -> bytes:
        unfinished, self._buffer = self._buffer, b""
        return unfinished

    def find_end(self, buffer: bytes, start: int) -> int | None:
        """Where the frame that begins at `start` ends, if it is complete."""
        found = buffer.find(self.terminator, start)
        return found + len(self.terminator) if found >= 0 else None

    @abstractmethod
    def frame(self, raw: bytes) -> Frame: ...
