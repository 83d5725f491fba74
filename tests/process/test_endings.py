"""However a real process ends, and whatever its terminal and port do, the radio is unkeyed."""

import asyncio
import signal
from contextlib import suppress

import pytest

from backends.links.simulated_cable import Cable
from tests.rigs import eventually

SIGNALS = pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
NOHUP = "import signal; signal.signal(signal.SIGHUP, signal.SIG_IGN)"


def unkey_was_read_back(radio):
    heard = list(radio.heard)
    return not radio.transmitting and "TX" in heard[heard.index("TX0") :]


async def freeze_the_screen(bench):
    """Stall the terminal, and turn the volume until a key press no longer reaches the radio."""

    async def volume_key_works(seconds):
        volume = bench.radio.setting("AG0")
        bench.type(b"+" if volume < 100 else b"-")
        with suppress(TimeoutError):
            await eventually(lambda: bench.radio.setting("AG0") != volume, seconds)
        return bench.radio.setting("AG0") != volume

    bench.type(b"\x1b")
    await asyncio.sleep(0.3)  # A key close behind Escape would be read as Alt and that key.
    assert await volume_key_works(10)
    bench.stall()
    while await volume_key_works(0.3):
        pass


@SIGNALS
async def test_send_unkeys_on_a_signal(bench, number):
    bench.start("send", "ptt on", "wait 60")
    await bench.transmits(True)
    bench.process.send_signal(number)
    assert await bench.exit_code() == 128 + number
    assert unkey_was_read_back(bench.radio)
    await bench.shows(b"Unkeyed")


async def test_send_unkeys_when_its_terminal_closes(bench):
    bench.start("send", "ptt on", "wait 60")
    await bench.transmits(True)
    bench.hang_up()
    assert await bench.exit_code() == 128 + signal.SIGHUP
    assert unkey_was_read_back(bench.radio)


async def test_send_unkeys_at_its_end_even_if_it_cannot_print(bench):
    bench.stall()
    bench.start("send", "TX1;", "FA;")
    await eventually(lambda: "TX0" in bench.radio.heard)
    assert bench.process.poll() is None and not bench.radio.transmitting


async def test_send_times_out_on_a_stalled_terminal(bench):
    bench.stall()
    bench.start("--tx-timeout", "0.5", "send", "ptt on", "wait 60")
    await bench.transmits(True)
    await bench.transmits(False)


async def test_send_asks_on_a_terminal_and_no_means_no(bench):
    bench.start("send", "AM;")
    await bench.shows(b"overwrite the selected memory channel")
    bench.type(b"\xe9\n")
    assert await bench.exit_code() == 1
    assert "AM" not in bench.radio.heard and b"Traceback" not in bench.shown


@SIGNALS
async def test_the_screen_unkeys_on_a_signal(bench, number):
    await bench.key_from_the_screen()
    bench.process.send_signal(number)
    assert await bench.exit_code() == 128 + number
    assert unkey_was_read_back(bench.radio) and not bench.radio.reporting


async def test_the_screen_unkeys_and_ends_when_its_terminal_closes_even_under_nohup(bench):
    await bench.key_from_the_screen(prelude=NOHUP)
    bench.hang_up()
    await bench.exit_code()
    assert unkey_was_read_back(bench.radio)


async def test_the_time_out_fires_while_the_screen_is_frozen(bench):
    await bench.key_from_the_screen("--tx-timeout", "2")
    await freeze_the_screen(bench)
    await bench.transmits(False)
    assert bench.process.poll() is None


async def test_the_stop_key_and_a_signal_work_while_the_screen_is_frozen(bench):
    await bench.key_from_the_screen(prelude="import tui.signals as j; j.GRACE_SECONDS = 0.1")
    await freeze_the_screen(bench)
    assert bench.radio.transmitting
    bench.type(b"\x18")
    await bench.transmits(False)
    bench.process.terminate()
    assert await bench.exit_code() == 128 + signal.SIGTERM


async def test_a_crash_of_the_screen_unkeys(bench):
    crash = "from tui.app import RigApp; RigApp.action_palette = lambda app: 1 / 0"
    await bench.key_from_the_screen(prelude=crash)
    bench.type(b"\x10")
    assert await bench.exit_code() == 1
    assert unkey_was_read_back(bench.radio)
    await bench.shows(b"The screen failed")


async def test_the_screen_outlives_odd_keys_sigtstp_and_a_replug_and_unkeys_on_quit(bench):
    await bench.key_from_the_screen()
    await bench.shows(b"TRANSMITTING")
    bench.type(b"\xe9\xff")
    bench.process.send_signal(signal.SIGTSTP)
    await bench.unplug()
    await bench.shows(b"disconnected")
    bench.type(b"7.1\r")
    await asyncio.sleep(0.2)
    bench.radio.heard.clear()
    await bench.plug()
    await eventually(lambda: "RM8" in bench.radio.heard)
    assert list(bench.radio.heard)[:2] == ["ID", "TX0"] and not bench.radio.transmitting
    assert "FA007100000" not in bench.radio.heard
    bench.type(b"\xe9ptt on\r")
    await bench.transmits(True)
    bench.type(b"\x11")
    assert await bench.exit_code() == 0
    assert not bench.radio.transmitting


async def test_a_dropped_tcp_link_is_made_again_and_the_unkey_follows_the_radios_name(bench):
    clients = []

    async def serve(reader, writer):
        clients.append(writer)
        cable = Cable(bench.radio, writer.write, 0)
        while data := await reader.read(4096):
            cable.write(data)
        cable.cut()
        writer.close()

    async with await asyncio.start_server(serve, "127.0.0.1", 0) as server:
        port = f"tcp://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        bench.start("send", "ptt on", "wait 60", port=port)
        await bench.shows(b"transmitting")
        clients[0].close()
        await eventually(lambda: len(clients) == 2)
        await bench.shows(b"The link is back")
        heard = list(bench.radio.heard)
        assert (
            heard[heard.index("TX0") - 1] == "ID"
            and "IF" not in heard[heard.index("TX1") : heard.index("TX0")]
        )
        assert not bench.radio.transmitting
        bench.process.terminate()
        await bench.exit_code()
