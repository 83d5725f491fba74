"""Textual's terminal driver, made to survive odd bytes and to notice a closed terminal."""

import codecs
import os
import select
import signal
from collections.abc import Iterable, Iterator

from textual import events
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from backends.core.state import Feed
from tui.cli.jobs import forbid_suspending
from tui.colour_codes import shorten

_TICK = 0.1
_ESCAPE, _PASTE_START, _PASTE_END = "\x1b", "[200~", "[201~"

key_presses: Feed[events.Key] = Feed()
"""Heard on the input thread, which runs on while a stalled terminal freezes the screen."""


class KeyParser(XTermParser):
    """Escape and a key that follow closely are two keys. Textual would make one Alt key of them."""

    _pasting = False

    def feed_apart(self, text: str) -> Iterator[Message]:
        plain, *escaped = text.split(_ESCAPE)
        yield from self._feed_any(plain)
        for number, rest in enumerate(escaped, start=1):
            unfinished = number == len(escaped) and _PASTE_END.startswith(rest)
            if rest.startswith((_PASTE_START, _PASTE_END)):
                self._pasting = rest.startswith(_PASTE_START)
                yield from self.feed(_ESCAPE + rest)
            elif unfinished or (rest[:1] in ("[", "O") and not self._pasting):
                yield from self.feed(_ESCAPE + rest)
            else:
                if not self._pasting:  # Pasted text presses no keys.
                    yield events.Key("escape", _ESCAPE)
                yield from self._feed_any(rest)

    def _feed_any(self, text: str) -> Iterable[Message]:
        return self.feed(text) if text else ()  # To the parser, nothing means the end.


class TolerantDriver(LinuxDriver):
    def write(self, data: str) -> None:
        super().write(shorten(data))

    def start_application_mode(self) -> None:
        super().start_application_mode()  # type: ignore[no-untyped-call]
        forbid_suspending()  # Textual has just allowed it again.

    def run_input_thread(self) -> None:
        parser = KeyParser()
        # A Latin-1 terminal sends bytes that are not UTF-8. They must not cost the next key.
        decode = codecs.getincrementaldecoder("utf-8")(errors="ignore").decode
        while not self.exit_event.is_set():
            if select.select([self.fileno], [], [], _TICK)[0]:
                data = self._read()
                if not data:
                    # End of file may come with no signal, and reading on would spin.
                    os.kill(os.getpid(), signal.SIGHUP)
                    return
                for event in parser.feed_apart(decode(data)):
                    if isinstance(event, events.Key):
                        key_presses.publish(event)
                    self.process_message(event)
            for event in parser.tick():
                self.process_message(event)

    def _read(self) -> bytes:
        try:
            return os.read(self.fileno, 4096)
        except OSError:
            return b""
