"""Keeps keys that are typed faster than screens open and close in their order and their place."""

import asyncio
import time
from collections import deque
from collections.abc import Collection
from typing import Any

from textual import events
from textual.app import App
from textual.widgets import Input

from tui.keystrokes import Place
from tui.terminal import Burst

Typed = events.Key | events.Paste

_QUIET_TURNS = 8
"""Turns of the event loop in which a finished dialog's caller can open the next one."""
_LONGEST_WAIT = 1.0
_PASTE_GAP = 1.0
"""A slow link delivers one paste as several bursts."""


class TypeAhead:
    """Textual hands a key to whatever has the focus at that instant. A name typed straight after
    the key that asks for it would reach the list underneath, where letters are commands.
    """

    def __init__(self, app: App[Any]) -> None:
        self.stop_keys: Collection[str] = ()
        self._app = app
        self._held: deque[Typed] = deque()
        self._released: Typed | None = None
        self._awaited: asyncio.Future[Any] | None = None
        self._feeding: asyncio.Task[None] | None = None
        self._pasted_at = float("-inf")

    def wait_for(self, answer: "asyncio.Future[Any]") -> None:
        """Keys are meant for what this answer will put on the screen."""
        self._awaited = answer

    def hold(self, event: Typed) -> bool:
        """Keep an event until those before it have had their effect. False once its turn comes."""
        if event is self._released or event.is_forwarded:
            return False
        idle = self._feeding is None or self._feeding.done()
        if isinstance(event, events.Key):
            self._pasted_at = float("-inf")
            if event.key in self.stop_keys and not event.is_printable:
                self._held.clear()  # It never waits, and nothing typed before it may act after it.
                return False
            if idle and len(self._app.screen_stack) == 1:
                return False  # The operating screen acts on each key at once.
        self._held.append(event)
        if idle:
            self._feeding = asyncio.create_task(self._feed())
        return True

    async def _feed(self) -> None:
        await self._settle()
        while self._held:
            event = self._held.popleft()
            if isinstance(event, Burst) and self._is_typing(event):
                self._held.extendleft(reversed(event.keys))
                continue
            if isinstance(event, Burst):
                self._pasted_at = event.time
            self._released = event
            self._app.post_message(event)
            await self._settle()

    def _is_typing(self, burst: Burst) -> bool:
        if not self._app.screen_stack or burst.time - self._pasted_at < _PASTE_GAP:
            return False
        place = Place.VFO if len(self._app.screen_stack) == 1 else Place.LIST
        # In the console, which stays open, the colon that opens it is often typed again.
        if place is Place.VFO and burst.text.startswith(":"):
            return True
        if isinstance(self._app.focused, Input):
            place = Place.FIELD
        return place.takes_as_typing(burst.text)

    async def _settle(self) -> None:
        app, quiet, deadline = self._app, 0, time.monotonic() + _LONGEST_WAIT
        while quiet < _QUIET_TURNS and app.screen_stack and time.monotonic() < deadline:
            nodes = app.screen.walk_children(with_self=True)
            working = app.message_queue_size or any(
                node.message_queue_size or not node.is_running for node in nodes
            )
            quiet = 0 if working or not app.screen.is_mounted else quiet + 1
            await asyncio.sleep(0)
            if self._awaited and not self._awaited.done():
                await asyncio.wait([self._awaited], timeout=deadline - time.monotonic())
