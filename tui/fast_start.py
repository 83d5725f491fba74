"""Spares the interpreter work that a short run does not need."""

import atexit
import gc
import os
import sys
import threading
from typing import NoReturn

_LONGEST_START_SECONDS = 5


def pause_collection() -> None:
    """Starting makes many objects and little garbage. Looking for it is a tenth of the time."""
    gc.disable()
    timer = threading.Timer(_LONGEST_START_SECONDS, resume_collection)
    timer.daemon = True
    timer.start()


def resume_collection() -> None:
    """What exists by now mostly stays, so later collections need not look at it."""
    if not gc.isenabled():
        gc.freeze()
        gc.enable()


def exit_without_teardown() -> NoReturn:
    """For a command that has closed all it opened. Freeing each module is 5% of its time."""
    atexit._run_exitfuncs()
    sys.stdout.flush()
    os._exit(0)
