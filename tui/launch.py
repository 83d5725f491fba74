"""Runs the full screen so that, however it ends, the radio is unkeyed first."""

import os
import signal
import sys
import termios
import threading
import time
from contextlib import suppress
from types import FrameType

from backends.core.errors import RigError
from backends.station.config import Profile
from keymaps.loader import Keymap
from tui.app import RigApp
from tui.appearance import Appearance
from tui.cli.jobs import END_SIGNALS
from tui.runtime import Runtime

_GRACE_SECONDS = 2.0


def choose_radio(given: Profile, appearance: Appearance) -> Profile | None:
    from tui.screens.setup import SetupApp

    return SetupApp(given, appearance).run(mouse=False)


def run(runtime: Runtime, keymap: Keymap, appearance: Appearance) -> None:
    app = RigApp(runtime, keymap, appearance)
    terminal_settings = termios.tcgetattr(sys.stdin)

    def wind_up(number: int) -> None:
        runtime.close()
        app.exit_from_any_thread()
        # The screen cannot finish while its terminal is stalled or gone.
        time.sleep(_GRACE_SECONDS)
        with suppress(termios.error):
            termios.tcsetattr(sys.stdin, termios.TCSANOW, terminal_settings)
        os._exit(128 + number)

    def on_signal(number: int, frame: FrameType | None) -> None:
        threading.Thread(target=wind_up, args=[number], daemon=True).start()

    for number in END_SIGNALS:
        signal.signal(number, on_signal)
    signal.signal(signal.SIGTSTP, signal.SIG_IGN)
    try:
        # Every mouse movement would cost bytes, and would stop the terminal's own selection.
        app.run(mouse=False)
    finally:
        failure = runtime.close()
    if failure:
        raise failure
    if app.return_code:
        raise RigError("The screen failed, and the radio was left receiving.")
