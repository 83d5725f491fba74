"""Backups between the FT-991's two menu layouts. The files were made from simulators."""

from dataclasses import replace
from pathlib import Path

import pytest

from backends.files.backup_file import read_backup
from backends.radios.registry import load_radio
from backends.station.memories.reading import take_backup
from tests.station.memories.runs import Run
from tests.virtual import in_virtual_time

pytestmark = [in_virtual_time, pytest.mark.usefixtures("no_threads")]

FILES = Path(__file__).parent / "files"
WANTED = {
    153: "EX137080;EX139020;EX1101;EX145100;EX1080;",
    154: "EX139080;EX141020;EX1121;EX147100;EX1100;",
}
LEFT_OUT = {
    (153, 154): ["wires-x-dg-id"],
    (154, 153): ["digital-squelch-type", "digital-squelch-code"],
}


def radio_with(menus):
    return load_radio("ft991").simulate(38400, menus=menus)


async def read_back(station, frames):
    answers = [await station.driver.wire.ask(frame[:5]) for frame in frames.split(";")[:-1]]
    return "".join(f"{answer.frame};" for answer in answers)


@pytest.mark.parametrize("target", [153, 154])
@pytest.mark.parametrize("source", [153, 154])
@pytest.mark.parametrize("released", [True, False])
async def test_a_backup_is_restored_by_meaning(connect, released, source, target):
    if released:
        backup = read_backup(FILES / f"ft991-{source}-menus-by-7f32a08.toml")
    else:
        device = radio_with(source)
        device.receive(WANTED[source].encode())
        backup = await take_backup(await connect("ft991", device))
    station = await connect("ft991", radio_with(target))
    backup = replace(backup, channels={}, other_channels_empty=False)
    run = await Run().restore(station, backup)
    assert await read_back(station, WANTED[target]) == WANTED[target]
    left_out = [line.split()[2].rstrip(":") for line in run.lines if line.startswith("Left out")]
    assert left_out == LEFT_OUT.get((source, target), [])
    assert ("corrected" in run.text) == (released and source == 154)
    changed = [line for line in run.lines if line.startswith("Change ") and "→" in line]
    assert len(changed) <= 6, changed
