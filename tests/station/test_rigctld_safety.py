"""Who may key and unkey, and clients that misbehave."""

import asyncio

import pytest

from backends.station.rigctld.server import CLIENT_LIMIT
from tests.rigs import TRANSCEIVERS, eventually
from tests.sharing import sharing

OK = "RPRT 0"


@pytest.mark.parametrize("radio", TRANSCEIVERS)
@pytest.mark.parametrize("ending", ["T 0", "close", "reset"])
async def test_an_unkey_or_a_disconnection_overtakes_a_slow_command(radio, ending):
    async with sharing(radio, allow_tx=True) as shared:
        client = await shared.client()
        await client.replay(("T 1", OK))
        async with shared.station.session.wire.hold():
            client.send("L AF 0.5\n")
            if ending == "T 0":
                client.send("T 0\n")
            else:
                (client.writer.close if ending == "close" else client.writer.transport.abort)()
            await eventually(lambda: not shared.device.transmitting, 2)
        if ending == "T 0":
            assert await client.lines(2) == "RPRT 0\nRPRT 0\n"


async def test_keying_again_straight_after_an_unkey():
    async with sharing("ts890", allow_tx=True) as shared:
        client = await shared.client()
        await client.replay(("T 1 t T 0 t T 1 t", "RPRT 0\n1\nRPRT 0\n0\nRPRT 0\n1"))


async def test_the_stop_key_drops_a_keying_that_waits():
    async with sharing("ft991", allow_tx=True) as shared:
        client = await shared.client()
        async with shared.station.session.wire.hold():
            client.send("F 14074000\nT 1\n")
            await eventually(lambda: shared.station.state.pending)
            await shared.station.run("stop")
        assert await client.lines(2) == "RPRT -9\nRPRT -9\n"
        assert not any(b"TX1" in data for data in shared.written)


async def test_the_operator_outranks_clients():
    async with sharing("ft991", allow_tx=True) as shared:
        client = await shared.client()
        await shared.station.run("ptt on")
        await client.replay(("T 0", "RPRT -9"), ("t", "1"))
        await shared.station.run("ptt off")
        await client.replay(("T 1", OK))
        await shared.station.run("relock")
        await client.replay(("t", "0"), ("T 1", "RPRT -9"), ("T 0", OK))


async def test_the_time_out_ends_a_client_s_transmission():
    async with sharing("ts890", allow_tx=True, tx_timeout=0.3) as shared:
        await (await shared.client()).replay(("T 1", OK))
        await eventually(lambda: not shared.device.transmitting)
        await eventually(lambda: any("time-out" in notice for notice in shared.notices))


async def test_a_client_that_leaves_during_an_outage_is_unkeyed_when_the_link_returns():
    async with sharing("ft991", allow_tx=True) as shared:
        client = await shared.client()
        await client.replay(("T 1", OK))
        shared.station.session.link.plug(False)
        client.writer.close()
        await eventually(lambda: shared.station.state.sharers == 0)
        assert shared.device.transmitting
        shared.station.session.link.plug(True)
        await eventually(lambda: not shared.device.transmitting)


@pytest.mark.parametrize("radio", TRANSCEIVERS)
async def test_morse_runs_beside_polls_and_can_be_stopped(radio):
    async with sharing(radio, allow_tx=True) as shared:
        client = await shared.client()
        await client.replay(
            *[("F 7030000", OK), ("M USB -1", OK), ("b CQ", "RPRT -9"), ("M CW 0", OK)],
            *[("U FBKIN 1", OK), ("L KEYSPD 60", OK), ("b C~Q", "RPRT -1")],
            *[("b\nE", OK), ("\\wait_morse", OK), ("t", "0")],
            *[("b CQ CQ CQ CQ CQ CQ CQ CQ", OK), ("f", "7030000"), ("\\stop_morse", OK)],
        )
        assert not shared.device.transmitting


@pytest.mark.parametrize(
    "opening",
    ["POST / HTTP/1.1\r\nHost: x\r\n\r\n", f"GET /{'a' * 3000} HTTP/1.1\r\n", "\x16\x03\x01\x02\n"],
    ids=["post", "long address", "tls"],
)
async def test_nothing_that_a_web_page_sends_is_run(opening):
    async with sharing("ft991", allow_tx=True) as shared:
        client = await shared.client()
        client.send(f"{opening}F 7000000\nT 1\n")
        assert "RPRT 0" not in await client.rest()
        assert not any(b"TX1" in data or b"FA007" in data for data in shared.written)


async def test_limits():
    async with sharing("ardv1") as shared:
        wordy = await shared.client()
        wordy.send("f" * 1100)
        assert await wordy.rest() == "RPRT -1\n"
        silent = [await shared.client() for _ in range(CLIENT_LIMIT)]
        assert await (await shared.client()).rest() == "RPRT -21\n"
        assert shared.station.state.sharers == CLIENT_LIMIT
        await silent[-1].replay(("t", "0"))


async def test_a_client_that_never_reads_holds_up_no_one():
    async with sharing("ft991") as shared:
        (await shared.client()).send("\\dump_state\n" * 50_000)
        await asyncio.sleep(0.1)
        await (await shared.client()).replay(("F 7074000", OK), ("f", "7074000"))


async def test_clients_that_tune_at_once_are_each_confirmed():
    async with sharing("ft991") as shared:
        clients = [await shared.client() for _ in range(5)]
        asked = [client.ask(f"F 707{n}000") for n, client in enumerate(clients)]
        assert await asyncio.gather(*asked) == [OK] * 5
        assert all(f"FA00707{n}000".encode() in b"".join(shared.written) for n in range(5))
