"""How closely one radio follows another's dial, with a station process for each."""

import asyncio
import random
import time
from contextlib import AsyncExitStack
from pathlib import Path
from subprocess import DEVNULL
from tempfile import TemporaryDirectory

from benchmarks.figures import Figure, report
from benchmarks.processes import RIGTERM, environment
from benchmarks.rigs import Rig, on_serial, run_paced

_SAMPLES, _STEP_HZ, _START_HZ = 30, 1000, 14_100_000
_PAUSE = (0.05, 0.15)
"""At random, so that the samples keep no step with the polls."""
_PATIENCE = 20.0
_PAIRS = (
    (("ft991", 38_400), ("ar5001d", 115_200)),
    (("ft991", 4800), ("ardv1", 115_200)),
    (("ts890", 115_200), ("ft991", 38_400)),
    (("ar5001d", 115_200), ("ts890", 115_200)),
)


async def _delay(leader: Rig, follower: Rig, frequency_hz: int) -> float:
    turned = time.monotonic()
    leader.device.turn_dial(frequency_hz)
    async with asyncio.timeout(_PATIENCE):
        while follower.frequency_hz != frequency_hz:
            await asyncio.sleep(0.001)
    return time.monotonic() - turned


def _profile(name: str, rig: Rig) -> str:
    assert rig.serial
    lines = f'radio = "{rig.radio.name}"', f'port = "{rig.port}"', f"baud = {rig.serial.baud}"
    return "\n".join([f"[profiles.{name}]", *lines, ""])


async def _pair(leading: tuple[str, int], following: tuple[str, int]) -> Figure:
    async with AsyncExitStack() as stack:
        leader = await stack.enter_async_context(on_serial(*leading))
        follower = await stack.enter_async_context(on_serial(*following))
        home = stack.enter_context(TemporaryDirectory())
        (folder := Path(home, "rigterm")).mkdir()
        (folder / "config.toml").write_text(_profile("a", leader) + _profile("b", follower))

        async def start(*arguments: str) -> asyncio.subprocess.Process:
            return await asyncio.create_subprocess_exec(
                RIGTERM, *arguments, env=environment(home), stdout=DEVNULL, stderr=DEVNULL
            )

        for name in "ab":
            station = await start("serve", "--profile", name, "--listen", "off")
            stack.push_async_callback(station.wait)
            stack.callback(station.terminate)
        async with asyncio.timeout(_PATIENCE):
            while not (leader.arrivals and follower.arrivals):
                await asyncio.sleep(0.1)
        await (await start("send", "--profile", "b", "follow a")).wait()
        await _delay(leader, follower, _START_HZ)
        await asyncio.sleep(3)
        chance, delays = random.Random(1), []
        for step in range(1, _SAMPLES + 1):
            await asyncio.sleep(chance.uniform(*_PAUSE))
            delays.append(await _delay(leader, follower, _START_HZ + step * _STEP_HZ))
    name = f"{follower} after {leader}, worst of {_SAMPLES}"
    return Figure(name, 1000 * max(delays), "ms", at_most=200)


async def _measure() -> list[Figure]:
    return [await _pair(*pair) for pair in _PAIRS]


if __name__ == "__main__":
    report(run_paced(_measure()))
