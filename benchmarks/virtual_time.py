"""An event loop that skips its waits, so that hours of time-outs pass in seconds."""

import asyncio
import selectors
import time
from collections.abc import Coroutine
from typing import Any, TypeVar
from unittest.mock import patch

T = TypeVar("T")
_READING_TAKES = 1e-7


class _Skipper(selectors.SelectSelector):
    def __init__(self) -> None:
        super().__init__()
        self._now = time.monotonic()

    def monotonic(self) -> float:
        self._now += _READING_TAKES  # As on a real clock, no two readings are equal.
        return self._now

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout is None:
            raise RuntimeError("Every task is waiting, and no timer will wake one.")
        self._now += timeout
        return []


def run_in_virtual_time(job: Coroutine[Any, Any, T]) -> T:
    """For jobs with no real I/O. Give a simulator `clock=time.monotonic` from inside the job."""
    skipper = _Skipper()
    runner = asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(skipper))
    with patch("time.monotonic", skipper.monotonic), runner:
        return runner.run(job)
