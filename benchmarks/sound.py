"""From a source of sound to the standard output of `rigterm audio --wav`."""

import asyncio
import os
import time
from array import array
from asyncio.subprocess import DEVNULL, PIPE
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.figures import Figure, report
from benchmarks.processes import RIGTERM, running
from benchmarks.rigs import on_serial, run_paced
from benchmarks.sound_server import SoundServer

_BLOCK_SECONDS, _BLOCK_SAMPLES = 0.02, 320
_CLICKS, _BLOCKS_APART, _BLOCKS_TO_SETTLE = 20, 25, 100
_LOUD = 20000
_WAV_HEADER = 44


async def _click(write: Callable[[bytes], object], times: list[float]) -> None:
    """A block is written as it ends, as a card would give it. A click is timed from its start."""
    began = time.monotonic()
    for number in range(_BLOCKS_TO_SETTLE + (_CLICKS + 2) * _BLOCKS_APART):
        await asyncio.sleep(began + number * _BLOCK_SECONDS - time.monotonic())
        is_due = number >= _BLOCKS_TO_SETTLE and not number % _BLOCKS_APART
        if is_click := is_due and len(times) < _CLICKS:
            times.append(time.monotonic() - _BLOCK_SECONDS)
        write(array("h", [_LOUD * is_click] * _BLOCK_SAMPLES).tobytes())


async def _hear(output: asyncio.StreamReader, times: list[float]) -> None:
    was_loud = False
    while len(times) < _CLICKS:
        is_loud = max(array("h", await output.readexactly(_BLOCK_SAMPLES // 2))) > _LOUD / 2
        if is_loud and not was_loud:
            times.append(time.monotonic())
        was_loud = is_loud


async def _delays(
    name: str, output: asyncio.StreamReader, write: Callable[[bytes], object]
) -> list[Figure]:
    made: list[float] = []
    heard: list[float] = []
    async with asyncio.timeout(30):
        await asyncio.gather(_click(write, made), _hear(output, heard))
    taken = [1000 * (end - start) for start, end in zip(made, heard, strict=True)]
    return [
        Figure(f"{name} to standard output, median", median(taken), "ms", at_most=150),
        Figure(f"{name} to standard output, worst of {_CLICKS}", max(taken), "ms"),
    ]


async def _through(
    name: str, source: str, write: Callable[[bytes], object], server: SoundServer
) -> list[Figure]:
    settings = [f"{key}={value}" for key, value in server.environment.items()]
    async with on_serial("ft991", 38400) as rig:
        command = ["env", *settings, RIGTERM, "audio", "--wav", *rig.options, "--audio", source]
        async with running(command, stdout=PIPE, stdin=DEVNULL) as listener:
            assert listener.stdout
            await listener.stdout.readexactly(_WAV_HEADER)
            return await _delays(name, listener.stdout, write)


async def _measure(folder: Path, server: SoundServer) -> list[Figure]:
    os.mkfifo(path := folder / "fifo")
    with path.open("r+b", buffering=0) as fifo:
        figures = await _through("A FIFO", f"pipe:{path}", fifo.write, server)
    async with running(server.player(), stdin=PIPE) as player:
        assert player.stdin
        name = "pacat, a null sink and arecord"
        return figures + await _through(name, server.RADIO, player.stdin.write, server)


def measure() -> list[Figure]:
    with TemporaryDirectory() as folder:
        server = SoundServer(Path(folder))
        server.start()
        try:
            return run_paced(_measure(Path(folder), server))
        finally:
            server.stop()


if __name__ == "__main__":
    report(measure())
