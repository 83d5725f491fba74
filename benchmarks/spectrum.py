"""What the full screen costs at 120x40 while a TS-890 sends five sweeps a second over the LAN."""

import asyncio
import os
import random
import sys
import tempfile
import termios
import time
from pathlib import Path

from backends.links.hosting import on_loopback
from backends.radios.registry import load_radio
from backends.radios.simulation.band import NOISE_FLOOR, Band
from benchmarks.figures import Figure, report

_SECONDS = 8
_WARM_UP = 3
_ROW_STARTS = [f"\x1b[{row};1H".encode() for row in range(12, 24)]
"""Each moves the cursor to a row of the pane, and some row changes at every sweep."""


class _CrowdedBand(Band):
    """Signals everywhere that never last, so that every row changes at every sweep."""

    def sweep(self, start_hz: float, stop_hz: float, points: int, now: float) -> list[float]:
        pick = random.Random(now)
        return [NOISE_FLOOR + pick.uniform(0, 60 if n % 6 == 0 else 8) for n in range(points)]


def _processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


async def _cost(band: Band, home: str, *options: str) -> tuple[float, float, float]:
    """Kilobytes a second to the terminal, per cent of a core, and sweeps drawn a second."""
    device = load_radio("ts890").simulate(115_200)
    device.band = band
    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (40, 120))
    sent = bytearray()
    loop = asyncio.get_running_loop()
    loop.add_reader(ours, lambda: sent.extend(os.read(ours, 65536)))
    environment = {
        **{f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")},
        "TERM": "xterm-256color",
        "COLORTERM": "truecolor",
        "LANG": "C.UTF-8",
        "RIGTERM_PASSWORD": "admin",
    }
    async with on_loopback(device.connect_lan, 0) as port:
        process = await asyncio.create_subprocess_exec(
            Path(sys.executable).with_name("rigterm"),
            *["--radio", "ts890", "--port", f"kns://127.0.0.1:{port}", "--user", "admin", *options],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            env=environment,
        )
        try:
            async with asyncio.timeout(60):
                while b"Spectrum: span" not in sent:
                    await asyncio.sleep(0.1)
            await asyncio.sleep(_WARM_UP)
            sent.clear()
            began, used = time.monotonic(), _processor_seconds(process.pid)
            await asyncio.sleep(_SECONDS)
            seconds, used = time.monotonic() - began, _processor_seconds(process.pid) - used
            return (
                len(sent) / 1000 / seconds,
                100 * used / seconds,
                max(map(sent.count, _ROW_STARTS)) / seconds,
            )
        finally:
            process.terminate()
            await process.wait()
            loop.remove_reader(ours)
            os.close(ours)
            os.close(theirs)


def measure() -> list[Figure]:
    figures = []
    with tempfile.TemporaryDirectory() as home:
        for name, band in (("usual band", Band()), ("crowded band", _CrowdedBand())):
            output, load, drawn = asyncio.run(_cost(band, home))
            sparing, _, _ = asyncio.run(_cost(band, home, "--low-bandwidth"))
            lead = f"Spectrum at 120x40, {name}"
            figures += [
                Figure(f"{lead}: sweeps drawn", drawn, "/s", at_least=4),
                Figure(f"{lead}: output", output, "kB/s", at_most=60),
                Figure(f"{lead}: processor", load, "%", at_most=20),
                Figure(f"{lead}: output with --low-bandwidth", sparing, "kB/s", at_most=10),
            ]
    return figures


if __name__ == "__main__":
    report(measure())
