"""The session's own thread and event loop.

A terminal that stops reading freezes whoever writes to it. The radio link, the transmit time-out
and the server run here, where nothing writes to a terminal.
"""

import asyncio
import threading
from collections.abc import Coroutine
from concurrent.futures import Future
from typing import Any, TypeVar

T = TypeVar("T")


class SessionThread:
    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self._loop.set_exception_handler(self._on_stray_error)
        threading.Thread(target=self._loop.run_forever, name="session", daemon=True).start()

    def submit(self, job: Coroutine[Any, Any, T]) -> Future[T]:
        """Jobs start in the order of submission."""
        return asyncio.run_coroutine_threadsafe(job, self._loop)

    def stop(self) -> None:
        self._loop.call_soon_threadsafe(self._loop.stop)

    @staticmethod
    def _on_stray_error(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        # A write to an unplugged port lands here too, and the link has reported that already.
        if not isinstance(context.get("exception"), OSError):
            loop.default_exception_handler(context)
