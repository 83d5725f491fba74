"""What the full screen costs at 80x24 on each radio: with nothing changing, and with a signal."""

import asyncio

from backends.radios.simulation.band import NOISE_FLOOR, Band
from benchmarks.figures import Figure, report
from benchmarks.rigs import on_serial, run_paced
from benchmarks.terminal import SMALL, Terminal, full_screen

_RADIOS = ("ft991", "ts890", "ardv1", "ar5001d")
_BAUD = 38_400
_SECONDS = 5
_SETTLE = 1.5
_STEPS = 20
_STRONGEST_DBM, _WEAKEST_DBM = -45, -105


class FadingSignal(Band):
    """Dead silence, or a signal that fades in steps, each large enough to move the meter."""

    steps_a_second = 0

    def level(self, frequency_hz: float, width_hz: float, now: float) -> float:
        if not self.steps_a_second:
            return NOISE_FLOOR
        step = int(now * self.steps_a_second) % _STEPS
        return _STRONGEST_DBM - (_STRONGEST_DBM - _WEAKEST_DBM) * step / _STEPS


def _meter(terminal: Terminal) -> str:
    """The bar is the first row inside the pane."""
    y = next(y for y, row in enumerate(terminal.rows) if "Meters" in row)
    return terminal.rows[y + 1]


async def _on_radio(name: str) -> list[Figure]:
    band = FadingSignal(transmitters=())
    async with on_serial(name, _BAUD, band) as rig, full_screen(rig, SMALL) as terminal:
        await asyncio.sleep(_SETTLE)
        idle = await terminal.cost(_SECONDS)
        band.steps_a_second = 10
        await asyncio.sleep(_SETTLE / 3)
        moving = await terminal.cost(_SECONDS)
        band.steps_a_second = 40  # Faster than any radio is read, so that every reading shows.
        updates = (await terminal.cost(_SECONDS / 2, lambda: _meter(terminal))).changes_a_second
    return [
        Figure(f"{rig}, nothing changing: output", idle.bytes_a_second, "B/s", at_most=200),
        Figure(f"{rig}, nothing changing: processor", idle.percent_of_a_core, "%", at_most=3),
        Figure(f"{rig}, meter moving: output", moving.bytes_a_second / 1000, "kB/s", at_most=3),
        Figure(f"{rig}, meter moving: processor", moving.percent_of_a_core, "%", at_most=6),
        Figure(f"{rig}, S-meter updates on screen", updates, "/s", at_least=10),
    ]


async def _measure() -> list[Figure]:
    return [figure for name in _RADIOS for figure in await _on_radio(name)]


def measure() -> list[Figure]:
    return run_paced(_measure())


if __name__ == "__main__":
    report(measure())
