"""Runs the full screen so that, however it ends, the radio is unkeyed first."""

import os
import signal
import sys
import termios
import threading
import time
from contextlib import suppress
from queue import SimpleQueue

from textual import events

from backends.core.errors import RigError
from backends.files.config import Profile
from keymaps.loader import Keymap
from tui.app import RigApp
from tui.appearance import Appearance
from tui.cli.jobs import END_SIGNALS, GRACE_SECONDS
from tui.cli.messages import Interrupted
from tui.keys import key_name
from tui.runtime import Runtime
from tui.terminal import key_presses


def choose_radio(given: Profile, appearance: Appearance) -> Profile | None:
    from tui.screens.setup import SetupApp

    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # Even under nohup, it ends with its terminal.
    return SetupApp(given, appearance).run(mouse=False)


def _stop_without_the_screen(runtime: Runtime, keymap: Keymap) -> None:
    """The stop key must unkey even while the screen is frozen."""

    async def stop() -> None:
        if runtime.station.session.watchdog.owes_unkey:
            with suppress(RigError):  # The screen gets the key too, and reports on it.
                await runtime.station.run("stop")

    def on_key(event: events.Key) -> None:
        if keymap.bindings.get(key_name(event)) == "stop" and not event.is_printable:
            runtime.submit(stop())

    key_presses.listen(on_key)


def run(runtime: Runtime, keymap: Keymap, appearance: Appearance) -> None:
    app = RigApp(runtime, keymap, appearance)
    terminal_settings = termios.tcgetattr(sys.stdin)
    signals: SimpleQueue[int] = SimpleQueue()
    endings: list[Interrupted] = []

    def wind_up() -> None:
        endings.append(Interrupted(signals.get()))
        runtime.close()
        app.exit_from_any_thread()
        # The screen cannot finish while its terminal is stalled or gone.
        time.sleep(GRACE_SECONDS)
        with suppress(termios.error):
            termios.tcsetattr(sys.stdin, termios.TCSANOW, terminal_settings)
        os._exit(endings[0].exit_code)

    threading.Thread(target=wind_up, name="wind-up", daemon=True).start()
    for number in END_SIGNALS:
        signal.signal(number, lambda number, frame: signals.put(number))
    _stop_without_the_screen(runtime, keymap)
    try:
        # Every mouse movement would cost bytes, and would stop the terminal's own selection.
        app.run(mouse=False)
    finally:
        failure = runtime.close()
    if failure:
        raise failure
    if endings:
        raise endings[0]
    if app.return_code:
        raise RigError("The screen failed. Nothing that rigterm keyed is still transmitting.")
