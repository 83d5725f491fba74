"""The memory of screen and station, before and after a million frames from the radio."""

import asyncio

from benchmarks.figures import Figure, report
from benchmarks.processes import own_megabytes, proportional_megabytes
from benchmarks.rigs import Rig, on_lan, run_paced
from benchmarks.terminal import Terminal, bare_app, with_spectrum

_FRAMES = 1_000_000
_BURST = 1000
_PATIENCE = 10
_SETTLE = 1.0
_FIRST_HZ = 14_000_000
_METER_DOTS = 71
_REPORTS_A_RETUNE = 10
_LIMIT_MEGABYTES = 80


def _report(number: int) -> str:
    """Each changes the state. No frequency comes twice, so a cache without a limit shows."""
    if number % _REPORTS_A_RETUNE:
        return f"SM{number % _METER_DOTS:04}"
    return f"FB{_FIRST_HZ + number // _REPORTS_A_RETUNE:011}"


async def _flood(rig: Rig, terminal: Terminal, numbers: range) -> None:
    """A burst follows each poll. The next poll's answer waits behind it, which sets the pace."""
    for first in numbers[::_BURST]:
        rig.arrivals.clear()
        async with asyncio.timeout(_PATIENCE):
            while not rig.arrivals:
                await asyncio.sleep(0.005)
        rig.device.send(";".join(map(_report, range(first, first + _BURST))))
    # Once this shows, everything before it has been read.
    rig.device.turn_dial(rig.frequency_hz + 1000)
    await terminal.until(lambda: rig.dial in terminal.rows[0])


async def _measure() -> list[Figure]:
    async with bare_app() as terminal:
        await asyncio.sleep(_SETTLE)
        bare = proportional_megabytes(*terminal.pids)
    async with on_lan() as rig, with_spectrum(rig) as terminal:
        await asyncio.sleep(_SETTLE)
        before = proportional_megabytes(*terminal.pids)
        await _flood(rig, terminal, range(_FRAMES // 2))
        halfway = own_megabytes(*terminal.pids)
        await _flood(rig, terminal, range(_FRAMES // 2, _FRAMES))
        after = proportional_megabytes(*terminal.pids)
        growth = own_megabytes(*terminal.pids) - halfway
    if rig.logins > 1:
        raise RuntimeError("The link was lost on the way, and some frames with it.")
    return [
        Figure("PSS of a bare Textual app", bare, "MB"),
        Figure(
            "PSS of screen and station at 120x40 with spectrum",
            before,
            "MB",
            at_most=_LIMIT_MEGABYTES,
        ),
        Figure("The same after a million frames", after, "MB", at_most=_LIMIT_MEGABYTES),
        # Textual's and Rich's caches fill at first. At this limit, 4 bytes a frame would show.
        Figure("Memory growth over the second half of them", growth, "MB", at_most=2),
    ]


def measure() -> list[Figure]:
    return run_paced(_measure())


if __name__ == "__main__":
    report(measure())
