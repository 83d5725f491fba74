"""Key to wire beside the last release, whose screen and radio shared one process."""

import asyncio
import random
import subprocess
from contextlib import AsyncExitStack
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.figures import Figure, report
from benchmarks.processes import RIGTERM, ROOT
from benchmarks.rigs import Rig, on_serial, run_paced
from benchmarks.terminal import LARGE, Terminal, full_screen
from benchmarks.tuning import key_to_wire, percentile_95

_RELEASE = "7f32a08"
_SAMPLES = 100
_PAUSE = (0.02, 0.08)


async def _measure(release: str) -> list[Figure]:
    """The two take turns, each on its own TS-890 with the spectrum running."""
    chance = random.Random(1)
    screens: list[tuple[Rig, Terminal]] = []

    async def press(number: int) -> float:
        await asyncio.sleep(chance.uniform(*_PAUSE))
        return await key_to_wire(*screens[number])

    async with AsyncExitStack() as stack:
        for program in ([RIGTERM], ["env", f"PYTHONPATH={release}", RIGTERM]):
            rig = await stack.enter_async_context(on_serial("ts890", 115_200))
            terminal = await stack.enter_async_context(full_screen(rig, LARGE, program=program))
            await terminal.sees("Spectrum: span")
            screens.append((rig, terminal))
        await asyncio.sleep(1)
        now, then = zip(*[(await press(0), await press(1)) for _ in range(_SAMPLES)], strict=True)
    late, was_late = percentile_95(list(now)), percentile_95(list(then))
    return [
        Figure(f"Key to wire at {_RELEASE}, median", 1000 * median(then), "ms"),
        Figure("Key to wire now, median", 1000 * median(now), "ms"),
        Figure(f"Key to wire at {_RELEASE}, 95th percentile", was_late, "ms"),
        Figure("Key to wire now, 95th percentile", late, "ms"),
        Figure(f"The same, over {_RELEASE}", late / was_late, "×", at_most=1.1),
    ]


def measure() -> list[Figure]:
    archive = subprocess.run(["git", "archive", _RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"Skipped: this copy has no commit {_RELEASE}.")
        return []
    with TemporaryDirectory() as release:
        subprocess.run(["tar", "-x", "-C", release], input=archive.stdout, check=True)
        return run_paced(_measure(release))


if __name__ == "__main__":
    report(measure())
