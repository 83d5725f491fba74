import asyncio

import pytest

from backends.core.errors import BadInput, NoLink, Refused
from backends.files.backup_file import read_backup
from backends.files.channel_files import write_channel_file
from backends.station.memories.importing import Start
from backends.station.memories.reading import used_channels
from tests.rigs import RADIOS, eventually
from tests.station.memories.runs import Run, overhear, position
from tests.virtual import in_virtual_time

pytestmark = [in_virtual_time, pytest.mark.usefixtures("no_threads")]

THREE = "Location,Name,Frequency,Mode\n40,A,7.1,AM\n41,B,7.2,AM\n42,C,7.3,AM\n"


@pytest.fixture
def sheet(tmp_path):
    def save(text=THREE):
        (tmp_path / "list.csv").write_text(text)
        return tmp_path / "list.csv"

    return save


async def names_at(station, *locations):
    names = await station.memories.names()
    return [names.get(location) for location in locations]


@pytest.mark.parametrize("radio", RADIOS)
async def test_an_export_brings_back_what_an_import_overwrote(connect, radio, sheet, tmp_path):
    station = await connect(radio)
    original = await used_channels(station)
    write_channel_file(tmp_path / "all.csv", original)
    await station.driver.recall(original[-1].location)
    began = await position(station)

    run = await Run().import_(station, sheet(), Start(original[0].location))
    assert await names_at(station, original[0].location) == ["A"]
    assert read_backup(run.undo_path).channels[original[0].location] == original[0]
    again = await Run().import_(station, sheet(), Start(original[0].location))
    assert again.text.startswith("Nothing to do. Already the same: 3.")

    await Run().import_(station, tmp_path / "all.csv")
    assert await used_channels(station) == original
    assert await position(station) == began


async def test_the_automatic_backup_undoes_an_import(connect, sheet, temporary_folder, home):
    station = await connect("ardv1")
    original = await used_channels(station)
    run = await Run().import_(station, sheet())
    assert f"Automatic backup: {run.undo_path}" in run.lines
    assert run.undo_path.is_relative_to(temporary_folder) and not (home / "data").exists()
    undo = read_backup(run.undo_path)
    assert undo.channels == {40: None, 41: None, 42: None} and not undo.other_channels_empty
    await Run().restore(station, undo)
    assert await used_channels(station) == original


async def test_a_real_radios_backups_go_in_the_data_folder(connect, sheet, home):
    station = await connect("ts890")
    station.session.link.simulated = False
    paths = {(await Run().import_(station, sheet(), Start(at))).undo_path for at in (40, 50)}
    assert paths == set((home / "data/rigterm/backups").iterdir()) and len(paths) == 2


async def test_nothing_changes_if_the_automatic_backup_fails(connect, sheet, home):
    station = await connect("ts890")
    station.session.link.simulated = False
    (home / "data").write_text("A file is in the folder's way.")
    with pytest.raises(Refused, match="nothing was changed"):
        await Run().import_(station, sheet())
    assert await names_at(station, 40) == [None]


async def test_the_preview_and_the_question_own_up_to_what_is_left_out(connect, sheet):
    station, run, questions = await connect("ts890"), Run(), []
    rows = "43,VHF,145.5,FM\n40,TWIN,7.4,AM\n500,FAR,7.5,AM\n44,NAME TOO LONG,7.6,AM\n45,X,?,AM\n"

    async def decline(question):
        questions.append(question)
        return False

    with pytest.raises(Refused, match="Not confirmed"):
        await run.import_(station, sheet(THREE + rows), confirm=decline)
    assert run.lines[0].startswith("Add      channel 40: 7.100.000 A, AM")
    assert [line[:16] for line in run.lines[3:8]] == [f"Left out line {n}:" for n in range(5, 10)]
    assert questions == ["This will add 3 channels in the TS-890, and leave out 5 listed above."]
    assert await names_at(station, 40) == [None] and run.undo_path is None


async def test_a_dry_run_and_an_unanswered_question_write_nothing(connect, sheet):
    station = await connect("ts890")
    assert "Add 3 channels." in (await Run().import_(station, sheet(), dry_run=True)).text
    with pytest.raises(Refused, match="--yes"):
        await Run().import_(station, sheet(), confirm=None)
    assert await names_at(station, 40, 41, 42) == [None] * 3


async def test_a_channel_stored_while_the_question_is_open_is_kept(connect, sheet):
    station = await connect("ts890")

    async def store_and_agree(question):
        await Run().import_(station, sheet("Location,Name,Frequency,Mode\n41,MINE,7.0,CW\n"))
        return True

    with pytest.raises(Refused, match="Channel 41 has changed"):
        await Run().import_(station, sheet(), confirm=store_and_agree)
    assert await names_at(station, 40, 41) == [None, "MINE"]


async def test_rows_without_locations_fill_gaps_once(connect, sheet):
    station = await connect("ar5001d")
    before = await station.memories.names()
    for _ in range(2):
        await Run().import_(station, sheet("Name,Frequency\nONE,145.425\nTWO,145.45\n"))
    after = await station.memories.names()
    assert sorted(after.values()) == sorted([*before.values(), "ONE", "TWO"])
    assert before.items() <= after.items()


async def test_rows_are_renumbered_across_banks_and_not_past_the_end(connect, sheet):
    station = await connect("ardv1")
    await Run().import_(station, sheet(), Start(bank=20))
    await Run().import_(station, sheet(), Start(2049))
    assert await names_at(station, 2000, 2001, 2002, 2049, 2100, 2101) == [*"ABCABC"]
    run = await Run().import_(station, sheet(), Start(3948), dry_run=True)
    assert "Left out line 4: 7.300.000 C: The radio has no more locations." in run.lines


@pytest.mark.parametrize(
    ("text", "start", "complaint"),
    [
        (THREE, Start(bank=1), "no banks"),
        (THREE, Start(120), "from 0 to 119"),
        ("Name,Frequency\nUHF,433.5\n", Start(), "can hold no row"),
    ],
)
async def test_an_import_that_cannot_work_is_bad_input(connect, sheet, text, start, complaint):
    with pytest.raises(BadInput, match=complaint):
        await Run().import_(await connect("ts890"), sheet(text), start)


@pytest.mark.parametrize("cause", [NoLink, asyncio.CancelledError])
async def test_an_interrupted_import_says_where_and_finishes_next_time(connect, sheet, cause):
    station, run = await connect("ts890"), Run()
    link, job = station.session.link, asyncio.create_task(run.import_(station, sheet()))

    def interrupt(data):
        if run.undo_path and data == b"MA0041;" and not job.done():
            link.plug(False) if cause is NoLink else job.cancel()

    overhear(station, interrupt)
    with pytest.raises(cause):
        await job
    assert run.stop_note.startswith("Stopped at channel 41, with 1 of 3 changes made.")
    assert str(run.undo_path) in run.stop_note
    link.plug(True)
    await eventually(lambda: station.state.live)
    assert "Add 2 channels. Already the same: 1." in (await Run().import_(station, sheet())).text
    assert await names_at(station, 40, 41, 42) == [*"ABC"]
