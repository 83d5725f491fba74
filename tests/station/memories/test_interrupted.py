"""The cable is pulled after one write or another, and the import is run again."""

import asyncio
from contextlib import suppress

import pytest

from backends.core.errors import RigError
from backends.files.backup_file import read_backup
from backends.station.memories.reading import used_channels
from tests.rigs import RADIOS
from tests.station.memories.runs import Run, overhear
from tests.virtual import in_virtual_time, rig

pytestmark = pytest.mark.usefixtures("no_threads")
WRITES = (b"MX", b"MT", b"MW", b"MA0", b"MA2", b"CN", b"CT", b"CI", b"AM", b"MM")


def is_write(data):
    return data.startswith(WRITES) and (len(data) > 8 or data[:2] not in (b"MT", b"MW", b"MA"))


@pytest.mark.parametrize("radio", RADIOS)
@in_virtual_time
async def test_no_twin_is_left_and_either_backup_undoes_it_all(radio, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(
        "Name,Frequency,Mode,TX Tone,RX Tone\nHILL,29.6,FM,123,123\nDALE,29.6,FM,77,77\n"
    )
    async with rig(radio) as (station, _):
        link, first, writes_left = station.session.link, Run(), 0

        def pull_the_cable(data):
            nonlocal writes_left
            if first.undo_path and writes_left > 0 and is_write(data):
                writes_left -= 1
                if not writes_left:
                    asyncio.get_running_loop().call_soon(link.plug, False)

        overhear(station, pull_the_cable)
        before = await used_channels(station)
        whole = await Run().import_(station, path)
        after = await used_channels(station)
        await Run().restore(station, read_backup(whole.undo_path))
        for moment in (1, 2):
            first, writes_left = Run(), moment
            with suppress(RigError):
                await first.import_(station, path)
            assert first.stop_note or moment > 1
            writes_left = 0
            await asyncio.sleep(1)
            link.plug(True)
            await asyncio.sleep(10)
            second = await Run().import_(station, path)
            assert await used_channels(station) == after
            undo = (second if moment % 2 and second.undo_path else first).undo_path
            await Run().restore(station, read_backup(undo))
            assert await used_channels(station) == before
