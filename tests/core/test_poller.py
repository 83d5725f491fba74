import asyncio
import time
from itertools import pairwise

from backends.core.link import SerialSettings
from backends.links.simulated import SimulatedLink
from backends.radios.registry import load_radio
from backends.station.rigctld.controls import Controls
from tests.virtual import in_virtual_time, rig


@in_virtual_time
async def test_the_meter_keeps_moving_while_many_settings_are_read_again(monkeypatch):
    async with rig("ft991") as (station, _):
        served = Controls(station.driver).settings
        monkeypatch.setattr(type(station.driver), "watched", served)
    slow = load_radio("ft991").simulate(4800)
    link = SimulatedLink(slow, SerialSettings(4800, rts=True))
    monkeypatch.setattr("tests.rigs.SimulatedLink", lambda *_: link)
    async with rig("ft991", follow=True, device=slow) as (station, _):
        await asyncio.sleep(8)
        heard = []
        station.session.exchanger.messages.listen(
            lambda message: heard.append((message.command.mnemonic, time.monotonic()))
        )
        station.session.poller.hurry()
        await asyncio.sleep(6)
        meter = [at for name, at in heard if name == "SM"]
        assert max(later - at for at, later in pairwise(meter)) < 0.8
        assert {"KS", "VG", "PC"} <= {name for name, _ in heard}
