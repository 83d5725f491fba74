"""Follows a station, and logs the calls that it hears."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from backends.api.calls import Hit
from backends.core.session import Session
from backends.core.state import Feed, RadioState
from backends.station.activity.calls import CallTracker
from backends.station.activity.database import Database, log_path
from backends.station.activity.writer import Writer
from backends.station.jobs import Jobs

_RECENT = 20
_TICK = 0.25
_CLOSING_PATIENCE = 6.0


class Recorder:
    def __init__(
        self, session: Session, jobs: Jobs, name_of: Callable[[RadioState], str | None]
    ) -> None:
        self._store, self._driver, self._jobs = session.store, session.driver, jobs
        self.database = Database(None if session.link.simulated else log_path())
        self.recent: tuple[Hit, ...] = ()
        """The calls of this run, newest first."""
        self.on_air: Hit | None = None
        self.changes: Feed[None] = Feed()
        self._tracker = CallTracker(session.state, self._save, name_of=name_of)
        self._writer: Writer | None = None
        self._unsubscribe: list[Callable[[], None]] = []
        self._timer: asyncio.TimerHandle | None = None
        self._pauses = 0

    def start(self) -> None:
        if self._writer:
            return
        self._writer = Writer(self.database, partial(self._tell, asyncio.get_running_loop()))
        self._writer.start()
        self._unsubscribe.append(self._store.changes.listen(self._observe))
        self._unsubscribe.append(self._driver.hit_reports.listen(self._confirm))
        self._jobs.on_close.append(self._finish)
        self._observe(self._store.state)

    @property
    def log_identity(self) -> str | None:
        return self.database.identity

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For jobs that step the receiver through signals which are no calls."""
        self._pauses += 1
        self._observe(self._store.state)
        try:
            yield
        finally:
            self._pauses -= 1
            self._observe(self._store.state)

    def _observe(self, state: RadioState) -> None:
        now = time.monotonic()
        if self._pauses or not self._unsubscribe:
            self._tracker.interrupt(now)
        else:
            self._tracker.observe(state, now)
        self.on_air = self._tracker.on_air(now)
        if lingering := self._tracker.lingering(now):
            self._remember(lingering)
        if self._tracker.busy and self._timer is None:
            self._timer = asyncio.get_running_loop().call_later(_TICK, self._tick)
        self.changes.publish(None)

    def _tick(self) -> None:
        """A call ends, or proves to be one, while the state stands still."""
        self._timer = None
        self._observe(self._store.state)

    def _confirm(self, state: RadioState) -> None:
        self._tracker.confirm(time.monotonic())
        self._observe(state)

    def _save(self, hit: Hit) -> None:
        assert self._writer is not None
        self._remember(hit)
        far_log = self._driver.far_log
        if far_log is None or far_log != self.log_identity:
            self._writer.save(hit)

    def _remember(self, hit: Hit) -> None:
        self.recent = (hit, *(old for old in self.recent if old.key != hit.key))[:_RECENT]

    def _tell(self, loop: asyncio.AbstractEventLoop, text: str) -> None:
        with suppress(RuntimeError):  # The session has ended.
            loop.call_soon_threadsafe(self._store.notices.publish, text)

    async def _finish(self) -> None:
        assert self._writer is not None
        while self._unsubscribe:
            self._unsubscribe.pop()()
        self._observe(self._store.state)
        await asyncio.to_thread(self._writer.close, _CLOSING_PATIENCE)
