"""The calendar and the sleep timer."""

import math
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from backends.core.commands import Message
from backends.radios.ar5001d.simulator.syntax import argument, is_read
from backends.radios.simulation.simulator import Declined, Handler, Setting

_CLOCK_FORMAT = "%Y%m%d%H%M%S"
_YEARS = range(2000, 2100)


class Timers:
    def __init__(
        self,
        clock: Callable[[], float],
        setting: Setting,
        report: Callable[[str], None],
        fall_asleep: Callable[[], None],
    ) -> None:
        self._clock = clock
        self._setting = setting
        self._report = report
        self._fall_asleep = fall_asleep
        self._date, self._date_set_at = datetime.now(UTC), clock()
        self._sleep_at = 0.0
        self._minutes_left = 0
        self.handlers: dict[str, Handler] = {"CK": self._calendar, "QT": self._sleep_timer}

    def date(self) -> datetime:
        return self._date + timedelta(seconds=self._clock() - self._date_set_at)

    def cancel_sleep(self) -> None:
        self._minutes_left = 0

    def tick(self, now: float) -> None:
        left = max(0, math.ceil((self._sleep_at - now) / 60))
        if left < self._minutes_left:
            self._minutes_left = left
            if self._setting("TR") == "on":
                self._report(f"QT{left:02d}")
            if not left:
                self._fall_asleep()

    def _calendar(self, message: Message) -> str | None:
        if is_read(message):
            return f"CK{self.date():{_CLOCK_FORMAT}}"
        try:
            date = datetime.strptime(argument(message), _CLOCK_FORMAT)
        except ValueError:
            raise Declined from None
        if date.year not in _YEARS:
            raise Declined
        self._date, self._date_set_at = date, self._clock()
        return None

    def _sleep_timer(self, message: Message) -> str | None:
        if is_read(message):
            return f"QT{self._minutes_left:02d}"
        self._minutes_left = int(argument(message))
        self._sleep_at = self._clock() + 60 * self._minutes_left
        return None
