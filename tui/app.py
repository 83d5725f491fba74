"""The full screen: it hands the state to the panes, and keys and lines to the station."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from contextvars import copy_context
from typing import Any, TypeVar

from textual import events
from textual.screen import Screen

from backends.core.dialect import Transcript
from backends.core.errors import RigError
from backends.core.state import RadioState
from backends.core.text import printable
from backends.radios.registry import has_memories
from backends.station.station import Station
from keymaps.actions import ACTIONS, EVERYWHERE
from keymaps.loader import Keymap
from themes.loader import load_theme, theme_names
from tui.appearance import Appearance
from tui.base import ThemedApp
from tui.bridge import Bridge
from tui.fast_start import resume_collection
from tui.keys import key_label, key_name
from tui.panes.pane import Pane
from tui.runtime import Runtime
from tui.screens.main import MainScreen

T = TypeVar("T")
_SETTLED_AFTER = 0.3


class RigApp(ThemedApp[None], inherit_bindings=False):
    TITLE = "rigterm"
    bridge: Bridge

    def __init__(self, runtime: Runtime, keymap: Keymap, appearance: Appearance) -> None:
        super().__init__(appearance)
        self.runtime = runtime
        self.station: Station = runtime.station
        self.keymap = keymap
        self.bound_keys = keymap.bindings
        self.stop_key = key_label(keymap.stop_keys[0])
        self.panes: set[Pane] = set()
        self.main = MainScreen()
        self._asking = asyncio.Lock()

    @property
    def state(self) -> RadioState:
        return self.station.state

    def get_default_screen(self) -> Screen[Any]:
        return self.main

    def on_load(self) -> None:
        self._screen_context, self._running_loop = copy_context(), asyncio.get_running_loop()
        self.bridge = Bridge(self.runtime, self._show_state, self._confirm)
        self.runtime.follow()

    def on_mount(self) -> None:
        self.set_interval(1, self._show_state)  # The clock, and the transmit time left.
        self.set_timer(_SETTLED_AFTER, self._finish_starting)

    def _finish_starting(self) -> None:
        _ = self.station.verbs  # Loaded before the first key needs them.
        resume_collection()

    def _show_state(self, signal_only: bool = False) -> None:
        for pane in self.panes:
            if pane.shows_signal or not signal_only:
                pane.redraw()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded:
            bound = self.keymap.bindings.get(key_name(event), "")
            # Caught before any screen or widget, so that none can swallow the stop key.
            if bound in EVERYWHERE and not event.is_printable:
                self.perform(bound)
                return
            if self.screen is self.main:
                await self.main.take_key(event, bound)
                return
        await super().on_event(event)

    def perform(self, bound: str) -> None:
        """Do what a key is bound to: an action, or a colon and a console line."""
        if bound.startswith(":") or bound == "stop":
            self.run_line(bound.removeprefix(":"))
        elif line := ACTIONS[bound].line:
            self.attempt(lambda: self.station.run(line))
        else:
            name = f"do_{bound.replace('-', '_')}"
            doers = (self, self.main, self.main.spectrum)
            next(getattr(doer, name) for doer in doers if hasattr(doer, name))()

    def run_line(self, line: str) -> None:
        """Run a line, and show it in the console with its bytes and its result."""
        log = self.main.transcript
        log.add_line(line)

        verb, arguments = self.station.verb_for(line) or (None, "")
        # The reads with which a verb checks its work would bury what it did.
        show_reads = not arguments or (verb is not None and verb.name in ("get", "raw"))

        def echo(transcript: Transcript) -> None:
            if show_reads or not transcript.is_read or self.station.showing_traffic:
                self.bridge.post(log.add_transcript, transcript)

        self.attempt(lambda: self.station.run(line), log.add_result, echo=echo)

    def attempt(
        self,
        job: Callable[[], Awaitable[T]],
        then: Callable[[T], None] | None = None,
        **caller: Any,
    ) -> "asyncio.Future[T]":
        """Start a job on the session's loop. A refusal is shown, and `then` is not called."""

        def finish(outcome: "asyncio.Future[T]") -> None:
            if outcome.cancelled():
                return
            try:
                result = outcome.result()
            except RigError as error:
                self.complain(str(error))
            except Exception as error:  # One faulty verb must not take the radio's screen away.
                self.complain(f"That failed unexpectedly: {error!r}")
            else:
                if then:
                    then(result)

        outcome = self.bridge.call(job, **caller)
        outcome.add_done_callback(finish)
        return outcome

    def complain(self, text: str) -> None:
        self.main.transcript.add_error(text)
        if self.screen is not self.main:
            self.notify(printable(text), severity="error", markup=False)

    async def _confirm(self, question: str) -> bool:
        from tui.screens.dialogs import Confirmation

        async with self._asking:
            answer: asyncio.Future[bool | None] = asyncio.get_running_loop().create_future()
            dialog = Confirmation(question)
            self.call_later(self.push_screen, dialog, answer.set_result)
            try:
                return bool(await asyncio.shield(answer))
            except asyncio.CancelledError:
                self.call_later(dialog.finish, False)
                raise

    def exit_from_any_thread(self) -> None:
        with suppress(RuntimeError, AttributeError):  # It has ended, or has not begun.
            self._running_loop.call_soon_threadsafe(self.exit, context=self._screen_context)

    def before_crash(self) -> None:
        self.runtime.begin_close()  # Reporting a crash needs the terminal; unkeying cannot wait.

    def do_quit(self) -> None:
        # Leaving the screen needs the terminal too, so the radio is left first.
        self.runtime.begin_close()
        self.exit()

    def do_help(self) -> None:
        from tui.screens.help import HelpScreen

        self.push_screen(HelpScreen())

    def do_palette(self) -> None:
        from tui.screens.palette import Palette

        if not isinstance(self.screen, Palette):
            self.push_screen(Palette(self))

    def do_settings(self) -> None:
        from tui.screens.settings import SettingsScreen

        self.push_screen(SettingsScreen())

    def do_memories(self) -> None:
        from tui.screens.memories import MemoryScreen

        if has_memories(self.state.radio):
            self.push_screen(MemoryScreen())
        else:
            self.complain(f"rigterm cannot edit the memories of the {self.state.model}.")

    def do_activity(self) -> None:
        from tui.screens.activity import ActivityScreen

        self.push_screen(ActivityScreen())

    def do_theme_next(self) -> None:
        names = theme_names()
        self.switch_theme(names[(names.index(self.appearance.theme.name) + 1) % len(names)])

    def switch_theme(self, name: str) -> None:
        try:
            self.use_theme(load_theme(name))
        except RigError as error:
            self.complain(str(error))
