"""Runs a job on the session's thread, while this one does all the printing and asking."""

import asyncio
import errno
import os
import select
import signal
import sys
import threading
from collections import deque
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from types import FrameType
from typing import TypeVar

from backends.core.caller import Confirm, agree, calling
from backends.core.state import RadioState
from backends.station.station import Station
from tui.cli.messages import Interrupted, safe_lines, tell
from tui.runtime import Runtime

T = TypeVar("T")
END_SIGNALS = (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM)
GRACE_SECONDS = 2.0
"""How long last words may wait for a stalled terminal, after a signal."""
_BACKLOG_LIMIT = 10_000
_READER_CHECK_EVERY = 1.0


class Terminal:
    """A job's way to the user. Nothing here blocks the caller, even if nobody reads."""

    def __init__(self) -> None:
        self.chores: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._messages: deque[str] = deque(maxlen=_BACKLOG_LIMIT)
        self._progress = ""

    def print(self, text: str) -> None:
        """A result, for standard output."""
        self._later(lambda: print(safe_lines(text), flush=True))

    def tell(self, text: str) -> None:
        """A message, for standard error."""
        self._messages.append(text)
        self._later(self.tell_the_rest)

    def tell_the_rest(self) -> None:
        while self._messages:
            tell(self._messages.popleft())

    def follow_progress(self, state: RadioState) -> None:
        if state.job != self._progress:
            self._progress = text = state.job
            self._later(lambda: print(f"{text}\x1b[K\r", end="", file=sys.stderr, flush=True))

    async def confirm(self, question: str) -> bool:
        answer: Future[bool] = Future()

        def ask() -> None:
            print(f"{safe_lines(question)} Go on? [y/N] ", end="", file=sys.stderr, flush=True)
            agreed = False
            with suppress(OSError, UnicodeError):  # A job in the background cannot read.
                agreed = sys.stdin.readline().strip().lower() in ("y", "yes")
            if not answer.cancelled():
                answer.set_result(agreed)

        self.chores.put(ask)
        return await asyncio.wrap_future(answer)

    def next_chore(self) -> Callable[[], None] | None:
        """A job with nothing to print must still end when its reader has, as in `watch | head`."""
        reader = select.poll()
        reader.register(sys.stdout, 0)
        while True:
            try:
                return self.chores.get(timeout=_READER_CHECK_EVERY)
            except Empty:
                if any(events & select.POLLERR for _, events in reader.poll(0)):
                    raise BrokenPipeError(errno.EPIPE, "Broken pipe") from None

    def _later(self, chore: Callable[[], None]) -> None:
        if self.chores.qsize() < _BACKLOG_LIMIT:
            self.chores.put(chore)


def forbid_suspending() -> None:
    """A suspended process has no transmit time-out."""
    for number in (signal.SIGTSTP, signal.SIGTTIN, signal.SIGTTOU):
        signal.signal(number, signal.SIG_IGN)


def on_end_signals(handler: Callable[[int, FrameType | None], None] | signal.Handlers) -> None:
    for number in END_SIGNALS:
        # Under nohup, a command is meant to outlive its terminal.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def _interrupt(number: int, frame: FrameType | None) -> None:
    on_end_signals(signal.SIG_IGN)  # Nothing may cut the unkey short.
    raise Interrupted(number)


def run_job(
    runtime: Runtime,
    job: Callable[[Station, Terminal], Awaitable[T]],
    *,
    yes: bool = False,
) -> T:
    """However the job ends, the radio is unkeyed and left as it was found."""
    terminal, station = Terminal(), runtime.station
    confirm: Confirm | None = agree if yes else terminal.confirm if sys.stdin.isatty() else None
    station.store.notices.listen(terminal.tell)
    runtime.take_early_notices()  # There are none yet, and no more need be kept.
    if sys.stderr.isatty():
        station.store.changes.listen(terminal.follow_progress)

    async def run() -> T:
        try:
            with calling(confirm=confirm):
                return await station.stoppable(job(station, terminal))
        finally:
            runtime.begin_close()  # Not left to the main thread, which may be stuck in a print.

    forbid_suspending()
    try:
        try:
            on_end_signals(_interrupt)
            outcome = runtime.submit(run())
            outcome.add_done_callback(lambda _: terminal.chores.put(None))
            while chore := terminal.next_chore():
                chore()
            return outcome.result()
        finally:
            on_end_signals(signal.SIG_IGN)
    finally:
        _leave(runtime, terminal)


def _leave(runtime: Runtime, terminal: Terminal) -> None:
    failure = runtime.close()
    if isinstance(ending := sys.exception(), Interrupted):
        timer = threading.Timer(GRACE_SECONDS, os._exit, [ending.exit_code])
        timer.daemon = True
        timer.start()
    terminal.tell_the_rest()
    if failure:
        raise failure
    if runtime.unkeyed_at_close:
        tell("Unkeyed: rigterm does not leave a radio transmitting, or VOX on.")
