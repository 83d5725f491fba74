"""The screen's only way to the station, which lives on another thread."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from backends.core.caller import Confirm, calling
from backends.core.state import Feed
from tui.runtime import Runtime

T = TypeVar("T")
_BACKLOG_LIMIT = 500


class Bridge:
    """Made on the screen's loop. The screen gets the newest state, never a queue of old ones."""

    def __init__(self, runtime: Runtime, on_state: Callable[[bool], None], ask: Confirm) -> None:
        self._runtime = runtime
        self._loop = asyncio.get_running_loop()
        self._on_state = on_state
        self._ask = ask
        self._calls: deque[Callable[[], None]] = deque(maxlen=_BACKLOG_LIMIT)
        self._woken = False
        self._delivered = runtime.station.state
        runtime.station.store.changes.listen(lambda state: self._wake())

    def post(self, call: Callable[..., None], *arguments: Any) -> None:
        """From any thread: have the screen make a call. A stalled screen loses the oldest."""
        self._calls.append(partial(call, *arguments))
        self._wake()

    def follow(self, feed: Feed[T], listener: Callable[[T], None]) -> Callable[[], None]:
        """Hear a feed on the screen's loop. Returns the function that stops it."""
        return feed.listen(partial(self.post, listener))

    def call(self, job: Callable[[], Awaitable[T]], **caller: Any) -> "asyncio.Future[T]":
        """Start a job on the session's loop at once. Cancelling the result cancels the job."""

        async def run() -> T:
            with calling(confirm=self._confirm, **caller):
                return await self._runtime.station.stoppable(job())

        return asyncio.wrap_future(self._runtime.submit(run()))

    async def _confirm(self, question: str) -> bool:
        async def ask() -> bool:
            return await self._ask(question)

        return await asyncio.wrap_future(asyncio.run_coroutine_threadsafe(ask(), self._loop))

    def _wake(self) -> None:
        if not self._woken:
            self._woken = True
            with suppress(RuntimeError):  # The screen has ended.
                self._loop.call_soon_threadsafe(self._deliver)

    def _deliver(self) -> None:
        self._woken = False
        before, self._delivered = self._delivered, self._runtime.station.state
        # Ten times a second, nothing has changed but the S-meter.
        same_otherwise = replace(before, signal=self._delivered.signal) == self._delivered
        signal_only = same_otherwise and not self._calls
        while self._calls:
            self._calls.popleft()()
        self._on_state(signal_only)
