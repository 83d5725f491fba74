"""Radios that drop a command, lose a reply or depart from the table. None may pass for done."""

import pytest

from backends.core.errors import Refused
from backends.station.doctor import examine
from tests.rigs import new_station, scripted
from tests.virtual import in_virtual_time

pytestmark = in_virtual_time

ACK = " \r\n"


@pytest.mark.parametrize(
    ("radio", "replies", "line", "words"),
    [
        ("ft991", {"FT3": ""}, "split on", "kept split at off"),
        ("ft991", {"GT03": "", "GT0": "GT05;"}, "agc slow", "kept agc at auto"),
        ("ft991", {"SV": ""}, "swap", "did not exchange"),
        ("ft991", {"EX083": "EX0835000;"}, "get 083", "does not fit the table"),
        ("ts890", {"EC": ""}, "swap", "did not exchange"),
        ("ts890", {"SH0020": ""}, "width 2400", "width of 2.4 kHz"),
        ("ar5001d", {"AT2": ACK, "AT": "AT00 \r\n"}, "att 10", "kept attenuator at preamp"),
        ("ardv1", {"MS00": ACK}, "scan memory 0", "did not start"),
    ],
)
async def test_what_the_radio_ignored_is_refused(connect, radio, replies, line, words):
    station = await connect(radio, scripted(radio, **replies))
    with pytest.raises(Refused, match=words):
        await station.run(line)


@pytest.mark.parametrize("lost", ["PS;", "IF;", "SM0;"])
async def test_one_lost_reply_does_not_end_the_greeting(connect, lost):
    device = scripted("ft991")
    device.expect((lost, ""))
    station = await connect("ft991", device)
    assert station.state.frequency_hz == 14_220_000


async def test_a_ts890_that_refuses_if_is_keyed_with_reports_on_for_the_while(connect):
    device = scripted("ts890", IF="?;", AI2="", AI0="", AI="AI2;", TX0="TX0;", RX="RX;")
    device.expect(("AI;", "AI0;"))
    station = await connect("ts890", device, allow_tx=True)
    assert await station.run("ptt on") == "transmitting"
    assert await station.run("ptt off") == "receiving"
    await station.close()
    sets = [frame for frame in device.heard if frame in ("AI2;", "TX0;", "RX;", "AI0;")]
    assert sets == ["AI2;", "TX0;", "RX;", "AI0;"]


async def test_doctor_shows_a_menu_of_another_width():
    station, said = new_station("ft991", scripted("ft991", EX083="EX0835000;")), []
    await examine(station.session, said.append)
    await station.close()
    assert any(line.startswith("MISMATCH  EX083 gave EX0835000") for line in said)
