"""The way to a station that a test or a benchmark has made."""

import socket
import threading

from backends.api.connection import Connection
from backends.api.hello import Hello, Terms, greet
from backends.files.config import Profile
from backends.service.founding import run_station
from backends.station.station import Station


class RouteTo:
    """Runs the station on a thread. Its client gets the permission that the session was given."""

    def __init__(self, station: Station) -> None:
        self._station = station

    def open(self, hello: Hello) -> Connection:
        operator, permit = self._station.operator, self._station.session.guard.permit
        profile = Profile(allow_tx=permit.allowed, tx_timeout=permit.timeout)
        self._station.session.guard.lock_all()
        ours, theirs = socket.socketpair()
        self._thread = threading.Thread(
            target=run_station, args=[theirs, None, None, lambda hello: self._station], daemon=True
        )
        self._thread.start()
        terms = Terms(profile, None, operator.aliases, operator.limits)
        return greet(Connection(ours), hello._replace(terms=terms))

    def finish(self) -> str:
        self._thread.join(20)
        return ""

    def wait_for_own(self) -> None:
        self.finish()
