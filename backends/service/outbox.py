"""All that goes to one client. A slow one gets the changes merged, and holds up nobody."""

import asyncio
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from backends.api.connection import MESSAGE_LIMIT, Connection
from backends.api.hello import Debt, Hello
from backends.api.patches import difference
from backends.core.caller import Permit
from backends.core.session import Session
from backends.core.state import RadioState

EVENT_BACKLOG = 2**20
"""Past this many unread bytes, a client misses notices, traffic and decoded text."""


class Outbox:
    def __init__(
        self,
        connection: Connection,
        session: Session,
        permit: Permit,
        hello: Hello,
        paint: Callable[[RadioState], object],
    ) -> None:
        self._connection, self._session = connection, session
        self._permit, self._paint = permit, paint
        self._clock_lead = hello.clock - time.monotonic()
        self._loop = asyncio.get_running_loop()
        self._shown: object = None
        self._debt: Debt | None = None
        self._due = False
        self._missed = 0
        connection.on_drained = self._catch_up

    @property
    def is_choked(self) -> bool:
        """It goes on asking, and does not read the answers."""
        return self._connection.backlog > 2 * MESSAGE_LIMIT

    def welcome(self, reach: Mapping[str, object]) -> None:
        self._shown = self._paint(self._state())
        self._connection.send(("welcome", self._shown, reach))
        self._connection.send(("debt", None))
        self.flush()

    def send(self, *message: Any) -> None:
        """After the changes so far, so that an answer never outruns what it did."""
        self.flush()
        self._connection.send(message)

    def offer(self, *message: Any) -> None:
        if self._connection.backlog > EVENT_BACKLOG:
            self._missed += 1
        else:
            self._connection.send(message)

    def flush_soon(self, change: object = None) -> None:
        self._send_debt()  # At once: the frame that keys is about to go out.
        if not self._due:
            self._due = True
            self._loop.call_soon(self.flush_if_reading)

    def flush_if_reading(self, change: object = None) -> None:
        self._due = False
        if not self._connection.backlog:
            self.flush()

    def flush(self) -> None:
        if self._shown is None:
            return
        self._send_debt()
        picture = self._paint(self._state())
        if picture != self._shown:
            self._connection.send(("changes", difference(self._shown, picture)))
            self._shown = picture

    def _catch_up(self) -> None:
        self.flush()
        if missed := self._missed:
            self._missed = 0
            self.offer(
                "notice", f"{missed:,} messages came too fast for this client, and are lost."
            )

    def _state(self) -> RadioState:
        state, locked = self._session.state, not self._permit.allowed
        if state.tx_deadline is None and state.tx_locked == locked:
            return state
        deadline = state.tx_deadline and state.tx_deadline + self._clock_lead
        return replace(state, tx_locked=locked, tx_deadline=deadline)

    def _send_debt(self) -> None:
        session, debt = self._session, None
        if session.watchdog.owes_unkey:
            debt = Debt(session.greeted_as, tuple(session.guard.owed.items()), session.guard.keyed)
        if debt != self._debt and self._shown is not None:
            self._debt = debt
            self._connection.send(("debt", debt))
