"""A client for a screen. It runs on the screen's event loop, and no request blocks."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from backends.api.attachment import Attachment
from backends.api.connection import Closed
from backends.api.hello import PING_EVERY, Farewell, Hello, Route
from backends.api.records import Picture, Transcript
from backends.api.requests import (
    ChannelRequests,
    ConsoleRequests,
    LogRequests,
    NameRequests,
    SpectrumRequests,
)
from backends.api.settings import SettingRequests
from backends.core.errors import NoLink, RigError
from backends.core.state import Feed, LinkState

_UNANSWERED_PINGS = 3
_SHORTEST_LIFE = 2.0
"""A station that dies sooner than this is not replaced at once, or it might never stop."""


async def _decline(question: str) -> bool:
    return False


class Client(Attachment[Picture]):
    """Call `enter`, listen to the feeds, and then call `start`."""

    def __init__(self, route: Route, hello: Hello) -> None:
        super().__init__(route, hello)
        self.console = ConsoleRequests(self._ask)
        self.spectrum = SpectrumRequests(self._ask)
        self.channels = ChannelRequests(self._ask)
        self.settings = SettingRequests(self._ask)
        self.names = NameRequests(self._ask)
        self.log = LogRequests(self._ask)
        self.transcripts: Feed[Transcript] = Feed()
        """The bytes of this client's lines, and all others after `traffic on`."""
        self.decoded: Feed[tuple[str, str]] = Feed()
        """Text decoded off the air: its kind, and the new characters."""
        self.instructions: Feed[tuple[Any, ...]] = Feed()
        """What a verb wants done on this side: a word, and its arguments."""
        self.rejoins: Feed[None] = Feed()
        """A new station has taken over, and knows nothing of what the last was asked."""
        self.endings: Feed[Farewell] = Feed()
        self.confirm: Callable[[str], Awaitable[bool]] = _decline
        self.round_trip = 0.0
        self._waiting: dict[int, asyncio.Future[Any]] = {}
        self._questions: dict[int, asyncio.Task[None]] = {}
        self._unanswered = 0
        self._attached = self.has_ended = False

    def start(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._listen()
        self._loop.call_soon(self._ping)

    def stop_at_once(self) -> None:
        """For the thread that reads the keys, as the loop may be frozen by its terminal."""
        self.connection.send(("stop",))

    @property
    def name(self) -> str:
        return self.hello.name or self.picture.radio.name

    @property
    def shown(self) -> Picture:
        """The picture, marked as stale while the station itself is out of reach."""
        if self._attached and self._unanswered <= _UNANSWERED_PINGS:
            return self.picture
        note = self._frozen() if self._attached else "Waiting for a station."
        via, silence = self.connection.via, time.monotonic() - self.connection.heard_at
        if via and not self._attached:
            note = f"Reconnecting to {via}."
        elif via and silence > 2 * PING_EVERY:  # Otherwise its relay is still heard.
            note = f"No answer from {via}."
        state = replace(self.picture.state, link=LinkState.SILENT, link_note=note)
        if self.has_ended:
            note = "Its station has ended. Start the screen again to have it back."
            state = replace(state, link=LinkState.DISCONNECTED, link_note=note, following=None)
        return self.picture._replace(state=state)

    @property
    def whereabouts(self) -> str:
        """The computer that has the radio, and the round trip to it. Empty for this one."""
        host = (self.connection.via or "").rpartition("@")[2]
        is_timed = host and self.round_trip and self._attached and self._unanswered <= 2
        return f"{host} {self.round_trip * 1000:.0f} ms" if is_timed else host

    def _listen(self) -> None:
        self._attached, self._unanswered, self._since = True, 0, time.monotonic()
        self.connection.run_on(self._loop, self._take, self._on_closed)

    def _ping(self) -> None:
        if self._leaving:
            return
        self._loop.call_later(PING_EVERY, self._ping)
        if self._attached and self._unanswered and self._is_silent:
            self._on_closed(Closed())
        elif self._attached:
            self.connection.send(("ping", time.monotonic()))
            self._unanswered += 1
            if self._unanswered == _UNANSWERED_PINGS + 1:
                self.changes.publish(self.picture)

    def _ask(self, name: str, *arguments: object) -> "asyncio.Future[Any]":
        """Requests start in the order in which they are made. Cancelling one cancels its job."""
        number, answer = next(self._numbers), self._loop.create_future()

        def forget(answer: "asyncio.Future[Any]") -> None:
            if self._waiting.pop(number, None) and answer.cancelled():
                self.connection.send(("cancel", number))

        if self._attached:
            self.connection.send(("ask", number, name, arguments))
            self._waiting[number] = answer
            answer.add_done_callback(forget)
        else:
            answer.set_exception(NoLink("There is no station just now, so nothing was sent."))
        return answer

    def _take(self, message: Any) -> None:
        if not self._attached or self._leaving:
            super()._take(message)
            return
        match message:
            case ("answer", number, outcome):
                if (answer := self._waiting.get(number)) and not answer.done():
                    failed = isinstance(outcome, Exception)
                    (answer.set_exception if failed else answer.set_result)(outcome)
            case ("transcript", transcript):
                self.transcripts.publish(transcript)
            case ("decoded", decoded):
                self.decoded.publish(decoded)
            case ("instruction", instruction):
                self.instructions.publish(instruction)
            case ("question", number, text):
                self._questions[number] = self._loop.create_task(self._answer(number, text))
            case ("withdrawn", number) if number in self._questions:
                self._questions.pop(number).cancel()
            case ("pong", sent_at):
                was_stale = self._unanswered > _UNANSWERED_PINGS
                self._unanswered, self.round_trip = 0, time.monotonic() - sent_at
                if was_stale:
                    self.changes.publish(self.picture)
            case _:
                super()._take(message)

    async def _answer(self, number: int, question: str) -> None:
        self.connection.send(("reply", number, await self.confirm(question)))
        self._questions.pop(number, None)

    def _on_closed(self, closed: Closed) -> None:
        self._attached = False
        self._hang_up()
        if self._leaving:
            return
        farewell = self._parting()
        while self._questions:
            self._questions.popitem()[1].cancel()
        cause = "The link was lost" if farewell.ending == "cut" else "The station ended"
        for answer in self._waiting.values():
            with suppress(asyncio.InvalidStateError):
                answer.set_exception(NoLink(f"{cause} before it had answered."))
        if farewell.ending not in ("died", "moved", "cut"):
            self._end(farewell)
            return
        self._announce_loss()
        self.changes.publish(self.picture)
        self._rejoining = self._loop.create_task(self._rejoin())

    def _end(self, farewell: Farewell) -> None:
        self.has_ended = True
        self.endings.publish(farewell)

    async def _rejoin(self) -> None:
        if not self.debt:
            await asyncio.sleep(self._since + _SHORTEST_LIFE - time.monotonic())
        self.hello = self.hello._replace(relocked=self.picture.state.tx_locked)
        loss = self._loss()
        try:
            await asyncio.to_thread(self._come_back)
        except asyncio.CancelledError:
            self.begin_leaving("lost")  # Or the thread would go on trying.
            raise
        except RigError as error:
            warning = "The radio MAY STILL BE TRANSMITTING. " * bool(self.debt)
            self.debt, self.farewell = (
                None,
                Farewell("died", failure=NoLink(f"{warning}{loss} {error}")),
            )
            self._end(self.farewell)
            return
        if self._leaving:
            return
        if self.connection.via:
            self.notices.publish(f"Connected to {self.connection.via} again.")
        self._listen()
        self.changes.publish(self.picture)
        self.rejoins.publish(None)
