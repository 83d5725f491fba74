"""How long an FT-991 goes on transmitting after the screen that keyed it is killed, or frozen."""

import asyncio
import os
import signal
import time

from benchmarks.figures import Figure, report
from benchmarks.rigs import Rig, on_serial, run_paced
from benchmarks.terminal import SMALL, full_screen

_BAUDS = (4800, 38_400)
_KILLS, _FREEZES = 5, 2
_PATIENCE = 20


async def _until_transmitting(rig: Rig, expected: bool) -> None:
    async with asyncio.timeout(_PATIENCE):
        while rig.device.transmitting != expected:
            await asyncio.sleep(0.001)


async def _carrier_after(number: signal.Signals, baud: int, pause: float) -> float:
    async with (
        on_serial("ft991", baud) as rig,
        full_screen(rig, SMALL, "--allow-tx") as terminal,
    ):
        terminal.press(b":ptt on\r")
        await _until_transmitting(rig, True)
        await asyncio.sleep(pause)
        began = time.monotonic()
        os.kill(terminal.pid, number)
        try:
            await _until_transmitting(rig, False)
            return time.monotonic() - began
        finally:
            if number == signal.SIGSTOP:
                os.kill(terminal.pid, signal.SIGCONT)


async def _worst(number: signal.Signals, runs: int) -> float:
    """The pauses spread the signal over the second between two of the screen's pings."""
    return max([await _carrier_after(number, b, n / runs) for b in _BAUDS for n in range(runs)])


async def _measure() -> list[Figure]:
    killed, frozen = await _worst(signal.SIGKILL, _KILLS), await _worst(signal.SIGSTOP, _FREEZES)
    return [
        Figure("A killed screen, to the end of its carrier", killed, "s", at_most=0.5),
        Figure("A frozen screen, to the end of its carrier", frozen, "s", at_most=6),
    ]


def measure() -> list[Figure]:
    return run_paced(_measure())


if __name__ == "__main__":
    report(measure())
