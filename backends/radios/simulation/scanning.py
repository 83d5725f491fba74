"""The rhythm of a scan: step, stop on a signal, wait, go on."""

from collections.abc import Callable, Sequence
from typing import TypeVar

_STEP_SECONDS = 0.04
_Stop = TypeVar("_Stop", int, tuple[int, int])


def neighbour(stops: Sequence[_Stop], here: _Stop, direction: int = 1) -> _Stop:
    """The next of some sorted channels or banks in a direction, going round at the ends."""
    if direction > 0:
        return next((stop for stop in stops if stop > here), stops[0])
    return next((stop for stop in reversed(stops) if stop < here), stops[-1])


def goes_round(here: _Stop, following: _Stop, direction: int) -> bool:
    return following <= here if direction > 0 else following >= here


class ScanClock:
    """Tells a simulator when to step. The simulator decides where to."""

    def __init__(self, step: Callable[[], None], busy: Callable[[], bool]) -> None:
        self._step = step
        self._busy = busy
        self._move_at = 0.0
        self._stopped_at: float | None = None

    @property
    def stopped(self) -> bool:
        return self._stopped_at is not None

    def move_on(self, now: float) -> None:
        self._step()
        self._move_at, self._stopped_at = now + _STEP_SECONDS, None

    def tick(self, now: float, delay: float = 1.5, free: float = 0) -> None:
        """`delay` is the wait after a signal ends; `free`, if not 0, the longest stay."""
        if self._busy():
            if self._stopped_at is None:
                self._stopped_at = now
            self._move_at = now + delay
        overstayed = free and self._stopped_at is not None and now - self._stopped_at >= free
        if overstayed or (now >= self._move_at and not self._busy()):
            self.move_on(now)
