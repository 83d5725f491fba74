"""What clients can ask for: `TOPIC.NAME` is the function NAME in the module TOPIC.

Each is given the `Asker` first. One that is `async` is a job, which the stop key ends.
"""

from collections.abc import Awaitable, Callable
from typing import NamedTuple

from backends.service.outbox import Outbox
from backends.station.operator import Operator
from backends.station.station import Station


class Asker(NamedTuple):
    station: Station
    operator: Operator
    outbox: Outbox
    release: Callable[[], Awaitable[None]]
    """Unkeys what this client keyed, and ends its permission."""

    def print(self, text: str) -> None:
        self.outbox.send("output", text)
