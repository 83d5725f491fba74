"""What every client does: attach to a station, keep a picture of it, and leave."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from backends.api.connection import Closed, Connection
from backends.api.hello import PING_EVERY, SILENCE_SECONDS, Debt, Farewell, Hello, Leaving, Route
from backends.api.patches import patched
from backends.core.errors import BadInput, NoLink, Rejected, RigError
from backends.core.state import Feed

if TYPE_CHECKING:
    from backends.api.ear import Ear

P = TypeVar("P")
DIED = "The station has died."
_FIND_IT = "'rigterm stations' gives its process number."
_PATIENCE = 20.0
_RETRY_AFTER = 0.05
_REDIAL_AFTER = 2.0


class Attachment(Generic[P]):
    picture: P
    """The newest that the station has sent. It is there after `enter`."""
    connection: Connection

    def __init__(self, route: Route, hello: Hello) -> None:
        self.route, self.hello = route, hello
        self.changes: Feed[P] = Feed()
        self.notices: Feed[str] = Feed()
        """Things that the user should know, and did not ask about."""
        self.traced: Feed[dict[str, Any]] = Feed()
        self.debt: Debt | None = None
        self.farewell: Farewell | None = None
        self._numbers = count(1)
        self._leaving = self._closed = False
        self._station_closed = False
        self._cut_at: float | None = None

    @cached_property
    def ear(self) -> "Ear":
        from backends.api.ear import Ear

        return Ear(lambda message: self.connection.send(message), self.notices.publish)

    def enter(self, begun: Connection | None = None) -> None:
        """Block until a station has let this client in. `begun` is from an early `route.open`."""
        give_up_at = time.monotonic() + _PATIENCE
        while time.monotonic() < give_up_at:
            self.connection = begun or self.route.open(self.hello._replace(debt=self.debt))
            begun, self._closed, self._station_closed, self.farewell = None, False, False, None
            try:
                welcome = self.connection.receive(_PATIENCE)
            except Closed:
                welcome = None
            if isinstance(welcome, tuple) and welcome[:1] == ("welcome",):
                self._take(welcome)
                if "ear" in vars(self):
                    self.ear.resume()
                self.hello, self._cut_at = self.hello._replace(was_cut=False), None
                if self._leaving:  # Since it began to look for this station.
                    self.connection.send(("leave", "quit"))
                return
            self._hang_up()
            failure = self.route.finish()
            if isinstance(welcome, dict):  # From another version.
                raise NoLink(welcome.get("error"))
            if isinstance(welcome, tuple) and welcome[:1] == ("refusal",):
                raise welcome[1]
            if failure:
                raise NoLink(failure)
            time.sleep(_RETRY_AFTER)  # It was just ending.
        raise NoLink(f"The station does not answer. {_FIND_IT}")

    def begin_leaving(self, how: Leaving = "quit") -> None:
        """Any thread may call it. The station unkeys what this client keyed."""
        if not self._leaving:
            self._leaving = True
            self.connection.send(("leave", how))
            if self._cut_at is not None:
                self.route.finish()  # It may be dialling.

    def leave(self, how: Leaving = "quit") -> Farewell:
        """Block until that is done, and until a station that ends with this client has ended."""
        if not hasattr(self, "connection"):  # It never found a station.
            return Farewell("left")
        self.connection.leave_loop()
        self.begin_leaving(how)
        if "ear" in vars(self):
            self.ear.close()
        if self._cut_at is None:
            patience = SILENCE_SECONDS if self.hello.role == "screen" else _PATIENCE
            self._pump(lambda: self.farewell is not None, patience)
            if not (self.farewell or self._closed):  # No other station could have its port.
                self._hang_up()
                return Farewell("died", failure=NoLink(f"{self._frozen()} {_FIND_IT}"))
        farewell = self._parting()
        if farewell.last:
            self._pump(lambda: False)
        self._hang_up()
        if farewell.last or farewell.ending == "cut":
            self.route.finish()
        if farewell.ending == "died" and self.debt:
            self.notices.publish(f"{DIED} Another is started, to unkey the radio.")
            return self._pay_debt()
        if farewell.ending != "cut" or not self.debt:
            return farewell
        # If the network is not to blame, the station may have died with its relay.
        if self._is_silent or self._pay_debt(was_cut=True).failure:
            unsure = "Its station unkeys by itself within 6 s, but that could not be confirmed."
            return farewell._replace(failure=NoLink(f"{self._loss()} {unsure}"))
        return farewell

    @property
    def _is_silent(self) -> bool:
        """A relay is heard every second, whatever its station does."""
        silence = time.monotonic() - self.connection.heard_at
        return bool(self.connection.via) and silence > SILENCE_SECONDS

    def _frozen(self) -> str:
        warning = " The radio MAY STILL BE TRANSMITTING." * bool(self.debt)
        return f"The station does not answer.{warning}"

    def _parting(self) -> Farewell:
        """How the connection ended."""
        is_cut = self._cut_at is not None or (self.connection.via and not self._station_closed)
        return self.farewell or Farewell("cut" if is_cut else "died")

    def _loss(self) -> str:
        is_cut = self._parting().ending == "cut"
        return f"The link to {self.connection.via} is lost." if is_cut else DIED

    def _announce_loss(self) -> None:
        if self._parting().ending == "cut":
            self.hello, self._cut_at = self.hello._replace(was_cut=True), time.monotonic()
            self.notices.publish(f"{self._loss()} Reconnecting. Nothing will be sent again.")
        elif self.farewell is None:
            self.notices.publish(f"{DIED} Another is started.")

    def _come_back(self) -> None:
        """Enter again. Another computer is tried for as long as that can help."""
        began = time.monotonic()
        while not self._leaving:
            try:
                self.enter()
                return
            except (NoLink, BadInput) as error:
                # For a while, this client's former self may still hold the rigctld server.
                is_early = time.monotonic() - began < 2 * SILENCE_SECONDS
                may_pass = isinstance(error, NoLink) or is_early
                if isinstance(error, Rejected) or not (self.connection.via and may_pass):
                    raise
            self._cut_at = self._cut_at or began
            give_up_at = time.monotonic() + _REDIAL_AFTER
            while not self._leaving and time.monotonic() < give_up_at:
                time.sleep(_RETRY_AFTER)

    def _pay_debt(self, *, was_cut: bool = False) -> Farewell:
        heir: Attachment[object] = Attachment(
            self.route, Hello("command", "none", former=self.hello.former, was_cut=was_cut)
        )
        heir.debt, self.debt = self.debt, None
        try:
            heir.enter()
        except RigError as error:
            return Farewell("died", failure=NoLink(f"The radio MAY STILL BE TRANSMITTING: {error}"))
        heir.debt = None  # If that one dies too, a third would fare no better.
        return heir.leave()._replace(ending="died")

    def _hang_up(self) -> None:
        self._closed = True
        self.connection.close()

    def _pump(self, done: Callable[[], bool], seconds: float = float("inf")) -> None:
        """Take messages, until `done`, the end of the connection or that long a silence."""
        pinged_at = heard_at = time.monotonic()
        with suppress(Closed):
            while not (self._closed or done()):
                if (message := self.connection.receive(PING_EVERY)) is not None:
                    self._take(message)
                    heard_at = time.monotonic()  # A relay's heartbeat says nothing of its station.
                elif self._is_silent:
                    raise Closed
                now = time.monotonic()
                if now - heard_at > seconds:
                    return
                if now - pinged_at >= PING_EVERY:
                    self.connection.send(("ping", pinged_at := now))
            return
        self._hang_up()

    def _take(self, message: Any) -> None:
        match message:
            case ("welcome", picture, reach):  # A signal may have cut `enter` short.
                self.picture, self.hello = picture, self.hello._replace(former=reach)
            case ("changes", patch):
                self.picture = patched(self.picture, patch)
                self.changes.publish(self.picture)
            case ("notice", text):
                self.notices.publish(text)
            case ("trace", record):
                self.traced.publish(record)
            case ("sound", *news) if not self._leaving:
                self.ear.take(news)
            case ("debt", debt):
                self.debt = debt
            case ("farewell", farewell):
                self.farewell = farewell
            case ("mark", _):
                self.connection.send(message)
            case ("closed",):
                self._station_closed = True
                raise Closed
