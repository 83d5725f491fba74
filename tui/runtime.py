"""A station on its own thread, as the command line and the full screen both hold it."""

import threading
from collections.abc import Coroutine
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar

from backends.core.errors import RigError
from backends.core.trace import Trace
from backends.station.station import Station
from backends.station.thread import SessionThread

T = TypeVar("T")


class Runtime:
    def __init__(self, station: Station, trace: Path | None = None) -> None:
        self.station = station
        self.unkeyed_at_close = False
        self._trace = Trace(trace, station.session) if trace else None
        self._thread = SessionThread(station.store.notices.publish)
        self._closing: Future[None] | None = None
        self._lock = threading.Lock()
        self._following = False
        self._early_notices: list[str] = []
        self._stop_keeping = station.store.notices.listen(self._early_notices.append)

    def follow(self) -> None:
        """Connect and log hits, from now on. The screen may come later, or call it again."""

        async def start() -> None:
            recorder.start()
            self.station.session.start()

        if not self._following:
            self._following = True
            recorder = self.station.activity  # Made here, before two threads can race to make it.
            self.submit(start())

    def take_early_notices(self) -> list[str]:
        """Those that came before anyone listened."""
        self._stop_keeping()
        return self._early_notices

    def submit(self, job: Coroutine[Any, Any, T]) -> Future[T]:
        return self._thread.submit(job)

    def begin_close(self) -> Future[None]:
        """Unkey and leave. Any thread may call it, more than once."""
        with self._lock:
            self._closing = self._closing or self.submit(self._close())
            return self._closing

    def close(self) -> RigError | None:
        """The same, waiting for the end. Returns what went wrong."""
        try:
            self.begin_close().result()
        except RigError as error:
            return error
        finally:
            self._thread.stop()
        return None

    async def _close(self) -> None:
        self.unkeyed_at_close = self.station.session.watchdog.owes_unkey
        try:
            await self.station.close()
        finally:
            if self._trace:
                self._trace.close()
