"""The session's own thread and event loop.

A terminal that stops reading freezes whoever writes to it. The radio link, the transmit time-out
and the server run here, where nothing writes to a terminal.
"""

import asyncio
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from typing import Any, TypeVar

T = TypeVar("T")


class SessionThread:
    def __init__(self, report: Callable[[str], None] | None = None) -> None:
        """`report` hears of faults that nothing caught. Without it they go to standard error."""
        self._report = report
        self._loop = asyncio.new_event_loop()
        self._loop.set_exception_handler(self._on_stray_error)
        threading.Thread(target=self._loop.run_forever, name="session", daemon=True).start()

    def submit(self, job: Coroutine[Any, Any, T]) -> Future[T]:
        """Jobs start in the order of submission."""
        return asyncio.run_coroutine_threadsafe(job, self._loop)

    def stop(self) -> None:
        self._loop.call_soon_threadsafe(self._loop.stop)

    def _on_stray_error(self, loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        error = context.get("exception")
        if isinstance(error, OSError):
            return  # A write to an unplugged port, which the link has reported already.
        if self._report:
            self._report(f"Something failed unexpectedly: {error or context['message']!r}")
        else:
            loop.default_exception_handler(context)
