"""A radio together with what its user types: verbs, aliases and raw lines."""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Mapping, Sequence
from contextlib import asynccontextmanager, contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from backends.core.caller import calling, current_caller
from backends.core.dial import Dial
from backends.core.dialect import Reply
from backends.core.driver import Driver
from backends.core.errors import BadInput, NoLink, Refused, did_you_mean
from backends.core.frequency import looks_like_frequency
from backends.core.session import Session
from backends.core.spaces import plain_spaces
from backends.core.state import RadioState
from backends.core.text import mask_secrets, printable
from backends.core.typed import LINE_LIMIT
from backends.files.limits import Limits
from backends.radios.registry import has_emitter, load_emitter, load_memories
from backends.station.operator import Operator

if TYPE_CHECKING:
    from backends.core.memories import Memories
    from backends.station.activity.recorder import Recorder
    from backends.station.audio import Sound
    from backends.station.memories.editor import ChannelEditor
    from backends.station.scans import Scans
    from backends.station.spectrum import Spectrum
    from backends.station.verbs import Verb

T = TypeVar("T")
_ALIAS_LINES_LIMIT = 200
_USUAL_LIMITS = Limits()


class Station:
    """Everything here runs on the session's loop."""

    def __init__(
        self,
        session: Session,
        aliases: Mapping[str, Sequence[str]] | None = None,
        limits: Limits | None = _USUAL_LIMITS,
    ) -> None:
        """`aliases` and `limits` are for callers that are no client's."""
        self.session = session
        self.driver: Driver = session.driver
        self.store = session.store
        self.lasting = session.follow
        """False in a one-shot command, with which scans and their holds end."""
        self._usual_operator = Operator(aliases=aliases or {}, limits=limits)
        self.band_memory: dict[str, tuple[int, str]] = {}
        self.on_close: list[Callable[[], Awaitable[None]]] = []
        """Run, latest first, while the radio is still connected."""
        self._running: set[asyncio.Task[Any]] = set()
        self._stop_awaiting_unlock = self.store.changes.listen(self._apply_limits)

    @property
    def state(self) -> RadioState:
        return self.session.state

    @property
    def dial(self) -> Dial:
        can = self.driver.abilities
        return Dial(self.state.model, can.ranges, can.resolution_hz, can.modes)

    @property
    def operator(self) -> Operator:
        permit = current_caller().permit
        return permit if isinstance(permit, Operator) else self._usual_operator

    @property
    def aliases(self) -> Mapping[str, Sequence[str]]:
        return self.operator.aliases

    @property
    def has_work(self) -> bool:
        """Whether it is doing something that is worth going on with when nobody watches."""
        return self.state.scan is not None or self.state.sharers is not None

    def follow(self) -> None:
        """Connect, keep the state fresh and log calls, from now on."""
        self.activity.start()
        self.session.start_following()
        self.session.start()

    # These are made, and imported, only when wanted: start-up time counts on a Pi.

    def _apply_limits(self, state: RadioState) -> None:
        if state.tx_locked or not state.live:
            return
        self._stop_awaiting_unlock()
        if self._usual_operator.limits and has_emitter(state.radio):
            from backends.station.limits.warden import Warden

            warden = Warden(self.session, load_emitter(self.driver), self._present_limits)
            self.on_close.append(warden.close)

    def _present_limits(self) -> Limits:
        return self.operator.limits or _USUAL_LIMITS

    @cached_property
    def verbs(self) -> Mapping[str, "Verb"]:
        from backends.station.verbs import VERBS

        return VERBS

    @cached_property
    def scans(self) -> "Scans":
        from backends.station.scans import Scans

        return Scans(self)

    @cached_property
    def activity(self) -> "Recorder":
        from backends.station.activity.recorder import Recorder

        return Recorder(self)

    @cached_property
    def spectrum(self) -> "Spectrum":
        from backends.station.spectrum import Spectrum

        return Spectrum(self)

    @cached_property
    def sound(self) -> "Sound":
        from backends.station.audio import Sound

        sound = Sound(self.session)
        self.on_close.append(sound.close)
        return sound

    @cached_property
    def memories(self) -> "Memories":
        return load_memories(self.driver)

    @cached_property
    def channels(self) -> "ChannelEditor":
        from backends.station.memories.editor import ChannelEditor

        return ChannelEditor(self)

    @property
    def editor(self) -> "ChannelEditor | None":
        """`channels`, if anyone has used it."""
        return vars(self).get("channels")

    async def run(self, line: str, *, aliases: bool = True) -> str:
        """Carry out a console line, and return what to tell the user."""
        lines = self._run_lines(self._expand(line) if aliases else [line])
        return await (lines if asyncio.current_task() in self._running else self.stoppable(lines))

    async def stoppable(self, job: Awaitable[T]) -> T:
        """Run a job that the stop key ends."""
        task = asyncio.ensure_future(job)
        self._running.add(task)
        try:
            return await task
        except asyncio.CancelledError:
            caller = asyncio.current_task()
            if caller and caller.cancelling():
                raise
            raise Refused("Stopped.") from None
        finally:
            self._running.discard(task)

    def cancel_jobs(self) -> list[asyncio.Task[Any]]:
        """Cancel every running job but the caller's own."""
        jobs = [task for task in self._running if task is not asyncio.current_task()]
        for task in jobs:
            if not task.cancelling():  # A second cancellation would cut its clean-up short.
                task.cancel()
        return jobs

    async def close(self) -> None:
        """Unkey first; then let jobs put back what they changed; then leave."""
        self.session.guard.lock_all()
        jobs = self.cancel_jobs()
        try:
            await self.session.unkey_if_owed()
        finally:
            if jobs:
                await asyncio.wait(jobs, timeout=5)
            try:
                for finish in reversed(self.on_close):
                    await finish()
            finally:
                await self.session.close()

    def check(self, line: str) -> None:
        """Refuse a line that is neither a verb nor a command, with no need of a radio."""
        for one in self._expand(line):
            if self.verb_for(one) is None:
                self._frames(one)

    def hint(self, line: str, cursor: int) -> str:
        from backends.station.verbs import assist

        return assist.hint(self, line, cursor)

    def completions(self, line: str) -> list[str]:
        from backends.station.verbs import assist

        return assist.completions(self, line)

    def verb_for(self, line: str) -> "tuple[Verb, str] | None":
        """The verb that a line starts with, and the rest of the line."""
        word, _, rest = line.strip().partition(" ")
        verb = self.verbs.get(word.lower())
        # Verbs are lower case, so NR is the radio's command even though nr is a verb.
        if verb and not (word.isupper() and self.session.wire.catalog.recognise(line.strip())):
            return verb, rest.strip()
        return (self.verbs["freq"], line) if looks_like_frequency(line) else None

    async def _run_lines(self, lines: Sequence[str]) -> str:
        results = []
        for line in lines:
            with calling(started=time.monotonic()):
                results.append(await self._run_line(line))
        return "\n".join(filter(None, results))

    async def _run_line(self, line: str) -> str:
        found = self.verb_for(line)
        if found is None:
            return await self.send_raw(self._frames(line))
        verb, rest = found
        if verb.needs_link and not self.state.live:
            raise NoLink(self.state.why_not_live)
        return await verb.run(self, rest)

    async def send_raw(self, frames: Sequence[str]) -> str:
        try:
            replies = await self.session.wire.send_all(frames)
        finally:
            self.session.poller.hurry()
        return "" if current_caller().echo else "\n".join(map(self._explain, replies)).strip()

    def _explain(self, reply: Reply) -> str:
        meanings = {message.frame: self.driver.explain(message) for message in reply.messages}
        end = self.session.exchanger.dialect.terminator.strip()
        lines = (f"{mask_secrets(line)}{end}  {meanings.get(line, '')}" for line in reply.lines)
        return "\n".join(printable(line.rstrip()) for line in lines)

    def _expand(self, line: str) -> list[str]:
        if len(line) > LINE_LIMIT:
            raise BadInput(f"A line may have {LINE_LIMIT} characters at most.")
        waiting = [line.rstrip("\r\n")]
        lines: list[str] = []
        for _ in range(_ALIAS_LINES_LIMIT):
            if not waiting:
                return lines
            one = plain_spaces(waiting.pop(0))
            if one.strip().lower() in self.aliases:
                waiting[:0] = self.aliases[one.strip().lower()]
            elif one.strip(" "):
                lines.append(one)
        raise BadInput(
            f"The alias {line.strip()!r} calls itself, or is too long. Mend config.toml."
        )

    def _frames(self, line: str) -> list[str]:
        catalog, dialect = self.session.wire.catalog, self.session.exchanger.dialect
        frames = dialect.split(line, catalog)
        if not frames:
            raise BadInput("The line has no command in it.")
        word = line.split(" ")[0]
        known = [catalog.recognise(frame) or catalog.recognise(frame.rstrip()) for frame in frames]
        if known[0] is None and (catalog.closest(frames[0])[0] is None or self._is_a_word(word)):
            near = did_you_mean(word.lower(), [*self.verbs, *self.aliases])
            raise BadInput(
                f"{mask_secrets(word)[:40]!r} is neither a verb nor a command of the "
                f"{self.state.model}.{near} 'help' lists the verbs; 'raw TEXT' sends it anyway."
            )
        return [(m or catalog.parse(frame)).frame for m, frame in zip(known, frames, strict=True)]

    @staticmethod
    def _is_a_word(word: str) -> bool:
        """`frq` starts like the command FR, yet is surely a mistyped verb."""
        return word.isalpha() and word.islower() and len(word) > 2

    @contextmanager
    def progress(self) -> Iterator[Callable[[str], None]]:
        """Yields the function that says how far a long job is."""
        try:
            yield lambda text: self.store.update(job=text)
        finally:
            self.store.update(job="")

    @asynccontextmanager
    async def waiting(self, what: str) -> AsyncIterator[None]:
        """Count the seconds of a job that gives no sign of how far it is."""

        async def count(report: Callable[[str], None]) -> None:
            for seconds in range(3600):
                report(f"{what}: {seconds} s")
                await asyncio.sleep(1)

        with self.progress() as report:
            counter = asyncio.create_task(count(report))
            try:
                yield
            finally:
                counter.cancel()
