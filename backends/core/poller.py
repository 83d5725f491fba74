"""Keeps reading what the radio does not report, within a share of the line."""

import asyncio
import time

from backends.core.caller import Priority, calling
from backends.core.commands import Kind, Message
from backends.core.driver import Driver, Poll
from backends.core.errors import NoLink, Refused

_LINE_SHARE = 0.6
_SETTINGS_EVERY = 10.0
_LONGEST_YIELD = 2.0
_SLACK = 0.005
_LONGEST_SLEEP = 0.1
"""What is worth polling changes with the state, so the plan is made anew this often."""


class Poller:
    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._wire = driver.wire
        self._last: dict[str, float] = {}
        self._asking = ""
        self._rest_until = 0.0
        driver.wire.exchanger.messages.listen(self._note_report)

    def hurry(self) -> None:
        """Read everything again soon: a raw command may have changed anything."""
        self._last.clear()

    async def run(self) -> None:
        """Returns when the radio is no longer connected."""
        self.hurry()
        watched, standing, after_setting = None, [], False
        with calling(priority=Priority.POLL, echo=None):
            while self._driver.state.live:
                if watched is not self._driver.watched:
                    watched, settings = self._driver.watched, self._driver.settings
                    standing = [Poll(settings[n].read_frame, _SETTINGS_EVERY) for n in watched]
                polls = [*self._driver.polls()]
                # Settings fall due all at once, and the meters must not stand still for them.
                if not (after_setting and any(self._due(p) <= time.monotonic() for p in polls)):
                    polls += standing
                poll = min(polls, key=self._due)
                wait = max(self._due(poll), self._rest_until) - time.monotonic()
                await asyncio.sleep(min(wait, _LONGEST_SLEEP))
                if wait <= _LONGEST_SLEEP and self._due(poll) <= time.monotonic() + _SLACK:
                    await self._let_tuning_pass()
                    await self._read(poll)
                    after_setting = poll in standing

    def _note_report(self, message: Message) -> None:
        """What has just been reported need not be asked for."""
        for frame in message.command.templates[Kind.READ]:
            if frame in self._last and frame != self._asking:
                self._last[frame] = time.monotonic()

    async def _let_tuning_pass(self) -> None:
        """At 4800 baud, one poll between two retunes doubles the lag behind a held key."""
        give_up_at = time.monotonic() + _LONGEST_YIELD
        while self._driver.state.pending and time.monotonic() < give_up_at:
            await asyncio.sleep(_LONGEST_SLEEP / 5)

    def _due(self, poll: Poll) -> float:
        return self._last.get(poll.frame, float("-inf")) + poll.every

    async def _read(self, poll: Poll) -> None:
        exchanger = self._wire.exchanger
        self._last[poll.frame], self._asking = time.monotonic(), poll.frame
        before = exchanger.bytes_moved
        try:
            await self._wire.send(poll.frame)
        except (Refused, NoLink):
            if self._driver.state.live:
                self._blank(poll)
        self._asking = ""
        # Counting reports and the user's bytes too makes polls yield to a busy line.
        busy = (exchanger.bytes_moved - before) * exchanger.byte_seconds
        self._rest_until = time.monotonic() + min(busy * (1 / _LINE_SHARE - 1), _LONGEST_SLEEP)

    def _blank(self, poll: Poll) -> None:
        driver = self._driver
        gone = {name for name in driver.watched if driver.settings[name].read_frame == poll.frame}
        kept = {name: value for name, value in driver.state.settings.items() if name not in gone}
        self._wire.store.update(settings=kept, **({poll.blanks: None} if poll.blanks else {}))
