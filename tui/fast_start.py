"""Spares the interpreter work that a short run does not need."""

import atexit
import gc
import os
import sys
import threading

_LONGEST_START_SECONDS = 5
_nothing_to_free = threading.Event()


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


def skip_teardown() -> None:
    """For a command that has succeeded, and closed all it opened. Freeing its modules takes 5%."""
    _nothing_to_free.set()


@atexit.register  # Early, so that it runs after the others.
def _exit_now() -> None:
    if _nothing_to_free.is_set():
        sys.stdout.flush()
        os._exit(0)
