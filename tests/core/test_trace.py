"""`--trace`, and the replay of every trace in tests/traces."""

import asyncio
import os
from pathlib import Path

import pytest

from backends.core.errors import BadInput
from backends.files.trace_file import read_trace
from backends.station.manual.explaining import replay
from tests.rigs import new_station, rigterm, run_agreeing, scripted
from tests.tracing import Trace
from tests.virtual import in_virtual_time, rig

TRACES = sorted((Path(__file__).parents[1] / "traces").glob("*.jsonl"))


def assert_replays(path):
    for run in replay(path):
        assert run.frames and not run.unknown
        assert run.recorded_state, "The run has no last line with its state."
        # These two come from the greeting, and a replay greets nothing.
        expected = {k: v for k, v in run.recorded_state.items() if k not in ("link", "model")}
        replayed = run.session.state.summary()
        assert {key: replayed[key] for key in expected} == expected


@pytest.mark.parametrize("path", TRACES, ids=lambda path: path.name)
def test_a_kept_trace_fits_the_tables_and_ends_in_its_recorded_state(path):
    assert_replays(path)


def test_a_trace_made_by_the_program_replays_and_a_changed_one_does_not(tmp_path):
    path = tmp_path / "trace.jsonl"
    rigterm("send", "--radio", "ts890", "--port", "sim", "--trace", path, "7.03", check=True)
    assert "FA00007030000;FA;" in [record.get("sent") for record in read_trace(path)]
    assert_replays(path)
    path.write_text(path.read_text().replace("FA00007030000;", "FA0007030000;"))
    done = rigterm("replay", path)
    assert done.returncode == 1 and "not as in the table: FA0007030000" in done.stdout


@in_virtual_time
async def test_passwords_are_masked_in_both_directions(tmp_path):
    change = "##KN105060506adminsecretadminhidden"
    async with rig("ts890", scripted("ts890")) as (station, device):
        station.session.link.lan = True
        trace = Trace(tmp_path / "trace", station.session)
        device.expect((f"{change};", "##KN110506adminhidden;"))
        await run_agreeing(station, change)
        trace.close()
    text = (tmp_path / "trace").read_text()
    assert text.count("##KN1***;") == 2 and "secret" not in text and "hidden" not in text


@in_virtual_time
async def test_an_unfinished_frame_is_kept_apart_from_the_next(tmp_path):
    station = new_station("ft991", device := scripted("ft991"))
    trace = Trace(tmp_path / "trace", station.session)
    device.expect(("FA;", "FA0142"), ("FA;", "FA014220000;"))
    await station.session.connect()
    await station.run("FA")
    await station.close()
    trace.close()
    assert "FA0142" in [record.get("dropped") for record in read_trace(tmp_path / "trace")]
    assert_replays(tmp_path / "trace")


def test_a_trace_cut_short_is_read_and_appended_to(tmp_path):
    path = tmp_path / "trace"
    path.write_bytes(TRACES[0].read_bytes() + b'{"t": 9.1, "rece')
    before = list(read_trace(path))
    Trace(path, new_station("ft991").session).close()
    assert list(read_trace(path))[:-2] == before == list(read_trace(TRACES[0]))


def test_a_file_that_is_not_a_trace_is_neither_written_nor_replayed(tmp_path):
    path = tmp_path / "config.toml"
    path.write_text("version = 1\n")
    with pytest.raises(BadInput, match="is not a trace"):
        Trace(path, new_station("ft991").session)
    with pytest.raises(BadInput, match="line 1"):
        list(replay(path))
    assert path.read_text() == "version = 1\n"


@in_virtual_time
async def test_a_trace_that_nobody_reads_is_given_up_and_does_not_delay_an_unkey(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    async with rig("ft991", allow_tx=True, tx_timeout=1) as (station, device):
        trace = Trace(pipe, station.session)
        await station.run("ptt on")
        for _ in range(25_000):
            station.session.exchanger.received.publish(b"RM0012;")
        await asyncio.sleep(1.1)
        assert not device.transmitting
        assert station.notices[0] == "The trace has stopped: the file is not taking data."
        os.close(reader)
        trace.close()


def test_a_trace_with_nothing_to_replay_is_an_error(tmp_path):
    Trace(tmp_path / "trace", new_station("ft991").session).close()
    done = rigterm("replay", tmp_path / "trace")
    assert done.returncode == 2 and "nothing to replay" in done.stderr
