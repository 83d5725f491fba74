"""The 154-item menu, the channels above 117, and keys that take their time."""

import asyncio

import pytest

from backends.core.errors import BadInput, Locked, Unsupported
from backends.radios.ft991.simulator.memories import Channel as Slot
from backends.radios.ft991.simulator.tuning import Mode, Source, Tuning
from backends.radios.registry import load_radio
from backends.station import doctor
from backends.station.manual import explaining
from backends.station.memories.reading import take_backup, used_channels
from tests.rigs import run_agreeing, scripted
from tests.virtual import in_virtual_time, rig

RADIO = load_radio("ft991")
OF_154 = {"EX153": "EX15314550000;", "EX089": "EX089001;", "EX141": "EX141050;", "EX151": "EX1510;"}
OF_153 = {"EX153": "EX153000;", "EX089": "EX0890;", "EX141": "EX1411;", "EX151": "EX15114550000;"}


def simulated(**options):
    return RADIO.simulate(38400, **options)


@pytest.mark.parametrize(
    ("line", "frame"),
    [
        ("set ssb-transmit-passband 100-2900", "EX1121;"),
        ("set max-power-144-mhz 50", "EX141050;"),
        ("set 139 40", "EX139040;"),
        ("set digital-squelch-code 17", "EX089017;"),
        ("raw EX1081", "EX1081;"),
    ],
)
@in_virtual_time
async def test_the_154_menus_go_by_their_own_numbers(line, frame):
    async with rig("ft991", scripted("ft991", **OF_154)) as (station, radio):
        radio.expect((frame, ""), (f"{frame[:5]};", frame))
        await station.run(line)
        assert radio.heard == [frame, f"{frame[:5]};"]


@pytest.mark.parametrize("line", ["raw EX1101", "EX0982;", "set ssb-ptt-select rts", "set 110 dtr"])
@in_virtual_time
async def test_the_154_menus_are_guarded_by_their_own_numbers(line):
    async with rig("ft991", scripted("ft991", **OF_154)) as (station, radio):
        with pytest.raises(Locked):
            await station.run(line)
        assert radio.heard == []


@pytest.mark.parametrize("fault", ["?;", "", "?;{}", "EX15314550;"])
@pytest.mark.parametrize(("answers", "layout"), [(OF_153, "153-item"), (OF_154, "154-item")])
@in_virtual_time
async def test_one_bad_answer_does_not_hide_the_layout(answers, layout, fault):
    radio = scripted("ft991", **answers)
    radio.expect(("EX153;", fault.format(answers["EX153"])))
    async with rig("ft991", radio) as (station, _):
        assert station.driver.wire.catalog.layout == layout


@in_virtual_time
async def test_an_unknown_layout_is_refused_until_the_radio_shows_it():
    radio = scripted("ft991", EX153="?;", EX089="EX089001;", EX036="EX03600;")
    async with rig("ft991", radio, follow=True) as (station, _):
        assert await station.run("get 036") == "off"
        for line in ("set max-power-hf 50", "get 110", "EX1101;"):
            with pytest.raises(BadInput, match="has not shown which"):
                await station.run(line)
        for line in ("raw EX1101", "raw EX1081"):
            with pytest.raises(Locked):
                await run_agreeing(station, line)
        assert {frame for frame in radio.heard if frame.startswith("EX")} <= {"EX036;", "EX153;"}
        radio.standing |= {"EX153;": OF_154["EX153"], "EX110;": "EX1100;"}
        await asyncio.sleep(30)
        assert await station.run("get ssb-ptt-select") == "DAKY"
        with pytest.raises(Unsupported, match="154-item menu does not have it"):
            await station.run("get wires-x-dg-id")


@in_virtual_time
async def test_doctor_checks_the_layout_that_the_radio_has():
    async with rig("ft991", simulated(menus=154, five_mhz=True)) as (station, radio):
        await station.run("channel 126")
        said = []
        await doctor._check_reads(station.session, said.append)
        assert len(said) == 1 and "not as" not in said[0] and "EX154" in radio.heard


@pytest.mark.parametrize(
    ("frame", "text"),
    [
        (
            "EX1101;",
            "SSB transmit passband (Hz): 100-2900. In the 154-item menu: SSB PTT select: RTS",
        ),
        ("EX1541;", "WIRES-X search order: activity (in the 154-item menu)"),
        ("EX0601;", "PC keying: DAKY"),
    ],
)
@pytest.mark.parametrize("sent", [True, False])
def test_explain_gives_each_layouts_meaning(frame, text, sent):
    assert [one.text for one in explaining.explain(RADIO, frame, sent=sent)] == [text]


@pytest.mark.parametrize("name_read", ["?;", "MT126005373000+000000310000            ;"])
@in_virtual_time
async def test_channel_126_is_only_read(name_read):
    standing = {"IF": "IF126005373000+000000310000;", "MT126": name_read, "BI": "BI1;"}
    radio = scripted("ft991", EX015="EX015000;", EX018="EX0180;", KY6="", **standing)
    async with rig("ft991", radio, allow_tx=True, follow=True) as (station, _):
        await asyncio.sleep(2)
        assert (await station.run("channel")).startswith("126: 5.373.000 CW")
        await station.driver.play_message("cw", 1)
        assert {"MT126;", "KY6;"} <= set(radio.heard)


@pytest.mark.parametrize("lines", [["channel 126"], ["channel 126", "vfo a"]])
@in_virtual_time
async def test_memory_work_returns_to_channel_126(lines):
    async with rig("ft991", simulated(five_mhz=True, key_seconds=1)) as (station, radio):
        radio.memories.channels[50] = Slot(Tuning(145_725_000, Mode.FM, tone_mode=2))
        for line in lines:
            await station.run(line)
        began = radio.vfos.source, 126, radio.vfos.a
        edit = "store 50 7.074MHz USB FT8"
        for job in (used_channels, take_backup, lambda s: run_agreeing(s, edit)):
            await job(station)
            await asyncio.sleep(2)
            assert (radio.vfos.source, radio.vfos.channel, radio.vfos.a) == began
        assert await station.driver.scanner.usual_kind() != "range"


@pytest.mark.parametrize("key_seconds", [0.3, 1.8])
@pytest.mark.parametrize(
    ("lines", "result"),
    [
        (["band 40m"], "40m: 7.130.000 LSB"),
        (["band 20m"], "20m: 14.195.000 USB"),
        (["band 40m", "band 40m"], "40m: 7.130.000 LSB"),
        (["swap"], "7.074.000 LSB"),
        (["AB;", "wait 1", "swap"], "14.074.000 DATA-USB"),
        (["channel 100"], "100: 145.200.000 FM 2M FM LOW"),
        (["channel 100", "channel 100"], "100: 145.200.000 FM 2M FM LOW"),
        (["channel 100", "vfo a"], "A: 14.074.000 DATA-USB"),
        (["channel 100", "mode am", "vfo a"], "A: 14.074.000 DATA-USB"),
    ],
)
@in_virtual_time
async def test_a_slow_key_is_waited_for(lines, result, key_seconds):
    async with rig("ft991", simulated(key_seconds=key_seconds)) as (station, radio):
        assert [await station.run(line) for line in lines][-1] == result
        assert not [frame for frame in radio.heard if frame.startswith("FA0")]
        await station.run("freq 7.030")
        await asyncio.sleep(3)
        assert (radio.vfos.source, radio.frequency_hz) == (Source.VFO, 7_030_000)


@in_virtual_time
async def test_a_slow_band_key_is_waited_for_on_the_ts890():
    async with rig("ts890") as (station, radio):
        obey, later = radio.obey, asyncio.get_running_loop().call_later
        radio.obey = lambda f: later(0.5, obey, f) if f[:2] == "BD" and f[3:] else obey(f)
        assert (await station.run("band 40m")).startswith("40m: 7.")
        assert not [frame for frame in radio.heard if frame.startswith("FA0")]
