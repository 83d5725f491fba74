"""The TS-890's network login, against its simulator and a literal server, on loopback."""

import asyncio
import json

import pytest

from backends.core.errors import NoLink
from backends.files.config import Profile
from backends.links import kenwood_lan
from backends.links.hosting import on_loopback
from backends.radios.registry import load_radio
from backends.station.connect import make_session
from tests.rigs import Station, eventually, run_agreeing
from tests.tracing import Trace


@pytest.fixture
async def lan():
    device, stations = load_radio("ts890").simulate(), []
    async with on_loopback(device.connect_lan, 0) as port:

        def station(user="admin", password="admin", **options):
            profile = Profile("ts890", f"kns://127.0.0.1:{port}", user=user, **options)
            stations.append(Station(make_session(profile, password)))
            return stations[-1]

        station.device = device
        yield station
        for one in stations:
            await one.close()


@pytest.mark.parametrize("login", ["admin", "user"])
async def test_both_logins_reach_the_radio(lan, login):
    station = lan(login, login, login=login)
    await station.session.connect()
    assert await station.run("7.1") == "7.100.000"


async def test_text_is_utf8(lan):
    station = lan()
    await station.session.connect()
    await run_agreeing(station, "MA2000 Zürich東")
    assert "Zürich東" in await station.run("MA0000")


async def test_a_busy_radio_is_named_and_tried_again(lan):
    first, second = lan(), lan()
    await first.session.connect()
    with pytest.raises(NoLink, match="busy"):
        await second.session.connect()
    await first.close()
    await eventually(lambda: second.state.live)


async def test_a_wrong_password_is_not_shown_and_not_tried_again(lan):
    station = lan(password="hunter22")
    with pytest.raises(NoLink, match="wrong name or password") as failure:
        await station.session.connect()
    assert "hunter22" not in str(failure.value)
    attempts = []
    station.session.link.write = attempts.append
    await asyncio.sleep(0.8)
    assert attempts == []


async def test_a_password_change_is_masked_in_the_reply_and_the_trace(lan, tmp_path):
    station = lan()
    trace = Trace(tmp_path / "trace", station.session)
    await station.session.connect()
    reply = await run_agreeing(station, "##KN105050508adminadminadminhunter22;")
    trace.close()
    records = [json.loads(line) for line in (tmp_path / "trace").read_text().splitlines()]
    assert any("##KN1***" in record.get("received", "") for record in records)
    assert "hunter22" not in reply + str(records)


async def test_the_login_is_spelled_as_the_manual_says_and_silence_is_filled(monkeypatch):
    monkeypatch.setattr(kenwood_lan, "_KEEP_ALIVE_SECONDS", 0.05)
    heard, passed_on = [], []

    async def radio(reader, writer):
        for reply in (b"##CN1;", b"##ID1;##UE1;##TI1;", b"PS1;"):
            heard.append(await reader.readuntil(b";"))
            writer.write(reply)
        await reader.read()
        writer.close()

    async with await asyncio.start_server(radio, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        link = kenwood_lan.KenwoodLanLink("127.0.0.1", port, "kenwood", "admin", admin=False)
        await link.open(passed_on.append, passed_on.append)
        await eventually(lambda: passed_on)
        await link.close()
    assert heard == [b"##CN;", b"##ID10705kenwoodadmin;", b"PS;"]
