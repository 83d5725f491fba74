"""Two radios on one real screen, each with its station's process."""

from backends.links.hosting import on_pty
from backends.radios.registry import load_radio
from backends.service.directory import running
from tests.rigs import eventually


async def test_a_stalled_screen_stops_all_and_following_outlives_it(bench, home, config_folder):
    receiver = load_radio("ar5001d").simulate(115_200)
    (config_folder / "config.toml").write_text(
        f'[profiles.hf]\nradio = "ft991"\nport = "{bench.port}"\nbaud = 38400\nallow_tx = true\n'
        f'[profiles.rx]\nradio = "ar5001d"\nport = "{home / "rx"}"\nbaud = 115200\n'
    )
    async with on_pty(receiver, home / "rx", None):
        bench.start_with("--profile", "rx", "--profile", "hf")
        await bench.shows(b"DATA-USB")
        bench.type(b":@hf ptt on\r")
        await bench.shows(b"TRANSMITTING on hf")
        bench.stall()
        bench.type(b"\x18")
        await bench.transmits(False)
        sent = await bench.run("send", "--profile", "rx", "@hf 7.1", "follow hf", port=False)
        assert sent.out == "7.100.000\nfollows hf: 7.100.000 USB\n"
        bench.process.kill()
        await bench.exit_code()
        await eventually(lambda: all(e.order("describe", 5)["clients"] < 2 for e in running()), 20)
        bench.radio.turn_dial(7_150_000)
        await eventually(lambda: receiver.frequency_hz == 7_150_000, 20)
        await bench.run("send", "@rx follow off", port=False)
        await eventually(lambda: not running(), 20)  # Following was all that kept either.
