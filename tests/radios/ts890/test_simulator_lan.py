"""The simulated TS-890's network server."""

import asyncio

import pytest

from backends.links.hosting import on_loopback
from tests.radios.ts890.simulator_bench import Bench

USER = b"##ID10404useruser;"


@pytest.mark.parametrize(
    ("login", "answer"),
    [
        (b"##ID00505adminadmin;", b"##ID1;ID024;"),
        (USER, b"##ID1;##UE1;##TI1;ID024;"),
        (b"##ID00505adminwrong;", b"##ID0;?;"),
        (b"##ID00404useruser;", b"##ID0;?;"),
        (b"##ID00605adminadmin;", b"##ID0;?;"),
        (b"##ID;", b"##ID0;?;"),
    ],
)
def test_login(login, answer):
    assert Bench().connect().ask(b"##CN;" + login + b"ID;") == b"##CN1;" + answer


def test_anything_before_the_request_ends_the_connection():
    lan = Bench().connect()
    assert lan.ask(b"ID;##CN;") == b""
    assert lan.device.finished


def test_one_session_at_a_time():
    bench = Bench()
    first, second = bench.log_in(), bench.connect()
    assert second.ask(b"##CN;") == b"##CN0;"
    second.device.hang_up()
    assert first.ask(b"ID;") == b"ID024;"
    first.device.hang_up()
    assert bench.connect().ask(b"##CN;") == b"##CN1;"


def test_it_hangs_up_after_ten_idle_seconds():
    lan = Bench().log_in()
    assert lan.wait(9) + lan.ask(b"PS;") + lan.wait(9.9) == b"PS1;"
    assert not lan.device.finished
    lan.wait(0.2)
    assert lan.device.finished


def test_reports_go_to_the_session_while_it_lasts():
    bench = Bench()
    bench.ask(b"AI2;")
    lan = bench.log_in()
    assert lan.ask(b"AI;AI2;") == b"AI0;"
    assert bench.ask(b"FA00014075000;ID;") == b"ID024;"
    assert lan.take() == b"FA00014075000;"
    lan.device.hang_up()
    bench.radio.turn_dial(14_076_000)
    assert (bench.take(), lan.take()) == (b"FA00014076000;", b"")


def test_text_is_utf_8_even_when_split():
    lan = Bench().log_in()
    assert lan.ask(b"##KNC Gr\xc3") + lan.ask(b"\xbc\xc3\x9fe;##KNC;") == "##KNC Grüße;".encode()


def test_quirks():
    lan = Bench().log_in()
    assert lan.ask(b"ID;##VP;") == b"##VP0;ID024;"
    assert lan.ask(b"ID;\r\n") + lan.ask(b"ID;") == b"ID024;?;ID024;"
    lan.ask(b"##VP1;##VP2;")
    assert lan.device.finished


def test_login_works_in_standby():
    bench = Bench()
    bench.ask(b"PS0;")
    bench.wait(1)
    lan = bench.log_in()
    assert lan.ask(b"PS;FA;PS1;") + lan.wait(2) == b"PS0;PS3;PS1;"


def test_only_the_administrator_administers():
    assert Bench().log_in(USER).ask(b"##KN21;##KNB000;##KN8;") == b"?;?;##KN8001;"


def test_accounts():
    bench = Bench()
    lan = bench.log_in()
    assert lan.ask(b"##KN105050202adminwrongmepw;") == b"##KN10;"
    assert lan.ask(b"##KN105050202adminadminmepw;") == b"##KN10202mepw;"
    assert lan.ask(b"##KN90302000swlpw10;") == b"##KN90010302000swlpw10;"
    lan.device.hang_up()
    bench.log_in(b"##ID00202mepw;").device.hang_up()
    listener = bench.connect()
    assert listener.ask(b"##CN;##ID10302swlpw;TX;") == b"##CN1;##ID1;##UE1;##TI0;?;"


async def test_it_serves_on_loopback():
    async with on_loopback(Bench().radio.connect_lan, 0) as port:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(b"##CN;##ID00505adminadmin;ID;")
        assert await reader.readuntil(b"024;") == b"##CN1;##ID1;ID024;"
        writer.close()
        await writer.wait_closed()
