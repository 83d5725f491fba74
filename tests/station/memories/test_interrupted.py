"""The cable is pulled, or stop is pressed, at one moment or another, and the job is run again."""

import asyncio
from contextlib import suppress

import pytest

from backends.core.errors import Refused, RigError
from backends.files.backup_file import read_backup
from backends.station.memories.reading import used_channels
from tests.rigs import RADIOS
from tests.station.memories.runs import Run, overhear, position
from tests.virtual import in_virtual_time, rig

pytestmark = [in_virtual_time, pytest.mark.usefixtures("no_threads")]

WRITES = (b"MX", b"MT", b"MW", b"MA0", b"MA2", b"CN", b"CT", b"CI", b"AM", b"MM")
LIST = "Name,Frequency,Mode,TX Tone,RX Tone\nHILL,29.6,FM,123,123\nDALE,29.6,FM,77,77\n"


def is_write(data):
    return data.startswith(WRITES) and (len(data) > 8 or data[:2] not in (b"MT", b"MW", b"MA"))


@pytest.mark.parametrize("radio", RADIOS)
async def test_no_twin_is_left_and_either_backup_undoes_it_all(radio, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(LIST)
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


@pytest.mark.parametrize("radio", RADIOS)
async def test_stop_leaves_the_radio_where_it_was_and_the_job_can_be_finished(radio, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(LIST)
    async with rig(radio) as (station, _):
        run, frames_left, stops = Run(), 0, []

        def press_stop(data):
            nonlocal frames_left
            frames_left -= bool(run.undo_path)
            if frames_left == 0 and run.undo_path:
                stops.append(asyncio.create_task(station.run("stop")))

        async def stopped_and_finished(job):
            nonlocal run, frames_left
            run, frames_left = Run(), 9
            with pytest.raises(Refused, match="Stopped"):
                await station.jobs.stoppable(job(run))
            await asyncio.gather(*stops)
            assert await position(station) == began
            await job(Run())
            return read_backup(run.undo_path)

        overhear(station, press_stop)
        began, before = await position(station), await used_channels(station)
        undo = await stopped_and_finished(lambda run: run.import_(station, path))
        added = [one for one in await used_channels(station) if one not in before]
        assert [one.name for one in added] == ["HILL", "DALE"]
        await stopped_and_finished(lambda run: run.restore(station, undo))
        assert await used_channels(station) == before
