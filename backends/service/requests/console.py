"""Lines that a user types."""

from collections.abc import Awaitable, Sequence
from contextlib import suppress

from backends.core.caller import calling
from backends.core.errors import NoLink, RigError
from backends.core.state import LinkState
from backends.core.transcript import Transcript
from backends.service.requests import Asker
from backends.station.console.lines import check_line, run_line, verb_for


async def run(asker: Asker, line: str) -> str:
    verb, arguments = verb_for(asker.station, line) or (None, "")
    # The reads with which a verb checks its work would bury what it did.
    show_reads = not arguments or (verb is not None and verb.name in ("get", "raw"))

    def show(transcript: Transcript) -> None:
        if show_reads or not transcript.is_read or asker.operator.showing_traffic:
            asker.outbox.offer("transcript", transcript)

    with calling(echo=show):
        return await run_line(asker.station, line)


async def perform(asker: Asker, line: str) -> str:
    return await run_line(asker.station, line, aliases=False)


def send(asker: Asker, lines: Sequence[str], more: bool = False) -> Awaitable[None]:
    """The unkey is not left to the client, which may be stuck in printing a result."""

    async def run_and_release() -> None:
        goes_on = False
        try:
            await asker.station.jobs.stoppable(_run_all(asker, lines))
            goes_on = more
        finally:
            if not goes_on:
                with suppress(RigError):  # It is tried again as the client leaves, and told then.
                    await asker.release()
        if not more:
            await asker.station.await_on_call()

    return run_and_release()


async def _run_all(asker: Asker, lines: Sequence[str]) -> None:
    station = asker.station
    check_line(station, lines[0])
    try:
        await station.session.connect()
    except NoLink:
        # A sleeping radio is silent, and the line may be the one that wakes it.
        if station.state.link is LinkState.DISCONNECTED:
            raise
    for line in lines:
        if result := await run_line(station, line):
            asker.print(result)


def assist(asker: Asker, line: str, cursor: int) -> object:
    from backends.api.records import Assist
    from backends.station.console.assist import completions, hint

    return Assist(hint(asker.station, line, cursor), completions(asker.station, line))


async def move_digit(asker: Asker, places: int) -> None:
    station = asker.station
    dial, step = station.dial, station.state.tuning_step_hz
    place = len(str(step)) - 1
    # From a step such as 12.5 kHz, the first move right goes to its own digit.
    place += places if step == 10**place or places > 0 else 0
    highest = len(str(dial.ranges[-1][1])) - 1
    size = max(dial.resolution_hz, 10 ** min(max(place, 0), highest))
    station.store.update(dial_step_hz=size)
