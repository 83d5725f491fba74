"""Follows a station, and logs the calls that it hears."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING

from backends.api.calls import Hit
from backends.core.state import Feed, RadioState
from backends.station.activity.calls import CallTracker
from backends.station.activity.database import Database, log_path
from backends.station.activity.writer import Writer

if TYPE_CHECKING:
    from backends.station.station import Station

_RECENT = 20
_TICK = 0.25
_CLOSING_PATIENCE = 6.0


class Recorder:
    def __init__(self, station: "Station") -> None:
        self._station = station
        self.database = Database(None if station.session.link.simulated else log_path())
        self.recent: tuple[Hit, ...] = ()
        """The calls of this run, newest first."""
        self.on_air: Hit | None = None
        self.changes: Feed[None] = Feed()
        self._tracker = CallTracker(station.state, self._save)
        self._writer: Writer | None = None
        self._unsubscribe: list[Callable[[], None]] = []
        self._timer: asyncio.TimerHandle | None = None
        self._pauses = 0

    def start(self) -> None:
        if self._writer:
            return
        station = self._station
        self._writer = Writer(self.database, partial(self._tell, asyncio.get_running_loop()))
        self._writer.start()
        self._unsubscribe.append(station.store.changes.listen(self._observe))
        self._unsubscribe.append(station.driver.hit_reports.listen(self._confirm))
        station.on_close.append(self._finish)
        self._observe(station.state)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For jobs that step the receiver through signals which are no calls."""
        self._pauses += 1
        self._observe(self._station.state)
        try:
            yield
        finally:
            self._pauses -= 1
            self._observe(self._station.state)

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
        self._observe(self._station.state)

    def _confirm(self, state: RadioState) -> None:
        self._tracker.confirm(time.monotonic())
        self._observe(state)

    def _save(self, hit: Hit) -> None:
        assert self._writer is not None
        self._remember(hit)
        far_log = self._station.driver.far_log
        if far_log is None or far_log != self.database.identity:
            self._writer.save(hit)

    def _remember(self, hit: Hit) -> None:
        self.recent = (hit, *(old for old in self.recent if old.key != hit.key))[:_RECENT]

    def _tell(self, loop: asyncio.AbstractEventLoop, text: str) -> None:
        with suppress(RuntimeError):  # The session has ended.
            loop.call_soon_threadsafe(self._station.store.notices.publish, text)

    async def _finish(self) -> None:
        assert self._writer is not None
        while self._unsubscribe:
            self._unsubscribe.pop()()
        self._observe(self._station.state)
        await asyncio.to_thread(self._writer.close, _CLOSING_PATIENCE)
