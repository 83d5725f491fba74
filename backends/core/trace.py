"""A timed record of the traffic, one JSON object to a line, with passwords masked."""

import json
import time
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from backends.core.errors import BadInput
from backends.core.session import Session
from backends.core.text import mask_secrets

FORMAT = "rigterm-trace"
VERSION = 1
_LINE_LIMIT = 64 * 1024


class Trace:
    """Appends, so that naming an earlier trace loses nothing. Each run starts with a header."""

    def __init__(self, path: Path, session: Session) -> None:
        try:
            self._file = path.open("a", encoding="ascii", buffering=1)
        except OSError as error:
            raise BadInput(f"Cannot write the trace {path}: {error.strerror}.") from None
        self._session = session
        self._began = time.monotonic()
        self._write(
            format=FORMAT,
            version=VERSION,
            radio=session.radio.name,
            encoding=session.link.encoding,
            simulated=session.link.simulated,
            started=datetime.now(UTC).isoformat(timespec="seconds"),
        )
        session.line.written.listen(lambda data: self._record("sent", data))
        session.line.received.listen(lambda data: self._record("received", data))

    def close(self) -> None:
        self._write(state=self._session.state.summary())
        self._stop()

    def _record(self, direction: str, data: bytes) -> None:
        text = data.decode("latin-1")
        masked = mask_secrets(text)
        if masked != text:
            masked += self._session.radio.dialect.terminator
        self._write(t=round(time.monotonic() - self._began, 4), **{direction: masked})

    def _write(self, **record: Any) -> None:
        if self._file.closed:
            return
        try:
            self._file.write(json.dumps(record) + "\n")
        except OSError as error:
            self._session.store.notices.publish(f"The trace has stopped: {error.strerror}.")
            self._stop()

    def _stop(self) -> None:
        try:
            self._file.close()
        except OSError:
            return  # The write that failed has been reported.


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
