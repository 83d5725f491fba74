"""A trace on disk: one JSON object to a line."""

import json
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from queue import SimpleQueue
from typing import Any, BinaryIO

from backends.core.errors import BadInput

FORMAT = "rigterm-trace"
VERSION = 1
_LINE_LIMIT = 64 * 1024
_BACKLOG_LIMIT = 20_000
_LAST_WRITES_SECONDS = 2.0


class TraceFile:
    """Appends, so that naming an earlier trace loses nothing. Each run starts with a header."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self._writer = _Writer(_open_to_append(path))
        self._warn = warn
        self._stopped = False

    def write(self, record: Mapping[str, Any]) -> None:
        if self._stopped:
            return
        if self._writer.failure:
            self._stopped = True
            self._warn(f"The trace has stopped: {self._writer.failure}.")
            return
        header = {"format": FORMAT, "version": VERSION} if "started" in record else {}
        self._writer.add(json.dumps({**header, **record}).encode() + b"\n")

    def close(self) -> None:
        self._stopped = True
        self._writer.finish()


class _Writer:
    """Has a thread of its own, as a slow disk or a full pipe must not freeze its client."""

    def __init__(self, file: BinaryIO) -> None:
        self.failure = ""
        self._lines: SimpleQueue[bytes] = SimpleQueue()
        self._thread = threading.Thread(target=self._drain, args=[file], name="trace", daemon=True)
        self._thread.start()

    def add(self, line: bytes) -> None:
        if self._lines.qsize() < _BACKLOG_LIMIT:
            self._lines.put(line)
        else:
            self.failure = "the file is not taking data"

    def finish(self) -> None:
        self._lines.put(b"")
        self._thread.join(_LAST_WRITES_SECONDS)

    def _drain(self, file: BinaryIO) -> None:
        try:
            with file:
                while line := self._lines.get():
                    file.write(line)
        except OSError as error:
            self.failure = str(error.strerror)


def _open_to_append(path: Path) -> BinaryIO:
    try:
        if path.is_file() and path.stat().st_size:
            _prepare_earlier_trace(path)
        return path.open("ab", buffering=0)
    except OSError as error:
        raise BadInput(f"Cannot write the trace {path}: {error.strerror}.") from None


def _prepare_earlier_trace(path: Path) -> None:
    with path.open("r+b") as file:
        if f'"{FORMAT}"'.encode() not in file.readline(_LINE_LIMIT):
            raise BadInput(f"{path} exists and is not a trace. Give --trace another name.")
        # A power failure may have cut the last record short.
        start = file.seek(max(0, file.seek(0, os.SEEK_END) - _LINE_LIMIT))
        file.truncate(start + file.read().rfind(b"\n") + 1)


def read_trace(path: Path) -> Iterator[dict[str, Any]]:
    """The records of a trace. A last line cut short by a power failure is left out."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            for number, line in enumerate(iter(lambda: file.readline(_LINE_LIMIT), ""), start=1):
                try:
                    record = json.loads(line) if line.strip() else {}
                except (ValueError, RecursionError):
                    if number > 1 and not line.endswith("\n") and len(line) < _LINE_LIMIT:
                        return
                    record = None
                if not isinstance(record, dict) or (number == 1 and record.get("format") != FORMAT):
                    raise BadInput(f"{path}, line {number}: this is not from a rigterm trace.")
                if record.get("version", VERSION) != VERSION:
                    raise BadInput(f"{path} is from a newer rigterm. Upgrade to read it.")
                yield record
    except OSError as error:
        raise BadInput(f"Cannot read {path}: {error.strerror}.") from None
