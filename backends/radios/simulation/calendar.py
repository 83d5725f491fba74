"""The date and time that a radio keeps."""

from collections.abc import Callable
from datetime import datetime, timedelta

from backends.radios.simulation.simulator import Declined

_YEARS = range(2000, 2100)


class Calendar:
    """Runs on from where it was set, by the simulator's clock."""

    def __init__(self, clock: Callable[[], float], start: datetime) -> None:
        self._clock = clock
        self.set(start)

    def now(self) -> datetime:
        return self._set_to + timedelta(seconds=self._clock() - self._set_at)

    def set(self, moment: datetime) -> None:
        self._set_to, self._set_at = moment, self._clock()

    def enter(self, digits: str) -> None:
        """From YYYYMMDDhhmmss. Refuses a moment that does not exist, or is in another century."""
        try:
            moment = datetime.strptime(digits, "%Y%m%d%H%M%S")
        except ValueError:
            raise Declined from None
        if moment.year not in _YEARS:
            raise Declined
        self.set(moment)
