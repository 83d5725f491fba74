"""The signals that end rigterm, and those that must not suspend it."""

import signal

END_SIGNALS = (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM)
GRACE_SECONDS = 2.0
"""How long last words may wait for a stalled terminal, after a signal."""


def forbid_suspending() -> None:
    """A station in a suspended process has no transmit time-out."""
    for number in (signal.SIGTSTP, signal.SIGTTIN, signal.SIGTTOU):
        signal.signal(number, signal.SIG_IGN)
