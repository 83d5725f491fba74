"""The simulated TS-890's PTT, tuner, keyer and messages."""

import pytest

from tests.radios.ts890.simulator_bench import Bench, frames


def test_ptt_is_reported():
    bench = Bench()
    assert bench.ask(b"AI2;TX1;") == b"TX1;"
    assert bench.radio.transmitting
    assert bench.ask(b"RX;") == b"RX;"
    assert not bench.radio.transmitting


def test_no_command_releases_the_microphone():
    bench = Bench()
    bench.radio.key_locally(True)
    assert bench.ask(b"RX;IF;")[28:29] == b"1"
    bench.radio.key_locally(False)
    assert bench.ask(b"IF;")[28:29] == b"0"


@pytest.mark.parametrize("setup", [b"TI1;", b"EX00603 001;", b"FA00009410000;", b"MN050;MV1;"])
def test_it_will_not_transmit(setup):
    bench = Bench()
    assert bench.ask(setup + b"TX;AC111;") == b"?;?;"
    assert not bench.radio.transmitting


@pytest.mark.parametrize(
    ("setup", "answer"),
    [
        (b"PC050;", b"PC050;SM0035;"),
        (b"PC012;", b"PC010;SM0010;"),
        (b"OM05;PC030;", b"?;PC025;SM0019;"),
        (b"LP1405025;LP21;", b"PC025;SM0019;"),
    ],
)
def test_power_meter_follows_the_setting(setup, answer):
    assert Bench().ask(setup + b"TX;PC;SM;") == answer


def test_time_out_timer_unkeys():
    bench = Bench()
    bench.ask(b"EX00602 001;TX;")
    bench.now += 179
    bench.wait(0.5)
    assert bench.radio.transmitting
    bench.wait(1)
    assert not bench.radio.transmitting


def test_tuner_runs_for_a_second():
    bench = Bench()
    assert bench.ask(b"AC111;AC;") == b"AC011;"
    bench.wait(0.9)
    assert bench.radio.transmitting
    bench.wait(0.2)
    assert not bench.radio.transmitting
    assert bench.ask(b"AC;") == b"AC010;"


@pytest.mark.parametrize(("speed", "seconds"), [(b"KS020;", 3), (b"KS060;", 1)])
def test_text_takes_as_long_as_the_keyer_needs(speed, seconds):
    bench = Bench()
    assert bench.ask(b"OM03;SD0000;" + speed + b"KY paris" + b" " * 19 + b";") == b""
    bench.wait(seconds - 0.1)
    assert bench.radio.transmitting
    bench.wait(0.2)
    assert not bench.radio.transmitting
    assert bench.radio.keyer.sent == "PARIS "


def test_text_buffer_fills_drains_and_aborts():
    bench, piece = Bench(), b"KY2" + b"E" * 24 + b";"
    assert bench.ask(piece) == b"?;"
    assert bench.ask(b"OM03;" + piece + b"KY;" + piece + b"KY;" + piece) == b"KY0;KY1;?;"
    bench.wait(6)
    assert bench.ask(b"KY;") == b"KY0;"
    assert bench.radio.transmitting
    bench.ask(b"KY0;")
    assert not bench.radio.transmitting


def test_text_is_only_sidetone_without_break_in():
    bench = Bench()
    assert bench.ask(b"OM03;BI0;KY2TEST;") == b""
    assert not bench.radio.transmitting


def test_cw_message_ends_by_itself_or_repeats():
    bench = Bench()
    assert bench.ask(b"OM03;CM53 E;EX00511 000;CM13;CM53 E;CM53;") == b"?;?;CM53 E;"
    assert bench.ask(b"CM13;CM1;") + bench.wait(1) + bench.ask(b"CM1;") == b"CM130;CM100;"
    assert bench.ask(b"CM631;CM13;") + bench.wait(1) + bench.ask(b"CM1;") == b"CM131;"
    bench.wait(10)
    assert bench.radio.transmitting
    bench.ask(b"CM10;")
    assert not bench.radio.transmitting


def test_voice_message_is_recorded_and_ends_by_itself():
    bench = Bench()
    assert bench.ask(b"PB115;PB01;PB135;LM32;LM31;LM32;RM;") == b"?;?;?;RM10000;"
    bench.wait(2.5)
    assert bench.ask(b"LM30;PB23;AI2;PB135;") == b"PB231003;TX0;PB135000;"
    assert b"RX" not in frames(bench.wait(2.9))
    assert b"RX" in frames(bench.wait(0.2))


def test_recorder_plays_back_what_it_took():
    bench = Bench()
    assert bench.ask(b"RE3;RE1;") + bench.wait(4) + bench.ask(b"RE0;RE3;") == b"RE7000;"
    assert bench.wait(1.98) + bench.ask(b"RE5;RE;RE5;") == b"RE5050;"
    assert bench.wait(3) + bench.ask(b"RE;") == b"RE0000;"
