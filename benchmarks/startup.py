"""How soon rigterm is of use, beside a bare Textual app and rigctl. The radio is an FT-991."""

import asyncio
import time
from asyncio.subprocess import PIPE
from statistics import median

from benchmarks.figures import Figure, report
from benchmarks.processes import RIGTERM, Command, running
from benchmarks.rigs import Rig, on_serial, run_paced
from benchmarks.terminal import SMALL, bare_app, full_screen

_BAUD = 38_400
_RUNS = 21
_PATIENCE = 30


async def _whole_process(command: Command, expected: str) -> float:
    began = time.monotonic()
    async with running(command, stdout=PIPE) as process:
        printed, _ = await asyncio.wait_for(process.communicate(), _PATIENCE)
        seconds = time.monotonic() - began
    if process.returncode or expected not in printed.decode():
        raise RuntimeError(f"{' '.join(command)} printed {printed!r}, not {expected}.")
    return seconds


async def _each_once(rig: Rig) -> tuple[float, float, float, float]:
    """They take turns, so that a busy moment on the machine slows all of them."""
    async with bare_app() as terminal:
        bare = time.monotonic() - terminal.opened_at
    async with full_screen(rig, SMALL) as terminal:
        screen = time.monotonic() - terminal.opened_at
    rigctl = await _whole_process(["rigctl", *rig.hamlib_options, "f"], str(rig.frequency_hz))
    status = await _whole_process([RIGTERM, "status", *rig.options], rig.dial)
    return bare, screen, rigctl, status


async def _measure() -> list[Figure]:
    async with on_serial("ft991", _BAUD) as rig:
        await _each_once(rig)  # This one compiles the bytecode.
        runs = [await _each_once(rig) for _ in range(_RUNS)]
    bare, screen, rigctl, status = (1000 * median(one) for one in zip(*runs, strict=True))
    return [
        Figure("Start of a bare Textual app", bare, "ms"),
        Figure("Start to a live frequency on screen", screen, "ms"),
        Figure("The same, over the bare app", screen / bare, "×", at_most=1.7),
        Figure("rigctl f, whole process", rigctl, "ms"),
        Figure("rigterm status, whole process", status, "ms"),
        Figure("The same, over rigctl", status / rigctl, "×", at_most=2),
    ]


def measure() -> list[Figure]:
    return run_paced(_measure())


if __name__ == "__main__":
    report(measure())
