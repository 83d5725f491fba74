"""What rigterm keyed, it unkeys."""

import asyncio
import time

import pytest

from backends.core.errors import NoLink, Refused
from tests.rigs import TRANSCEIVERS, eventually, run_agreeing, scripted
from tests.virtual import in_virtual_time, rig

UNKEY = {"ft991": "TX0", "ts890": "RX"}
both = pytest.mark.parametrize("radio", TRANSCEIVERS)


def start(station, line):
    return asyncio.create_task(station.run(line))


@both
@pytest.mark.parametrize("line", ["ptt on", "tx1", "raw FA;TX1"])
@in_virtual_time
async def test_the_time_out_unkeys_on_time_and_keying_again_does_not_extend_it(radio, line):
    async with rig(radio, allow_tx=True, tx_timeout=10) as (station, device):
        await station.run(line)
        assert station.state.tx_deadline == pytest.approx(time.monotonic() + 10, abs=0.1)
        await asyncio.sleep(9)
        await station.run(line)
        await asyncio.sleep(0.9)
        assert device.transmitting
        await asyncio.sleep(0.2)
        assert not device.transmitting and station.state.tx_deadline is None
        assert station.notices == ["Transmit time-out after 10 s: unkeyed."]


@in_virtual_time
async def test_the_default_time_out_is_three_minutes():
    async with rig("ft991", allow_tx=True) as (station, device):
        await station.run("MX1")
        await asyncio.sleep(179.5)
        assert device.transmitting
        await asyncio.sleep(1)
        assert not device.transmitting


@both
@in_virtual_time
async def test_a_transmission_from_the_radio_outlives_the_time_out_and_the_session(radio):
    async with rig(radio, allow_tx=True, tx_timeout=1, follow=True) as (station, device):
        await station.run("ptt on")
        await station.run("ptt off")
        device.heard.clear()
        device.key_locally(True)
        await asyncio.sleep(3)
        assert station.state.transmitting and station.state.tx_deadline is None
        await station.close()
        assert device.transmitting and UNKEY[radio] not in device.heard


@both
@in_virtual_time
async def test_an_unkey_that_does_not_take_is_reported_and_kept_up(radio):
    async with rig(radio, allow_tx=True, tx_timeout=1) as (station, device):
        await station.run("ptt on")
        device.key_locally(True)
        with pytest.raises(Refused, match="STILL TRANSMITTING"):
            await station.run("ptt off")
        await asyncio.sleep(5)
        assert len(station.notices) == 1 and "keeps trying" in station.notices[0]
        device.key_locally(False)
        await eventually(lambda: station.state.tx_deadline is None)


@both
@pytest.mark.parametrize("unkey", ["ptt off", "stop", "raw"])
@in_virtual_time
async def test_an_unkey_jumps_the_queue_and_the_keying_it_overtook_is_dropped(radio, unkey):
    async with rig(radio, scripted(radio, RX="", TX0="", MX0=""), allow_tx=True) as rigged:
        station, device = rigged
        device.expect(("FB;", ""))  # Holds the line until it times out.
        queued = [start(station, line) for line in ["FB", "FA", "ptt on"]]
        await asyncio.sleep(0.1)
        stopping = start(station, UNKEY[radio] if unkey == "raw" else unkey)
        await asyncio.sleep(0.01)
        assert device.heard[:2] == ["FB;", f"{UNKEY[radio]};"]
        await stopping
        *_, keying = await asyncio.gather(*queued, return_exceptions=True)
        assert isinstance(keying, Refused)
        assert {"ft991": "TX1;", "ts890": "TX0;"}[radio] not in device.heard


@in_virtual_time
async def test_a_line_may_key_after_its_own_unkey_but_not_after_anothers():
    async with rig("ft991", allow_tx=True) as (station, device):
        await station.run("TX0;TX1;")
        assert device.transmitting
        async with station.session.wire.hold():
            overtaken = start(station, "FA;TX0;TX1;")
            await asyncio.sleep(0.1)
            await station.run("ptt off")
        with pytest.raises(Refused, match="dropped"):
            await overtaken
        assert not device.transmitting


@both
@pytest.mark.parametrize("follow", [True, False])
@in_virtual_time
async def test_vox_that_rigterm_turned_on_is_timed_and_turned_off(radio, follow):
    async with rig(radio, allow_tx=True, tx_timeout=2, follow=follow) as (station, device):
        await station.run("set vox on")
        await asyncio.sleep(5)
        assert station.state.tx_deadline is None and device.setting("VX") == "on"
        device.key_locally(True)
        await asyncio.sleep(3)
        assert device.setting("VX") == "off"


@both
@pytest.mark.parametrize(("ending", "vox"), [("ptt off", "on"), ("stop", "off"), ("relock", "off")])
@in_virtual_time
async def test_what_ends_vox(radio, ending, vox):
    async with rig(radio, allow_tx=True) as (station, device):
        await station.run("VX1")
        await station.run(ending)
        assert device.setting("VX") == vox
        await station.close()
        assert device.setting("VX") == "off"


@in_virtual_time
async def test_vox_that_stays_on_is_not_called_off():
    device = scripted("ft991", VX1="", VX0="", VX="VX1;", TX0="", MX0="")
    async with rig("ft991", device, allow_tx=True) as (station, _):
        await station.run("VX1")
        with pytest.raises(Refused, match="VOX is STILL ON"):
            await station.close()


@both
@in_virtual_time
async def test_the_unkey_goes_out_as_soon_as_it_is_safe_when_a_lost_link_returns(radio):
    async with rig(radio, allow_tx=True, follow=True) as (station, device):
        await station.run("ptt on")
        station.session.link.plug(False)
        with pytest.raises(NoLink, match="MAY STILL BE TRANSMITTING"):
            await station.run("stop")
        await asyncio.sleep(5)
        device.heard.clear()
        station.session.link.plug(True)
        await eventually(lambda: station.state.live, seconds=3)
        first = {"ft991": ["ID", "TX0"], "ts890": ["RX"]}[radio]
        assert list(device.heard)[: len(first)] == first and not device.transmitting


@both
@in_virtual_time
async def test_leaving_with_the_link_down_says_that_the_radio_may_be_keyed(radio):
    async with rig(radio, allow_tx=True) as (station, _):
        await station.run("ptt on")
        station.session.link.plug(False)
        with pytest.raises(NoLink, match="MAY STILL BE TRANSMITTING"):
            await station.close()


@in_virtual_time
async def test_keying_that_seems_refused_but_keyed_is_undone():
    keyed = "IF00014236000      000000000120000000;"
    async with rig("ts890", scripted("ts890", RX=""), allow_tx=True) as (station, device):
        device.expect(("TX0;", "?;"), ("IF;", keyed))
        with pytest.raises(Refused):
            await station.run("ptt on")
        assert "RX;" in device.heard and station.state.tx_deadline is None


@both
@in_virtual_time
async def test_power_off_unkeys_first(radio):
    async with rig(radio, allow_tx=True) as (station, device):
        await station.run("ptt on")
        assert await run_agreeing(station, "power off") == "standby"
        heard = list(device.heard)
        assert heard.index(UNKEY[radio]) < heard.index("PS0")
