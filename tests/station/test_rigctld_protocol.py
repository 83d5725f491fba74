"""The forms of the protocol, and what is offered on each radio."""

import asyncio
from dataclasses import replace

import pytest

from backends.core.errors import BadInput
from backends.radios.hamlib_terms import FUNCTION_BITS, LEVEL_BITS, names_in
from backends.station.rigctld.listener import listen_on
from tests.rigs import RADIOS, eventually, run_agreeing
from tests.sharing import sharing

OK = "RPRT 0"


async def test_forms():
    async with sharing("ft991") as shared:
        await (await shared.client()).replay(
            *[("F 7.0741e6 f", "RPRT 0\n7074100"), ("M USB\n2400", OK)],
            *[("fm", "7074100\nUSB\n2400"), ("\n# F 1\nf t # m", "7074100\n0")],
            *[("F7076000", OK), ("get_freq", "7076000"), ("F VFOA 7074000", OK)],
            ("+m f", "get_mode:\nMode: USB\nPassband: 2400\nRPRT 0\n7074000"),
            ("+F 7074000", "set_freq: 7074000\nRPRT 0"),
            ("|f", "get_freq:|Frequency: 7074000|RPRT 0"),
            (";\\get_split_vfo", "get_split_vfo:;Split: 0;TX VFO: VFOA;RPRT 0"),
            *[("+\\chk_vfo", "ChkVFO: 0"), ("+l SWR", "get_level: SWR\n1.000000\nRPRT 0")],
            ("V ?", "VFOA\nRPRT 0"),
            *[("\\set_vfo_opt 1 F VFOB 7100000", "RPRT 0\nRPRT 0"), ("f VFOB", "7100000")],
            *[("f VFOA", "7074000"), ("f Bogus", "RPRT -16"), ("f VFOC", "RPRT -12")],
        )


async def test_what_cannot_be_done_gets_its_code_and_changes_nothing():
    async with sharing("ft991") as shared:
        before = shared.device.frequency_hz
        bad = ["F x", "F nan", "F 1e99", "F -7074000", "F 7074000;TX1;", "M XYZ 0", "M USB -5"]
        bad += ["T 9", "L AF 1.5", "L KEYSPD 99", "L AGC 4", "U NB 2", "J 20000", "C 1", "D 99"]
        absent = ["\\nonsense 1 2", "best wishes", "w TX1;", "l BAL", "M WFM 0", "V VFOB", "+"]
        await (await shared.client()).replay(
            *[(line, "RPRT -1") for line in bad],
            *[(line, "RPRT -11") for line in absent],
            *[(line, "RPRT -9") for line in ("T 1", "b CQ", "U VOX 1", "\\set_powerstat 0")],
            ("B 10 f", f"RPRT -11\n{before}"),
            *[("\\set_lock_mode 1", OK), ("\\get_lock_mode", "1\nRPRT 0"), ("M AM 0", "RPRT -9")],
        )
        assert shared.station.state.live
        assert not shared.device.transmitting


@pytest.mark.parametrize("radio", RADIOS)
async def test_all_that_dump_state_offers_is_read_without_traffic(radio, monkeypatch):
    monkeypatch.setattr("backends.station.rigctld.shared_radio._FIRST_POLLS_SECONDS", 0)
    async with sharing(radio) as shared:
        client = await shared.client()
        dump = await client.dump_state()
        masks = [int(line, 16) for line in [x for x in dump if "=" not in x][-7:-1]]
        reads = [f"u {name}" for name in names_in(masks[0], FUNCTION_BITS)]
        reads += [f"l {name}" for name in names_in(masks[2], LEVEL_BITS)]
        reads += ["f", "t", "\\get_dcd", "\\get_powerstat"]
        assert ("l STRENGTH" in reads) == (radio in ("ft991", "ts890"))
        # A radio refuses some reads in every mode, but none in all of these.
        unanswered = set(reads)
        for mode in ("FM", "CW", "USB"):
            await client.replay((f"M {mode} -1", OK))
            await asyncio.sleep(0.2)
            unanswered = {read for read in unanswered if await client.ask(read) == "RPRT -11"}
        assert not unanswered

        await client.ask("u TSQL")  # Tones are read once after a change of mode.
        async with shared.station.session.wire.hold():  # The polls wait meanwhile.
            shared.written.clear()
            for read in reads:
                await client.ask(read)
            assert not shared.written


async def test_levels_and_functions_reach_the_radio():
    async with sharing("ts890") as shared:
        await shared.station.run("nr nr2")
        await (await shared.client()).replay(
            *[("L RFPOWER 0.5", OK), ("l RFPOWER", "0.500000"), ("L ATT 12", OK), ("l ATT", "12")],
            *[("L AGC 2", OK), ("l AGC", "2"), ("L CWPITCH 702", OK), ("l CWPITCH", "700")],
            *[("U NR 1", OK), ("U LOCK 1", OK), ("u LOCK", "1"), ("Z 250", OK), ("z", "250")],
            ("2 0.5 14074000 USB", "50000"),
        )
        assert [shared.device.setting(frame) for frame in ("PC", "GC", "NR")] == [50, "fast", "NR2"]


async def test_tones():
    async with sharing("ft991") as shared:
        await (await shared.client()).replay(
            *[("M FM 0", OK), ("C 1000", OK), ("c", "1000"), ("u TSQL", "0"), ("U TSQL 1", OK)],
            *[("C 885", OK), ("\\get_ctcss_sql", "885"), ("U TONE 0", OK), ("c", "0")],
            *[("D 23", OK), ("d", "23"), ("C 0", OK), ("d", "23")],
        )
        await shared.station.run("tone 123.0")
        await shared.clients[0].replay(("c", "1230"), ("d", "0"))


async def test_modes_and_widths_of_the_ardv1():
    async with sharing("ardv1") as shared:
        client = await shared.client()
        await client.replay(
            *[("M WFM 0", OK), ("m", "WFM\n200000"), ("M FM -1", OK), ("m", "FM\n15000")],
            *[("M AM 5000", OK), ("m", "AM\n5500"), ("M AM -1", OK), ("m", "AM\n5500")],
        )
        await shared.station.run("mode dmr")
        assert (await client.ask("m", 2)).startswith("FM\n")


async def test_it_serves_before_the_radio_is_there_and_after_it_returns():
    async with sharing("ft991", plugged=False) as shared:
        client = await shared.client()
        assert (await client.dump_state())[3].startswith("30000 56000000 ")
        await client.replay(("f", "RPRT -6"), ("F 7074000", "RPRT -6"))
        shared.station.session.link.plug(True)
        await eventually(lambda: shared.station.state.live)
        shared.device.turn_dial(21_074_000)
        await eventually(lambda: shared.station.state.frequency_hz == 21_074_000)
        await client.replay(("f", "21074000"), ("l KEYSPD", "20"))


async def test_abilities_that_are_not_known_yet_are_not_made_up():
    async with sharing("ft991", plugged=False) as shared:
        driver = shared.station.driver
        driver.abilities = replace(driver.abilities, ranges=[], modes=[])
        await (await shared.client()).replay(("\\dump_state", "RPRT -6"))


async def test_a_radio_in_standby():
    async with sharing("ts890") as shared:
        await run_agreeing(shared.station, "power off")
        await (await shared.client()).replay(
            *[("\\get_powerstat", "0"), ("f", "RPRT -20"), ("\\set_powerstat 0", OK)]
        )


@pytest.mark.parametrize("address", ["", "x", "70000", "127.0.0.1", "127.0.0.1:", "::1:4532"])
def test_a_bad_address(address):
    with pytest.raises(BadInput, match=r"\[HOST:\]PORT"):
        listen_on(address)


def test_only_loopback_goes_without_a_warning():
    listener = listen_on("0")
    with listener.socket:
        assert (listener.host, listener.warning) == ("127.0.0.1", "")
        assert "no login" in replace(listener, host="0.0.0.0").warning
