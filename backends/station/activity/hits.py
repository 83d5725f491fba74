"""A call that was heard, and its time and length in words."""

import time
from typing import Any, NamedTuple


class Hit(NamedTuple):
    """The fields are the log's columns, and the keys of its JSON."""

    started: float
    """Unix time."""
    frequency_hz: int
    mode: str | None
    tag: str | None
    seconds: float
    peak: str | None
    """As the radio's meter shows it."""
    radio: str

    @property
    def key(self) -> tuple[int, float, str]:
        """What stays the same while a call goes on."""
        return self.frequency_hz, self.started, self.radio

    def summary(self) -> dict[str, Any]:
        return {**self._asdict(), "started": utc(self.started, "%Y-%m-%dT%H:%M:%SZ")}


def utc(moment: float, layout: str) -> str:
    return time.strftime(layout, time.gmtime(moment))


def duration(seconds: float) -> str:
    """0.4 s, 38 s, 4 min, 2.5 h."""
    if seconds < 9.95:
        return f"{seconds:.1f} s"
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
