"""Standby, and the knock and pause that it takes to end it."""

from collections import deque
from collections.abc import Callable

_EARLIEST, _LATEST = 1, 2
_BOOT_SECONDS = 2


class Power:
    data_restarts_wait = False
    """Whether the pause counts from the latest data alone. No source says."""
    first_knock_counts = False
    """Whether data in the two seconds after a knock is no knock. No source says."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._standby = False
        self._ready_at = float("-inf")
        self._knocks: deque[float] = deque(maxlen=1000)

    @property
    def running(self) -> bool:
        return not self._standby and self._clock() >= self._ready_at

    def switch_off(self) -> None:
        self._standby = True
        self._knocks.clear()

    def switch_on(self) -> None:
        self._standby = False
        self._ready_at = self._clock() + _BOOT_SECONDS

    def knock(self) -> None:
        """Any data at all has arrived."""
        now = self._clock()
        if not (self.first_knock_counts and self._knocks and now - self._knocks[-1] <= _LATEST):
            self._knocks.append(now)

    @property
    def roused(self) -> bool:
        """Whether it is in standby and listening, as it is one to two seconds after a knock."""
        now = self._clock()
        knocks = list(self._knocks)[-2:] if self.data_restarts_wait else self._knocks
        return self._standby and any(_EARLIEST <= now - knock <= _LATEST for knock in knocks)
