"""The verbs that key the radio and end by themselves, and the FT-991's retune in transmit."""

import asyncio

import pytest

from backends.core.errors import BadInput, NoLink, Refused
from tests.rigs import TRANSCEIVERS, eventually, scripted
from tests.virtual import in_virtual_time, rig

LONG_TEXT = "CQ CQ CQ DE N0CALL N0CALL N0CALL " * 3 + "K"
both = pytest.mark.parametrize("radio", TRANSCEIVERS)


async def ready_for_cw(station):
    for line in ("14.03", "mode cw", "set break-in on", "speed 40"):
        await station.run(line)


async def on_air(station, device, line):
    sending = asyncio.create_task(station.run(line))
    await eventually(lambda: device.transmitting)
    return sending


@both
@in_virtual_time
async def test_cw_sends_all_of_a_long_text(radio):
    async with rig(radio, allow_tx=True) as (station, device):
        await ready_for_cw(station)
        assert await station.run(f"cw {LONG_TEXT.lower()}") == "sent"
        sent = " ".join(device.transmitter.sent_cw) if radio == "ft991" else device.keyer.sent
        assert sent == LONG_TEXT
        assert not device.transmitting and station.state.tx_deadline is None
        await station.close()
        assert device.setting("BI") == "on"


@both
@pytest.mark.parametrize("line", [f"cw {LONG_TEXT}", "cw paris", "message voice 1", "tuner start"])
@pytest.mark.parametrize("ending", ["stop", "ptt off", "time-out", "quit"])
@in_virtual_time
async def test_every_sending_can_be_ended_and_is_not_called_sent(radio, line, ending):
    timeout = 0.5 if ending == "time-out" else 180
    async with rig(radio, allow_tx=True, tx_timeout=timeout) as (station, device):
        await ready_for_cw(station)
        if "voice" in line:
            await station.run("mode usb")
        sending = await on_air(station, device, line)
        if ending == "time-out":
            await asyncio.sleep(0.6)
        else:
            await (station.close() if ending == "quit" else station.run(ending))
        for _ in range(30):
            assert not device.transmitting
            await asyncio.sleep(0.1)
        with pytest.raises(Refused):
            await sending


@pytest.mark.parametrize("ending", ["", "cw stop", "quit"])
@in_virtual_time
async def test_the_ft991_gets_its_memory_1_back(ending):
    async with rig("ft991", allow_tx=True) as (station, device):
        await ready_for_cw(station)
        await station.run("KM1TU 5NN};EX0181;")
        sending = await on_air(station, device, "cw test test")
        if ending:
            await (station.close() if ending == "quit" else station.run(ending))
        await asyncio.gather(sending, return_exceptions=True)
        assert (device.setting("KM1"), device.setting("EX018")) == ("TU 5NN}", "message")
        assert any("Break-in: off" in notice for notice in station.notices) == bool(ending)


@in_virtual_time
async def test_a_memory_1_that_cannot_be_put_back_is_spelled_out():
    async with rig("ft991", allow_tx=True) as (station, device):
        await ready_for_cw(station)
        await station.run("KM1TU 5NN};")
        sending = await on_air(station, device, "cw test")
        station.session.link.plug(False)
        with pytest.raises(NoLink):
            await sending
        assert "'raw KM1TU 5NN};'" in station.notices[0]


@pytest.mark.parametrize("line", ["cw test", "message cw 1"])
@in_virtual_time
async def test_the_ft991_is_not_keyed_while_its_beacon_is_on(line):
    async with rig("ft991", allow_tx=True) as (station, device):
        await ready_for_cw(station)
        await station.run("EX015030;")
        with pytest.raises(Refused, match="beacon"):
            await station.run(line)
        assert not [frame for frame in device.heard if frame.startswith(("KY", "KM"))]
        await station.run("set 015 off")


@pytest.mark.parametrize("line", ["message cw 2", "CM12;"])
@in_virtual_time
async def test_a_ts890_message_set_to_repeat_is_not_left_repeating(line):
    async with rig("ts890", allow_tx=True) as (station, device):
        await ready_for_cw(station)
        await station.run("CM621;")
        await station.run(line)
        await asyncio.sleep(30)
        assert device.keyer.sent == "TU 5NN"


@both
@pytest.mark.parametrize(
    ("before", "line", "error", "words"),
    [
        ("mode usb", "cw test", Refused, "mode cw"),
        ("set break-in off", "cw test", Refused, "Break-in is off"),
        ("ptt on", "cw test", Refused, "already transmitting"),
        ("ptt on", "tuner start", Refused, "already transmitting"),
        ("mode cw", "cw hi;TX1", BadInput, "cannot send ';'"),
        ("mode cw", "message cw 9", BadInput, "messages are 1 to"),
    ],
)
@in_virtual_time
async def test_what_cannot_be_sent_is_refused_with_the_reason(radio, before, line, error, words):
    async with rig(radio, allow_tx=True) as (station, device):
        await ready_for_cw(station)
        await station.run(before)
        with pytest.raises(error, match=words):
            await station.run(line)
        assert device.transmitting == (before == "ptt on")


@both
@in_virtual_time
async def test_the_tuner_runs_to_its_end_and_stays_in_line(radio):
    async with rig(radio, allow_tx=True) as (station, device):
        tuning = await on_air(station, device, "tuner start")
        assert await tuning == "on"
        assert not station.session.watchdog.owes_unkey


@in_virtual_time
async def test_a_refused_tune_leaves_nothing_to_undo():
    async with rig("ft991", allow_tx=True) as (station, device):
        await station.run("145.5")
        with pytest.raises(Refused, match="refused AC002"):
            await station.run("tuner start")
        await station.close()
        assert "AC000" not in device.heard


@in_virtual_time
async def test_keying_that_the_radio_ignores_is_reported():
    async with rig("ft991", scripted("ft991", TX1="", TX0=""), allow_tx=True) as (station, _):
        with pytest.raises(Refused, match="did not transmit"):
            await station.run("ptt on")
        assert station.state.tx_deadline is None


@pytest.mark.parametrize("line", ["7.1", "+5k", "band 40m", "FA007100000;", "raw fa007100000"])
@in_virtual_time
async def test_an_ft991_retune_in_transmit_is_reported(line):
    async with rig("ft991", allow_tx=True) as (station, _):
        await station.run("14.2")
        await station.run("ptt on")
        with pytest.raises(Refused):
            await station.run(line)
        assert station.state.frequency_hz == 14_200_000 and not station.state.pending


@in_virtual_time
async def test_an_ft991_retune_just_after_transmit_lands():
    async with rig("ft991", allow_tx=True) as (station, device):
        for line in ("ptt on", "ptt off", "7.1"):
            await station.run(line)
        assert device.frequency_hz == 7_100_000
        assert device.heard.count("FA007100000") > 1
