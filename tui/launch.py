"""Runs the full screen, and tells its station how it ended."""

import os
import signal
import sys
import termios
import threading
import time
from contextlib import suppress
from queue import SimpleQueue
from typing import TYPE_CHECKING

from backends.api.client import Client
from backends.api.command import SHUT_DOWN
from backends.api.words import RigError
from keymaps.loader import Keymap
from tui.app import RigApp
from tui.appearance import Appearance
from tui.cli.messages import Interrupted, tell
from tui.signals import END_SIGNALS, GRACE_SECONDS

if TYPE_CHECKING:
    from backends.api.setup import Profile


def choose_radio(given: "Profile", appearance: Appearance) -> "Profile | None":
    from tui.screens.setup import SetupApp

    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # Even under nohup, it ends with its terminal.
    return SetupApp(given, appearance).run(mouse=False)


def run(client: Client, keymap: Keymap, appearance: Appearance) -> None:
    app = RigApp(client, keymap, appearance)
    terminal_settings = termios.tcgetattr(sys.stdin)
    signals: SimpleQueue[int] = SimpleQueue()
    endings: list[Interrupted] = []

    def wind_up() -> None:
        endings.append(Interrupted(signals.get()))
        client.begin_leaving("lost")
        app.exit_from_any_thread()
        # The screen cannot finish while its terminal is stalled or gone.
        time.sleep(GRACE_SECONDS)
        client.route.wait_for_own()
        with suppress(termios.error):
            termios.tcsetattr(sys.stdin, termios.TCSANOW, terminal_settings)
        os._exit(endings[0].exit_code)

    threading.Thread(target=wind_up, name="wind-up", daemon=True).start()
    for number in END_SIGNALS:
        signal.signal(number, lambda number, frame: signals.put(number))
    try:
        # Every mouse movement would cost bytes, and would stop the terminal's own selection.
        app.run(mouse=False)
    finally:
        farewell = client.leave("lost")  # Unless the user has chosen to go.
    if farewell.failure:
        raise farewell.failure
    if endings:
        raise endings[0]
    if app.return_code:
        raise RigError("The screen failed. Nothing that it keyed is still transmitting.")
    if farewell.ending == "shutdown":
        tell(SHUT_DOWN)
    elif app.detached:
        tell("Detached. The same command comes back, and 'rigterm shutdown' ends the station.")
