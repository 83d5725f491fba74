"""From a squelch and a sound to WAV files, text and `on_call`."""

import asyncio
import errno
import json
import os
import shutil
import subprocess
import time
import wave
from array import array
from contextlib import asynccontextmanager
from functools import partial
from itertools import groupby
from pathlib import Path

import pytest

from backends.api.calls import Hit
from backends.core.errors import BadInput, Unsupported
from backends.files.config import config_path, load_config
from backends.files.recording_rules import RecordingRules
from backends.station.activity import hook, recorder
from backends.station.activity.queries import Selection, find_hits
from backends.station.audio import hub, shelf
from backends.station.console.lines import run_line
from tests.rigs import RIGTERM, eventually, new_station, rigterm, scripted
from tests.virtual import in_virtual_time

HIT = Hit(1_748_779_200.4, 145_500_000, "FM", None, 1.0, None, "ft991")


class Air:
    """An AR-DV1's reports, and a sound whose every sample is the number `level`."""

    name, is_silent = "air", False

    def __init__(self):
        self.device, self.level = scripted("ardv1"), 0
        self.report("145.50000", is_open=False)

    def report(self, mhz, *, is_open):
        meter = "LM0701" if is_open else "LM1200"
        status = f"RX VFA RF0{mhz} ST012.50 MD0F0 {meter} \r\n"
        self.device.standing.update({"RX\r": status, "LM\r": f"{meter} \r\n"})
        self.device.say(status)

    async def sound(self, level, seconds):
        self.level = level
        await asyncio.sleep(seconds)

    async def call(self, level, seconds):
        self.report("145.50000", is_open=True)
        await self.sound(level, seconds)
        self.report("145.50000", is_open=False)
        await self.sound(0, 3)

    def check(self):
        pass

    async def capture(self, deliver):
        self.deliver = deliver
        while not self.is_silent:
            await asyncio.sleep(0.02)
            deliver(array("h", [self.level] * 320).tobytes())
        await asyncio.Event().wait()


@pytest.fixture
def instant_disk(monkeypatch):
    """Virtual time would run on while a thread writes."""

    async def at_once(loop, executor, work, *arguments):
        return work(*arguments)

    monkeypatch.setattr(asyncio.BaseEventLoop, "run_in_executor", at_once)
    tracker = partial(recorder.CallTracker, wall_clock=lambda: time.monotonic())
    monkeypatch.setattr(recorder, "CallTracker", tracker)


@asynccontextmanager
async def listening(line="record on"):
    air = Air()
    station = new_station("ardv1", air.device, follow=True)
    station.session.link.simulated, station.told = False, []
    station.store.notices.listen(station.told.append)
    station.sound.source = air
    await station.session.connect()
    await run_line(station, line)
    station.follow()
    await asyncio.sleep(3)
    try:
        yield station, air
    finally:
        await station.close()


def logged(station):
    return list(find_hits(station.activity.database, Selection()))


def stretches(path):
    """Each run of one level, and its length to a tenth of a second."""
    with wave.open(str(path)) as file:
        assert file.getparams()[:3] == (1, 2, 16000)
        samples = array("h", file.readframes(file.getnframes()))
    return [(level, round(len(list(run)) / 16000, 1)) for level, run in groupby(samples)]


@in_virtual_time
async def test_a_call_has_its_pre_roll_and_its_flutter_in_one_file(instant_disk, home):
    async with listening() as (station, air):
        assert station.has_work
        await air.sound(1, 2)
        air.report("145.50000", is_open=True)
        await air.sound(2, 2)
        air.report("145.50000", is_open=False)
        await air.sound(3, 0.6)
        await air.call(4, 1)
        assert await run_line(station, "record off") == "off"
        assert not station.has_work
    (hit,) = logged(station)
    assert stretches(hit.recording) == [(1, 0.5), (2, 2), (3, 0.6), (4, 1), (0, 0.2)]
    assert Path(hit.recording).parent == home / "data" / "rigterm" / "recordings"


@in_virtual_time
async def test_no_file_has_the_sound_of_another_frequency(instant_disk):
    async with listening() as (station, air):
        air.report("145.50000", is_open=True)
        await air.sound(1, 2)
        await air.sound(2, 0.15)  # The report trails the sound.
        air.report("146.00000", is_open=True)
        await air.sound(2, 3)
        air.report("146.00000", is_open=False)
        await air.sound(2, 2)
        air.report("147.00000", is_open=False)
        await air.sound(2, 0.12)  # And here the sound trails the report.
        await air.sound(3, 0.2)
        air.report("147.00000", is_open=True)
        await air.sound(3, 2)
    heard = {hit.frequency_hz: stretches(hit.recording) for hit in logged(station)}
    levels = {hz: [level for level, _ in runs] for hz, runs in heard.items()}
    assert levels == {145_500_000: [0, 1], 146_000_000: [2], 147_000_000: [3]}
    assert heard[146_000_000][0][1] > 3


@in_virtual_time
async def test_a_timed_recording_has_no_sound_from_before_the_tuning(instant_disk):
    async with listening("record off") as (station, air):
        station.sound.listen(lambda block: None)
        await air.sound(1, 1)
        air.report("146.00000", is_open=False)
        await asyncio.sleep(0.02)
        timed = asyncio.create_task(run_line(station, "record for 1"))
        await air.sound(1, 0.11)  # The sound trails the report.
        air.level = 2
        assert [level for level, _ in stretches(await timed)] == [2]


@in_virtual_time
async def test_no_pre_roll_comes_from_a_job_that_borrowed_the_receiver(instant_disk):
    async with listening() as (station, air):
        with station.activity.paused():
            await air.sound(1, 2)
        await air.call(2, 3)
    (hit,) = logged(station)
    assert [level for level, _ in stretches(hit.recording)] == [2, 0]


@in_virtual_time
async def test_the_last_samples_before_a_pause_stay_out_of_the_next_call(instant_disk):
    async with listening() as (station, air):
        air.is_silent = True
        await asyncio.sleep(1)
        air.deliver(array("h", [1] * 500).tobytes())
        air.report("146.00000", is_open=False)
        await asyncio.sleep(2)
        air.report("146.00000", is_open=True)
        await asyncio.sleep(0.1)
        air.deliver(array("h", [2] * 16000).tobytes())
        await asyncio.sleep(1)
    (hit,) = logged(station)
    assert stretches(hit.recording) == [(2, 1)]


@in_virtual_time
async def test_a_burst_is_kept_whole_in_a_call_and_cut_to_the_pre_roll_before_it(instant_disk):
    async with listening() as (station, air):
        air.is_silent = True
        await asyncio.sleep(5)
        air.deliver(array("h", [1] * 48000).tobytes())
        await asyncio.sleep(0.1)
        await air.call(0, 1)
        air.report("145.50000", is_open=True)
        await asyncio.sleep(0.1)
        air.deliver(array("h", [2] * 48000).tobytes())
        await air.call(0, 1)
    assert [stretches(hit.recording) for hit in logged(station)] == [[(1, 0.5)], [(2, 3)]]


@in_virtual_time
async def test_a_command_with_record_records_while_it_waits(instant_disk):
    station = new_station("ft991")
    station.operator.wants_recording = True
    await run_line(station, "wait 1")
    assert station.recording.active
    await station.close()


@in_virtual_time
async def test_a_file_plays_while_it_is_still_being_written(instant_disk):
    async with listening() as (station, air):
        air.report("145.50000", is_open=True)
        await air.sound(1, 5.9)
        (file,) = station.recording.folder.iterdir()
        assert stretches(file)[1][1] > 5.9 - 1.3


@in_virtual_time
async def test_a_timed_recording_is_one_call_whatever_the_squelch_does(instant_disk):
    async with listening("record off") as (station, air):
        air.level = 5
        timed = asyncio.create_task(run_line(station, "record for 10s"))
        await asyncio.sleep(1)
        await air.call(6, 2)
        path = await timed
        assert not station.has_work
    (hit,) = logged(station)
    assert (hit.seconds, hit.recording) == (10, path)
    assert [level for level, _ in stretches(path)] == [5, 6, 0]
    assert sum(seconds for _, seconds in stretches(path)) == pytest.approx(10, abs=0.15)


@in_virtual_time
async def test_a_full_disk_is_one_message_and_the_log_goes_on(instant_disk, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    async with listening() as (station, air):
        with monkeypatch.context() as patch:
            patch.setattr(os, "pwrite", full)
            await air.call(1, 1)
            await air.call(2, 1)
        await air.call(3, 1)
    assert [hit.recording is not None for hit in logged(station)] == [False, False, True]
    assert len(list(station.recording.folder.iterdir())) == 1
    (message,) = station.told
    assert "No space left" in message


@in_virtual_time
async def test_the_limit_is_kept_while_recording(instant_disk):
    async with listening() as (station, air):
        station.recording._rules = RecordingRules(recordings_limit="150 kB")
        for level in (1, 2, 3, 4):
            await air.call(level, 1)
    left = [stretches(hit.recording)[1][0] for hit in logged(station) if hit.recording]
    assert left == [3, 4]


def recorded(folder, second, *, close=True):
    file = shelf.new_file(folder, HIT._replace(started=HIT.started + second))
    file.append(bytes(10_000))
    if close:
        file.close()
    return file


def test_pruning_spares_what_is_kept_open_newest_or_not_ours(tmp_path):
    kept, busy = recorded(tmp_path, 1), recorded(tmp_path, 2, close=False)
    old, newest = recorded(tmp_path, 3), recorded(tmp_path, 3)
    assert newest.path.name == "ft991_20250601_120004_145500000.wav"
    shelf.set_kept(kept.path, True)
    shutil.copy(old.path, tmp_path / "favourite.wav")
    with wave.open(str(tmp_path / "ft991_20200101_000000_7000000.wav"), "wb") as foreign:
        foreign.setparams((1, 2, 16000, 0, "NONE", ""))
        foreign.writeframes(bytes(10_000))
    before = set(tmp_path.iterdir())
    shelf.prune(tmp_path, 1)
    busy.close()
    assert before - set(tmp_path.iterdir()) == {old.path}


@pytest.mark.parametrize("line", ["for", "for 0", "for -5", "for 25h", "for 1h30", "for x", "on 5"])
async def test_a_bad_duration_is_refused(line):
    with pytest.raises(BadInput):
        await run_line(new_station("ft991"), f"record {line}")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('recordings_limit = "lots"', "not a size"),
        ("recordings_limit = 2", '"2 GB"'),
        ('on_call = "notify --loud"', '"program", "argument"'),
        ('on_call = ["sleep", 5]', "in quotes"),
        ("on_call_timeout = 0", "above 0"),
    ],
)
def test_bad_rules_are_explained(line, words):
    config_path().parent.mkdir(parents=True)
    config_path().write_text(line)
    with pytest.raises(BadInput, match=words):
        load_config()


def test_on_call_gets_a_whole_file_and_a_simulator_leaves_nothing(home):
    script = """tee "$0" | grep -o '/[^"]*wav' | xargs -I FILE cp FILE "$0.wav" """
    config_path().parent.mkdir(parents=True)
    config_path().write_text(f"on_call = {json.dumps(['sh', '-c', script, str(home / 'got')])}")
    done = rigterm("send", "--radio", "ft991", "--port", "sim", "record for 0.5")
    call = json.loads((home / "got").read_text())
    assert (done.stdout, done.stderr) == (call["recording"] + "\n", "")
    with wave.open(str(home / "got.wav")) as file:
        assert file.getnframes() > 0
    assert not Path(call["recording"]).parent.exists()
    assert not (home / "data").exists()


async def test_a_hanging_program_does_not_hold_up_the_next_line(monkeypatch):
    monkeypatch.setattr(recorder, "_HOOK_PATIENCE", 0.01)
    station = new_station("ft991")
    station._rules = RecordingRules(on_call=["sleep", "60"])
    await station.session.connect()
    try:
        assert (await asyncio.wait_for(run_line(station, "record for 0.2"), 10)).endswith(".wav")
    finally:
        await station.close()


async def test_record_waits_for_a_fifo_that_is_yet_to_be_made(tmp_path, monkeypatch):
    monkeypatch.setattr(hub, "RETRY_SECONDS", 0.02)
    station, told = new_station("ft991"), []
    station.store.notices.listen(told.append)
    station.sound.use(f"pipe:{tmp_path}/late")
    station.operator.wants_recording = True
    station.follow()
    try:
        await eventually(lambda: "mkfifo" in "".join(told))
        os.mkfifo(tmp_path / "late")
        await asyncio.to_thread((tmp_path / "late").write_bytes, bytes(640))
        await eventually(lambda: "The sound is back." in told)
        assert station.recording.active
    finally:
        await station.close()


async def run_hook(command, calls=2, timeout=10):
    texts, told = [], []
    one = hook.Hook(command, timeout, lambda hit, text: texts.append(text), told.append)
    for n in range(calls):
        one.offer(HIT._replace(seconds=n))
    await one.caught_up()
    return texts, told


@pytest.mark.parametrize(
    ("command", "timeout", "words"),
    [
        (["no-such-program"], 10, "cannot be run: No such file"),
        (["sh", "-c", r"printf 'bad\033[2J' >&2; exit 3"], 10, "status 3: bad\\x1b[2J"),
        (["sh", "-c", "sleep 30; :"], 0.05, "ended after 0.05 s"),
        (["yes"], 10, "more than 1 MB"),
    ],
)
async def test_a_failing_program_is_one_message(command, timeout, words):
    texts, (message,) = await run_hook(command, timeout=timeout)
    assert not texts
    assert words in message


async def test_a_program_that_falls_behind_misses_the_oldest_calls(monkeypatch):
    monkeypatch.setattr(hook, "QUEUE_LIMIT", 2)
    texts, told = await run_hook(["cat"], calls=5)
    assert [json.loads(text)["seconds"] for text in texts] == [3, 4]
    assert len(told) == 1


def dtmf():
    tones = "synth .1 sin 697 sin 1209 remix - pad .1 .1 : synth .1 sin 941 sin 1477 remix -"
    command = f"sox -n -t raw -r 16000 -e signed -b 16 -c 1 - {tones}"
    return subprocess.run(command.split(), capture_output=True, check=True).stdout


def morse():
    tone, gap = array("h", [0, 9000, 12000, 9000, 0, -9000, -12000, -9000] * 120), bytes(1920)
    sounds = {".": tone.tobytes() + gap, "-": tone.tobytes() * 3 + gap, " ": gap * 2}
    return gap * 4 + b"".join(sounds[mark] for mark in "-.-. --.-   -.-. --.-   ")


def pocsag():
    """Address 8, function 3, "HI" and an escape, at 1200 baud, by ITU-R M.584."""

    def codeword(data):
        rest = data << 10
        for bit in range(30, 9, -1):
            rest ^= (0x769 << (bit - 10)) * (rest >> bit & 1)
        word = data << 10 | rest
        return word << 1 | word.bit_count() & 1

    text = "".join(f"{letter:07b}"[::-1] for letter in b"HI\x1b").ljust(40, "0")
    page = [codeword(1 << 2 | 3), *(codeword(int("1" + text[n : n + 20], 2)) for n in (0, 20))]
    bits = "10" * 288 + "".join(f"{word:032b}" for word in [0x7CD215D8, *page, *[0x7A89C197] * 13])
    moments = range(len(bits) * 40 // 3)
    return array("h", [9000 - 18000 * int(bits[n * 3 // 40]) for n in moments]).tobytes()


@pytest.mark.skipif(not shutil.which("multimon-ng"), reason="multimon-ng is not installed")
@pytest.mark.parametrize(
    ("kind", "sound", "text"),
    [("dtmf", dtmf, "1#"), ("cw", morse, "CQ"), ("pocsag", pocsag, "Alpha: HI<ESC>")],
)
async def test_decoded_text_is_shown_and_stored_with_what_on_call_prints(kind, sound, text):
    air, shown, samples = Air(), [], sound() + bytes(16000)

    async def capture(deliver):
        for start in range(0, len(samples), 6400):
            deliver(samples[start : start + 6400])
            await asyncio.sleep(0.02)
        await asyncio.Event().wait()

    air.capture = capture
    station = new_station("ardv1", air.device, follow=True)
    station._rules = RecordingRules(on_call=["printf", r"said\033[2J"])
    station.sound.source = air
    station.driver.decoded.listen(lambda piece: shown.append(piece[1]))
    station.follow()
    await station.session.connect()
    air.report("145.50000", is_open=True)
    await eventually(lambda: station.activity.on_air)
    station.activity.database.close = lambda: None
    try:
        station.decoder.start(kind)
        await eventually(lambda: text in "".join(shown))
    finally:
        await station.close()
    (hit,) = logged(station)
    assert text in hit.text
    assert hit.text.endswith("\nsaid\\x1b[2J")


@pytest.mark.skipif(not shutil.which("multimon-ng"), reason="multimon-ng is not installed")
def test_send_prints_what_it_decodes_though_the_sound_stops_dead(home):
    os.mkfifo(fifo := home / "sound")
    options = "--radio", "ft991", "--port", "sim", "--audio", f"pipe:{fifo}"
    with fifo.open("r+b", buffering=0) as radio:
        radio.write(dtmf()[-3200:])
        command = [*RIGTERM, "send", *options, "decode dtmf", "wait 20"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as sending:
            printed = {sending.stdout.readline(), sending.stdout.readline()}
            sending.terminate()
    assert printed == {"dtmf\n", "DTMF: #\n"}


@pytest.mark.skipif(not shutil.which("multimon-ng"), reason="multimon-ng is not installed")
@pytest.mark.parametrize("program", ["sox", "multimon-ng"])
async def test_the_program_that_fails_is_the_one_that_is_named(program, home, monkeypatch):
    (home / program).write_text("#!/bin/sh\nexit 3")
    (home / program).chmod(0o755)
    monkeypatch.setenv("PATH", f"{home}:{os.environ['PATH']}")
    station, notices = new_station("ft991"), []
    station.store.notices.listen(notices.append)
    await station.session.connect()
    await run_line(station, "decode cw")
    await eventually(lambda: notices)
    await station.close()
    assert f"({program} ended with status 3)" in notices[0]


async def test_a_missing_decoder_says_how_to_install_it(monkeypatch):
    station = new_station("ft991")
    await station.session.connect()
    monkeypatch.setenv("PATH", "")
    with pytest.raises(Unsupported, match="apt install multimon-ng"):
        await run_line(station, "decode cw")
    with pytest.raises(Unsupported, match="decode dtmf"):
        await run_line(station, "decode on")
    assert await run_line(station, "decode off") == "off"
    await station.close()
