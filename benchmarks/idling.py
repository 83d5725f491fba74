"""What a TS-890 costs at 80x24, beside a bare Textual app that moves a bar in the same seconds."""

import asyncio
import time
from asyncio.subprocess import DEVNULL
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from itertools import count

from benchmarks.figures import Figure, report
from benchmarks.meters import FadingSignal
from benchmarks.processes import (
    RIGTERM,
    processor_seconds,
    proportional_megabytes,
    running,
)
from benchmarks.rigs import Rig, on_serial, run_paced
from benchmarks.terminal import SMALL, bare_app, full_screen

_BAUD = 115_200
_SECONDS = 20
"""Every poll comes round in this time."""
_SETTLE = 5
_PUSH_EVERY = 0.1


@asynccontextmanager
async def _radio(meter: str) -> AsyncIterator[Rig]:
    """Nobody knows whether a real one repeats a reading that has not changed, so try both."""

    async def repeat() -> None:
        began = time.monotonic()
        for turn in count():
            await asyncio.sleep(began + turn * _PUSH_EVERY - time.monotonic())
            rig.device.report("SM0000")

    band = FadingSignal(transmitters=())
    band.steps_a_second = 10 * (meter == "moving")
    async with on_serial("ts890", _BAUD, band) as rig:
        repeating = asyncio.create_task(repeat()) if meter == "repeated" else None
        yield rig
        if repeating:
            repeating.cancel()


async def _screen(stack: AsyncExitStack, meter: str) -> list[int]:
    rig = await stack.enter_async_context(_radio(meter))
    return (await stack.enter_async_context(full_screen(rig, SMALL))).pids


async def _station(stack: AsyncExitStack, meter: str) -> list[int]:
    rig = await stack.enter_async_context(_radio(meter))
    serve = [RIGTERM, "serve", "--listen", "off", *rig.options]
    process = await stack.enter_async_context(running(serve, stdout=DEVNULL, stderr=DEVNULL))
    async with asyncio.timeout(60):
        while not rig.device.reporting:
            await asyncio.sleep(0.05)
    return [process.pid]


_CASES = (
    ("Screen and station, the same reading pushed", _screen, "repeated", 0.75),
    ("Screen and station, nothing pushed", _screen, "still", 0.75),
    ("Screen and station, meter moving", _screen, "moving", 2.5),
    ("A station alone, the same reading pushed", _station, "repeated", 0.25),
    ("A station alone, nothing pushed", _station, "still", 0.25),
    ("A station alone, meter moving", _station, "moving", 0.25),
)


async def _measure() -> list[Figure]:
    async with AsyncExitStack() as stack:
        groups = [await _CASES[0][1](stack, _CASES[0][2])]
        await asyncio.sleep(1)
        memory = proportional_megabytes(*groups[0])  # Before other copies share its pages.
        groups += [await start(stack, meter) for _, start, meter, _ in _CASES[1:]]
        groups.append((await stack.enter_async_context(bare_app("--moving"))).pids)
        await asyncio.sleep(_SETTLE)
        before = [processor_seconds(*pids) for pids in groups]
        await asyncio.sleep(_SECONDS)
        *used, bare = (processor_seconds(*g) - was for g, was in zip(groups, before, strict=True))
    return [
        Figure("A bare app that moves a bar: processor", 100 * bare / _SECONDS, "%"),
        *(
            Figure(f"{name}, over the bare app", seconds / bare, "×", at_most=target)
            for (name, _, _, target), seconds in zip(_CASES, used, strict=True)
        ),
        Figure("Memory of screen and station (PSS)", memory, "MB", at_most=80),
    ]


if __name__ == "__main__":
    report(run_paced(_measure()))
