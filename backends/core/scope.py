"""A sweep of levels across a band, and what a radio with a spectrum scope offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from backends.core.commander import Commander
from backends.core.commands import Message
from backends.core.errors import Unsupported
from backends.core.fields import Value
from backends.core.frozen import frozen
from backends.core.passband import Passband

Window = tuple[int, int]
"""The lowest and the highest frequency, in Hz."""


@frozen(eq=False)
class Sweep:
    """Point n is at `start_hz + n * step_hz`. The last point may fall short of `stop_hz`."""

    start_hz: int
    stop_hz: int
    step_hz: float
    levels_db: Sequence[float]
    stepped: bool = False
    """Measured by stepping the receiver, as opposed to by a scope."""
    passband: Passband | None = None
    """Set in a sweep of the sound, whose frequencies are audio Hz."""

    @property
    def of_sound(self) -> bool:
        return self.passband is not None

    @property
    def source(self) -> str:
        return "audio" if self.of_sound else "sweep" if self.stepped else "scope"

    @property
    def window(self) -> Window:
        return self.start_hz, self.stop_hz

    def frequency_of(self, point: int) -> int:
        return round(self.start_hz + point * self.step_hz)

    def strongest(self, points: range | None = None) -> int:
        """The point with the highest level; of several in a row, the middle one."""
        points = points or range(len(self.levels_db))
        first = last = max(points, key=self.levels_db.__getitem__)
        while last + 1 in points and self.levels_db[last + 1] == self.levels_db[first]:
            last += 1
        return (first + last) // 2

    def slices(self, window: Window, count: int) -> list[range]:
        """The points in each of `count` equal parts of a window.

        A part that falls between two points gets the nearer, and one outside the sweep gets none.
        """
        low, high = window
        size = len(self.levels_db)
        edges = [
            (low + (high - low) * n / count - self.start_hz) / self.step_hz
            for n in range(count + 1)
        ]
        edges[-1] += 1e-6  # A point on the upper edge is inside.
        parts = []
        for left, right in pairwise(edges):
            first, end = math.ceil(left), math.ceil(right)
            if first == end:
                first = round((left + right) / 2)
                end = first + 1
            parts.append(range(max(first, 0), max(min(end, size), 0)))
        return parts

    def narrowed(self, window: Window, count: int) -> list[float | None]:
        """One level for each of `slices`: the highest, so that no carrier is averaged away."""
        levels = self.levels_db
        return [max(levels[s.start : s.stop], default=None) for s in self.slices(window, count)]

    def summary(self) -> dict[str, Any]:
        """The JSON object of `spectrum`."""
        return {
            "start_hz": self.start_hz,
            "stop_hz": self.stop_hz,
            "levels_db": list(self.levels_db),
            "step_hz": self.step_hz,
            "source": self.source,
        } | ({"passband_hz": self.passband.edges} if self.passband else {})


class Scope(ABC):
    span_setting: str
    spans: Sequence[int]
    """The spans that the keys step through, narrowest first."""
    mode_setting = ""
    marker_setting = ""
    silence_hint: str
    """What to check when no sweep comes."""

    def __init__(self, driver: Commander) -> None:
        self.driver = driver

    @property
    def obstacle(self) -> str:
        """Why this link cannot carry the scope's data, if it cannot."""
        return ""

    @property
    def least_interval(self) -> float:
        """Seconds between sweeps that leave the line free for tuning."""
        return 0

    async def start(self, rate: float) -> None:
        """Make data flow, for about `rate` sweeps a second. It is repeated after a reconnect."""
        if self.obstacle:
            raise Unsupported(self.obstacle)

    async def stop(self) -> None:  # noqa: B027 - a scope that is polled changes nothing
        """Put back what `start` changed. After a failure it may be called again."""

    @abstractmethod
    async def take_sweep(self) -> Sweep | None:
        """The newest whole sweep, or None if there is no new one yet."""

    @abstractmethod
    def levels_in(self, message: Message) -> Sequence[float]:
        """The levels in dB that a frame carries, if it is scope data."""

    def gloss(self, message: Message) -> Mapping[str, Value]:
        levels = self.levels_in(message)
        if not levels:
            return {}
        peak = max(levels)
        return {"points": len(levels), "peak_db": peak, "peak_point": levels.index(peak)}

    async def read_span(self) -> int:
        return int(await self.driver.get(self.span_setting))

    async def set_span(self, span_hz: int) -> None:
        await self.driver.put(self.span_setting, span_hz)

    async def read_level(self) -> float | None:
        """The level at the tuned frequency in dB, where there is a better one than the meter's."""
        return None
