"""The full screen: it hands the station's picture to the panes, and keys to the station."""

import asyncio
from contextlib import suppress
from contextvars import copy_context
from typing import Any

from textual import events
from textual.screen import Screen

from backends.api.client import Client
from backends.api.words import RigError, printable
from keymaps.actions import ACTIONS, EVERYWHERE
from keymaps.loader import Keymap
from themes.loader import load_theme, theme_names
from tui.appearance import Appearance
from tui.client_app import ClientApp, Complaint, Result, RunLine
from tui.fast_start import resume_collection
from tui.keys import key_name
from tui.screens.main import MainScreen

_SETTLED_AFTER = 0.3


class RigApp(ClientApp, inherit_bindings=False):
    TITLE = "rigterm"

    def __init__(self, client: Client, keymap: Keymap, appearance: Appearance) -> None:
        super().__init__(client, keymap, appearance)
        self.main = MainScreen()
        self.detached = False
        self._asking = asyncio.Lock()

    def get_default_screen(self) -> Screen[Any]:
        return self.main

    def on_load(self) -> None:
        self._screen_context, self._running_loop = copy_context(), asyncio.get_running_loop()
        client, log = self.client, self.main.transcript
        client.confirm = self._confirm
        client.changes.listen(self._show_picture)
        client.notices.listen(log.add_notice)
        client.transcripts.listen(log.add_transcript)
        client.decoded.listen(log.add_decoded)
        client.instructions.listen(self._obey)
        client.endings.listen(lambda farewell: self.exit())
        client.start()

    def on_mount(self) -> None:
        self.set_interval(1, self._show_picture)
        self.set_timer(_SETTLED_AFTER, resume_collection)

    def _show_picture(self, change: object = None) -> None:
        self.picture = self.client.shown

    def _obey(self, instruction: tuple[Any, ...]) -> None:
        if instruction == ("detach",):
            self.detached = True
            self._leave()

    # Keys

    def glimpse_key(self, event: events.Key) -> None:
        if self.keymap.bindings.get(key_name(event)) == "stop" and not event.is_printable:
            self.client.stop_at_once()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded:
            bound = self.keymap.bindings.get(key_name(event), "")
            # Caught before any screen or widget, so that none can swallow the stop key.
            if bound in EVERYWHERE and not event.is_printable:
                await self.perform(bound)
                return
            if self.screen is self.main:
                if not await self.main.take_key(event, bound):
                    await self.perform(bound)
                return
        await super().on_event(event)

    async def perform(self, bound: str) -> None:
        """Do what a key is bound to: an action, or a colon and a console line."""
        if bound.startswith(":") or bound == "stop":
            self.main.run_line(bound.removeprefix(":"))
        elif line := ACTIONS[bound].line:
            self.attempt(self.client.console.perform(line))
        else:
            for doer in (self, self.main, self.main.spectrum):
                if await self.run_action(bound.replace("-", "_"), doer):
                    break

    # What panes and screens ask for

    def on_run_line(self, message: RunLine) -> None:
        self.main.run_line(message.line)

    def on_result(self, message: Result) -> None:
        self.main.transcript.add_result(message.text)

    def on_complaint(self, message: Complaint) -> None:
        self.main.transcript.add_error(message.text)
        if len(self.screen_stack) > 1:
            self.notify(printable(message.text), severity="error", markup=False)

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

    # Leaving

    def exit_from_any_thread(self) -> None:
        with suppress(RuntimeError, AttributeError):  # It has ended, or has not begun.
            self._running_loop.call_soon_threadsafe(self.exit, context=self._screen_context)

    def _leave(self) -> None:
        self.client.begin_leaving()  # Leaving the screen needs the terminal, which may be stalled.
        self.exit()

    # Actions

    async def action_quit(self) -> None:
        self._leave()

    def action_help(self) -> None:
        from tui.screens.help import HelpScreen

        self.push_screen(HelpScreen())

    def action_palette(self) -> None:
        from tui.screens.palette import Choice, Palette

        async def carry_out(choice: Choice) -> None:
            if choice.kind == "theme":
                self.switch_theme(choice.text)
            elif choice.kind == "typing":
                self.main.pop_until_active()
                self.main.console.enter(choice.text, one_line=True)
            else:
                await self.perform(choice.text)

        if not isinstance(self.screen, Palette):
            self.push_screen(Palette(self, lambda choice: self.call_later(carry_out, choice)))

    def action_settings(self) -> None:
        from tui.screens.settings import SettingsScreen

        self.push_screen(SettingsScreen())

    def action_memories(self) -> None:
        from tui.screens.memories import MemoryScreen

        if layout := self.picture.radio.memories:
            self.push_screen(MemoryScreen(layout))
        else:
            model = self.picture.state.model
            self.post_message(Complaint(f"rigterm cannot edit the memories of the {model}."))

    def action_activity(self) -> None:
        from tui.screens.activity import ActivityScreen

        self.push_screen(ActivityScreen())

    def action_theme_next(self) -> None:
        names = theme_names()
        self.switch_theme(names[(names.index(self.appearance.theme.name) + 1) % len(names)])

    def switch_theme(self, name: str) -> None:
        try:
            self.use_theme(load_theme(name))
        except RigError as error:
            self.post_message(Complaint(str(error)))
