"""The simulated AR-DV1, in literal bytes and on a clock that the tests move."""

import random
from pathlib import Path

import pytest

import backends.radios
from backends.core.commands import Kind
from backends.core.tables import load_catalog
from backends.radios.ardv1.simulator import Simulator
from backends.radios.simulation.band import Band, Transmitter

CATALOG = load_catalog(Path(backends.radios.__file__).parent / "ardv1" / "tables")
STATIONS = (
    Transmitter(118_100_000, -72, "AM", "TOWER"),
    Transmitter(144_800_000, -78, "FM", "APRS"),
    Transmitter(145_500_000, -74, "FM", "CALL"),
    Transmitter(145_725_000, -62, "FM", "REPEATER"),
    Transmitter(438_800_000, -70, "DMR", "DMR RPT", text="TG 9 SLOT 2 CC 1"),
)
OK, REFUSED = b" \r\n", b"?\r\n"


class Bench:
    def __init__(self, band=None):
        self.now = 0.0
        self.output = bytearray()
        band = band or Band(STATIONS, noise=0)
        self.radio = Simulator(CATALOG, baud=115_200, band=band, clock=lambda: self.now)
        self.radio.output = self.output.extend

    def ask(self, line):
        self.output.clear()
        self.radio.receive(line + b"\r")
        return bytes(self.output)

    def set(self, *lines):
        for line in lines:
            assert self.ask(line) in (OK, b"20 \r\n"), line

    def wait(self, seconds):
        """Returns what the radio sent meanwhile."""
        self.output.clear()
        for _ in range(round(seconds / 0.02)):
            self.now += 0.02
            self.radio.tick()
        return bytes(self.output)

    def visited(self, seconds):
        frequencies = [self.radio.frequency_hz]
        for _ in range(round(seconds / 0.02)):
            self.wait(0.02)
            frequencies.append(self.radio.frequency_hz)
        return list(dict.fromkeys(frequencies))

    def on_air(self, *frequencies):
        self.radio.band = Band([s for s in STATIONS if s.frequency_hz in frequencies], noise=0)


@pytest.fixture
def bench():
    return Bench()


def frames_at_the_ends(kind):
    for command in CATALOG:
        for form in command.forms[kind]:
            for end in (0, 1):
                yield command, form.fill({n: command.fields[n].ends()[end] for n in form.names})


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        (b"WI", b"AOR AR-DV1"),
        (b"ZP", b"AOR AR-DV1"),
        (b"VR", b"VR2504A"),
        (b"RF", b"RF0145.50000"),
        (b"\nMD", b"MD0F0"),
        (b"LM", b"LM0741"),
        (b"RX", b"RX VFA RF0145.50000 ST012.50 MD0F0 LM0741"),
        (b"VQ", b"VQ0 VT020 VL3"),
        (b"SB", b"SB0"),
        (b"MA0001", b"MX0001 MP0 RF0145.50000 ST012.50 SH000.00 MD0F0 PT0 TTCALL"),
        (b"MA0049", b"MA0049 ---"),
        (b"MW01", b"MW01 PT0 TTAIRBAND"),
        (b"SR01", b"SE01 SL0118.00000 SU0137.00000 ST025.00 SH000.00 MD0F1 PT0 TTAIRBAND"),
        (b"SG19", b"SG19 DL20 FR00 AS0 BK99"),
        (b"TR2", b"TR2 TY0 RP0 RMVFA TS01010000 TE01010000 WE0 AG20"),
    ],
)
def test_first_answers(bench, line, answer):
    assert bench.ask(line) == answer + b" \r\n"


@pytest.mark.parametrize(
    ("start", "refused"),
    [
        (b"VFA", {"AC", "AS", "BK", "MP"}),
        (b"MR0100", {"AS", "BK"}),
        (b"MS00", {"AC", "AS"}),
        (b"SS01", {"MP"}),
        (b"VS", {"AC", "BK", "MP"}),
    ],
)
def test_every_read_is_answered_in_the_form_of_the_table(bench, start, refused):
    bench.set(start)
    refusals = set()
    for command, frame in frames_at_the_ends(Kind.READ):
        reply = bench.ask(frame.encode())
        if reply == REFUSED:
            refusals.add(frame)
            continue
        assert reply.endswith(b" \r\n"), frame
        for line in reply.decode().splitlines():
            assert command.parse(Kind.ANSWER, line.rstrip()), (frame, line)
    assert refusals == refused | {"MA39", "MW39", "SR39"}


def test_no_order_of_commands_breaks_it():
    bench = Bench(Band())
    frames = [frame for kind in (Kind.SET, Kind.READ) for _, frame in frames_at_the_ends(kind)]
    may_silence_it = ("QP", "ZP", "EX", "SD MM", "TR")
    frames = [frame for frame in frames if not frame.startswith(may_silence_it)]
    frames += ["MX0000", "MS00", "SS00", "MR0000", "PO1", "PP0000", "SE00 SL145.4 SU145.6"] * 5
    for frame in random.Random(1).choices(frames, k=3000):
        assert bench.ask(frame.encode()).endswith(b"\r\n"), frame
        bench.wait(0.04)


@pytest.mark.parametrize(
    ("line", "read", "answer"),
    [
        (b"AG10", b"AG", b"AG10"),
        (b"NQ35", b"LQ", b"LQ35"),
        (b"RF.1", b"RF", b"RF0000.10000"),
        (b"ST6.25", b"ST", b"ST006.25"),
        (b"SH2.5", b"SH", b"SH002.50"),
        (b"MD1F1", b"MD", b"MD0F1"),
        (b"MD074", b"MD", b"MD0F4"),
        (b"OF-05", b"OF", b"OF-05"),
        (b"OF00", b"OF", b"OF+00"),
        (b"OL01 RF0.6", b"OL01", b"OL01 RF0000.60000"),
        (b"VQ1 VT100 VL7", b"VQ", b"VQ1 VT100 VL7"),
        (b"CN99", b"CN", b"CN9910"),
        (b"DS999", b"DS", b"DS999000"),
        (b"DL100", b"DL", b"DL100"),
        (b"SB4", b"SB", b"SB4"),
        (b"MW07 PT1 TTMY BANK", b"MW07", b"MW07 PT1 TTMY BANK"),
    ],
)
def test_it_keeps_what_is_set(bench, line, read, answer):
    bench.set(line)
    assert bench.ask(read) == answer + b" \r\n"


@pytest.mark.parametrize(
    ("before", "line", "code"),
    [
        (b"VFA", b"FD", b"60"),
        (b"VFA", b"GL", b"60"),
        (b"VFA", b"rf", b"60"),
        (b"VFA", b"VF1", b"40"),
        (b"VFA", b"RF145", b"40"),
        (b"VFA", b"RF1300.1", b"50"),
        (b"VFA", b"ST011.00", b"50"),
        (b"VFA", b"DT2502300000", b"50"),
        (b"VFA", b"SE05 SL146.0 SU145.0", b"50"),
        (b"VFA", b"TR1 TY1 RP1 TS0900 TE0800", b"50"),
        (b"VFA", b"SD MMWSYSTEM", b"50"),
        (b"VFA", b"OL20 RF0.6", b"30"),
        (b"VFA", b"MR0049", b"30"),
        (b"VFA", b"MQ0049", b"30"),
        (b"VFA", b"MS20", b"30"),
        (b"VFA", b"MB20", b"30"),
        (b"VFA", b"MP00", b"30"),
        (b"VFA", b"SS20", b"30"),
        (b"VFA", b"SX20", b"30"),
        (b"VFA", b"PW145.0", b"30"),
        (b"VFA", b"PD", b"30"),
        (b"VFA", b"AC1", b"30"),
        (b"PP3949", b"PO1", b"30"),
        (b"PT1", b"MM2", b"30"),
        (b"IF0", b"CN10", b"30"),
        (b"MD0F4", b"IF2", b"30"),
        (b"MD070", b"IF4", b"30"),
        (b"MR0001", b"RF0145.50000", b"30"),
        (b"MR0001", b"ST025.00", b"30"),
        (b"SS00", b"RF0433.00000", b"30"),
        (b"SS00", b"SH002.50", b"30"),
        (b"SS00", b"SL0147.00000", b"50"),
    ],
)
def test_refusals(bench, before, line, code):
    bench.set(before)
    assert bench.ask(line) == REFUSED
    bench.set(b"RE1")
    assert bench.ask(line) == code + b"?\r\n"


def test_result_codes_begin_with_their_own_acknowledgement(bench):
    assert bench.ask(b"RE1") == b"20 \r\n"
    assert bench.ask(b"VI") == (
        b"21VI VFA RF0145.50000 ST012.50 SH000.00 MD0F0 \r\n"
        b"21VI VFB RF0144.50000 ST012.50 SH000.00 MD0F0 \r\n"
        b"20VI VFZ RF0118.10000 ST025.00 SH000.00 MD0F1 \r\n"
    )
    assert bench.ask(b"MM2") == b"21 \r\n20 \r\n"
    assert bench.ask(b"RE0") == OK


def test_result_codes_can_be_left_on(bench):
    bench.radio.result_codes = True
    assert bench.ask(b"RF") == b"20RF0145.50000 \r\n"
    assert bench.ask(b"RE") == b"20RE1 \r\n"


def test_any_command_locks_the_panel_until_ex(bench):
    assert not bench.radio.remote
    bench.set(b"ZI07")
    assert bench.ask(b"EX08") == b""
    assert bench.radio.remote
    assert bench.ask(b"EX") == b"DISCONNECTED \r\n"
    assert not bench.radio.remote
    bench.ask(b"FD")
    assert bench.radio.remote


def test_standby_hears_only_zp_and_keeps_result_codes(bench):
    bench.set(b"RE1", b"RT05")
    assert bench.ask(b"QP") == b"20AR-DV1 GOTO SHUTDOWN \r\n"
    assert bench.wait(2) == b"10HALT \r\n"
    assert bench.ask(b"RX") == bench.ask(b"ZP09") == b""
    assert bench.ask(b"ZP") == b"20AOR AR-DV1 \r\n"
    assert bench.wait(2) == b"10AR-DV1 VER. 2504A READY \r\n"
    assert bench.ask(b"RF") == b"20RF0145.50000 \r\n"


def test_the_level_lags_behind_a_retune(bench):
    bench.set(b"RF145.725")
    bench.now += 0.014
    assert bench.ask(b"RX") == b"RX VFA RF0145.72500 ST012.50 MD0F0 LM0741 \r\n"
    bench.now += 0.002
    assert bench.ask(b"LM") == b"LM0621 \r\n"


@pytest.mark.parametrize(
    ("lines", "meter"),
    [
        ([b"RF147.0"], b"LM1210"),
        ([b"RF147.0", b"NQ00"], b"LM1211"),
        ([b"RF147.0", b"OX1"], b"LM1211"),
        ([b"RF146.325", b"OL01 RF0.6", b"OF-01", b"OX1"], b"LM0621"),
        ([b"OX1", b"RF147.0"], b"LM1210"),
        ([b"LQ99"], b"LM0740"),
        ([b"CI1", b"CN10"], b"LM0742"),
        ([b"CI1", b"CN11"], b"LM0740"),
        ([b"CI2", b"CN11"], b"LM0742"),
        ([b"DI1"], b"LM0740"),
        ([b"DI1", b"SI1"], b"LM0741"),
        ([b"RF438.8"], b"LM0701"),
        ([b"RF438.8", b"MD010"], b"LM0701"),
        ([b"RF438.8", b"MD070"], b"LM0703"),
        ([b"RF438.8", b"MD070", b"CM1", b"CC02"], b"LM0700"),
        ([b"RF438.8", b"MD070", b"CM1", b"CC01"], b"LM0703"),
    ],
)
def test_squelch(bench, lines, meter):
    bench.set(*lines)
    bench.wait(0.02)
    assert bench.ask(b"LM") == meter + b" \r\n"


def test_digital_voice_is_decoded(bench):
    assert bench.ask(b"DK") == b"DK \r\n"
    bench.set(b"RE1", b"DJ1", b"VFA RF0438.80000 MD000")
    assert bench.wait(1) == b"10DKTG 9 SLOT 2 CC 1 \r\n"
    assert bench.ask(b"RX") == b"20RX VFA RF0438.80000 ST012.50 MD700 LM0703 \r\n"
    assert bench.ask(b"CC") == b"20CC00,01 \r\n"
    bench.on_air()
    assert bench.ask(b"MD") == b"20MD000 \r\n"
    assert bench.ask(b"DK") == b"20DKTG 9 SLOT 2 CC 1 \r\n"


def test_options_go_with_the_vfo(bench):
    bench.set(b"NR2", b"VFB")
    assert bench.ask(b"NR") == b"NR0 \r\n"
    bench.set(b"VFA")
    assert bench.ask(b"NR") == b"NR2 \r\n"


def test_the_dial_commands_step_frequencies_and_channels(bench):
    bench.set(b"ZK", b"ZK", b"ZJ")
    assert bench.radio.frequency_hz == 145_512_500
    bench.set(b"RF118.0", b"ST8.33", b"ZK", b"ZK", b"ZK")
    assert bench.radio.frequency_hz == 118_025_000
    bench.set(b"MR0001", b"ZK")
    assert bench.radio.frequency_hz == 145_725_000


def test_timed_reports(bench):
    assert bench.wait(2) == b""
    bench.set(b"RE1", b"LT05")
    assert bench.wait(1.2) == b"10LM0741 \r\n" * 2
    bench.set(b"LT00", b"RT10")
    assert bench.wait(1.2) == b"10RX VFA RF0145.50000 ST012.50 MD0F0 LM0741 \r\n"


def test_lc_reports_openings_and_changes_of_activity(bench):
    bench.wait(0.1)
    bench.set(b"LC1")
    bench.radio.turn_dial(147_000_000)
    assert bench.wait(1) == b""
    bench.radio.turn_dial(145_725_000)
    assert bench.wait(1) == b"RX VFA RF0145.72500 ST012.50 MD0F0 LM0621 \r\n"
    bench.on_air()
    bench.set(b"MR0001")
    assert bench.wait(1) == b"RX MR0001 RF0145.50000 ST012.50 MD0F0 LM1210 TTCALL \r\n"
    bench.on_air(145_500_000)
    assert bench.wait(1) == b"RX MR0001 RF0145.50000 ST012.50 MD0F0 LM0741 TTCALL \r\n"


@pytest.mark.parametrize(
    ("write", "read", "after"),
    [
        (
            b"MX0418 MP1 RF439.1 MD000 PT1 TTRPT 1 AU Top",
            b"MA0418",
            b"MX0418 MP1 RF0439.10000 ST012.50 SH000.00 MD000 PT1 TTRPT 1 AU Top \r\n",
        ),
        (b"MX0100 TTX", b"MA0100", b"MX0100 MP0 RF0145.50000 ST012.50 SH000.00 MD0F0 PT0 TTX \r\n"),
        (
            b"SE09 SL156.0 SU162.0 ST25. TTSEA",
            b"SR09",
            b"SE09 SL0156.00000 SU0162.00000 ST025.00 SH000.00 MD0F0 PT0 TTSEA \r\n",
        ),
        (b"SX00", b"SR00", REFUSED),
        (b"MG03 DL15 FR09 BK0102", b"MG03", b"MG03 DL15 FR09 BK0102 \r\n"),
        (b"VE DL01 FR60 AS1", b"VE", b"VE DL01 FR60 AS1 \r\n"),
    ],
)
def test_writes_show_only_after_mm2(bench, write, read, after):
    before = bench.ask(read)
    bench.set(write, b"AG10")
    bench.ask(b"MM1")
    assert bench.ask(read) == before != after
    assert bench.ask(b"MM2") == OK * 2
    assert bench.ask(read) == after


def test_a_cached_channel_can_be_recalled_and_deleting_it_leaves_it(bench):
    bench.set(b"MX0900 RF433.5", b"MR0900")
    assert bench.radio.frequency_hz == 433_500_000
    bench.set(b"MQ0900")
    assert bench.ask(b"RX").startswith(b"RX VFA RF0145.50000")


def test_deleting_a_bank(bench):
    assert bench.ask(b"MA00").splitlines()[2:4] == [
        b"MX0002 MP0 RF0145.72500 ST012.50 SH000.00 MD0F0 PT0 TTREPEATER ",
        b"MA0003 --- ",
    ]
    bench.set(b"MB00")
    assert bench.ask(b"MA00") == REFUSED
    assert bench.ask(b"MA0002") == b"MA0002 --- \r\n"


def test_fill_memories(bench):
    bench.radio.fill_memories()
    lines = b"".join(bench.ask(b"MA%02d" % bank) for bank in range(40)).splitlines()
    assert len(lines) == len({line.split()[2] for line in lines}) == 2000
    assert lines[-1] == b"MX3949 MP0 RF0454.98750 ST012.50 SH000.00 MD0F0 PT0 TTCHANNEL 3949 "


def test_only_a_full_reset_erases_memories(bench):
    bench.set(b"AG55", b"RS0", b"MR0001")
    assert bench.ask(b"AG") == b"AG20 \r\n"
    bench.set(b"RS1")
    assert bench.ask(b"MR0001") == bench.ask(b"SR00") == REFUSED


def test_a_memory_scan_stops_on_a_signal_and_goes_on_after_the_delay(bench):
    bench.on_air(145_725_000)
    bench.set(b"MS00", b"DL010")
    bench.wait(3)
    assert bench.ask(b"RX") == b"RX MS0002 RF0145.72500 ST012.50 MD0F0 LM0621 TTREPEATER \r\n"
    bench.on_air()
    assert bench.visited(0.9) == [145_725_000]
    assert bench.visited(0.5) == [145_725_000, 144_800_000, 145_500_000]


def test_an_endless_delay_holds_and_free_time_moves_on(bench):
    bench.set(b"MS00", b"DL100")
    bench.wait(0.1)
    bench.on_air()
    assert bench.visited(15) == [144_800_000]
    bench.on_air(144_800_000, 145_500_000)
    bench.set(b"MS00", b"FR01")
    assert bench.visited(1.5) == [144_800_000, 145_500_000]


def test_a_memory_scan_follows_links_and_skips_pass_channels(bench):
    bench.on_air()
    bench.set(b"MR0001", b"MP1", b"MG01 DL20 FR00 BK0001", b"MS00")
    assert bench.ask(b"BK") == b"BK0001 \r\n"
    assert bench.visited(1) == [144_800_000, 145_725_000, 118_100_000]
    bench.set(b"MP00", b"BK99", b"MS00")
    assert bench.visited(1) == [144_800_000, 145_500_000, 145_725_000]


def test_a_search_stops_on_signals_and_passes_them(bench):
    bench.set(b"SS00")
    bench.wait(3)
    assert bench.ask(b"RX") == b"RX SR00 RF0144.80000 ST012.50 MD0F0 LM0781 TT2M FM \r\n"
    bench.set(b"PW", b"PW%%:145.5", b"SS00")
    bench.wait(8)
    assert bench.radio.frequency_hz == 145_725_000
    assert bench.ask(b"PR00") == b"PR0000,0144.80000 \r\nPR0001,0145.50000 \r\nPR0002,--- \r\n"
    bench.set(b"PD0000")
    assert bench.ask(b"PR00") == bench.ask(b"PR39").replace(b"PR39", b"PR00")
    bench.set(b"PD%%")
    assert bench.ask(b"PR39") == b"PR3900,--- \r\n"


def test_a_pass_list_holds_fifty(bench):
    bench.set(*(b"PW05:150.%02d" % n for n in range(50)))
    assert bench.ask(b"PW05:151.0") == REFUSED
    assert bench.ask(b"PR05").endswith(b"PR0549,0150.49000 \r\n")


def test_a_search_runs_through_linked_banks_and_its_limits_are_temporary(bench):
    bench.set(b"SE05 SL50.0 SU50.025", b"SE06 SL60.0 SU60.0125", b"SS05", b"BK06")
    assert bench.visited(1) == [50_000_000, 50_012_500, 50_025_000, 60_000_000, 60_012_500]
    bench.set(b"BK99", b"SS05", b"SL50.0125")
    assert bench.visited(1) == [50_012_500, 50_025_000]
    bench.set(b"SS05")
    assert bench.ask(b"SL") == b"SL0050.00000 \r\n"


def test_a_vfo_search_stores_its_hits(bench):
    bench.set(b"VS", b"AS1", b"RF145.4")
    bench.wait(1)
    assert bench.ask(b"RX") == b"RX VS RF0145.50000 ST012.50 MD0F0 LM0741 \r\n"
    assert bench.ask(b"MA3900") == b"MX3900 MP0 RF0145.50000 ST012.50 SH000.00 MD0F0 PT0 TT \r\n"
    bench.set(b"ZJ")
    bench.wait(4)
    assert bench.radio.frequency_hz == 144_800_000


def test_status_can_be_slow_during_a_scan(bench):
    bench.radio.scan_status_seconds = 2
    bench.set(b"MS01")
    assert bench.ask(b"RX") == bench.ask(b"AG") == bench.wait(1.9) == b""
    assert bench.wait(0.2) == b"RX MS0100 RF0118.10000 ST025.00 MD0F1 LM0721 TTTOWER \r\nAG20 \r\n"


def test_the_priority_channel_takes_over_while_it_is_busy(bench):
    bench.on_air()
    bench.set(b"PP0100", b"TI01", b"PO1")
    assert bench.visited(2) == [145_500_000]
    bench.on_air(118_100_000)
    bench.wait(1.1)
    assert bench.ask(b"RX") == b"RX MR0100 RF0118.10000 ST025.00 MD0F1 LM0721 TTTOWER \r\n"
    bench.on_air()
    assert bench.visited(0.1) == [118_100_000, 145_500_000]


def test_the_clock_runs_and_the_sleep_timer_switches_off(bench):
    bench.set(b"DT2506202359", b"SP1")
    bench.now += 14 * 60
    assert bench.ask(b"DT") == b"DT2506210013 \r\n"
    assert bench.ask(b"RX").startswith(b"RX SP1 VFA ")
    bench.now += 60
    bench.wait(0.02)
    assert bench.ask(b"RX") == b""


def test_a_timer_recording_refuses_nearly_everything(bench):
    bench.set(b"DT2506201200", b"TR1 TY2 RP1 RMMR0001 TS1201 TE1300 WE32")  # A Friday.
    bench.now += 60
    bench.wait(0.02)
    assert bench.ask(b"RX").startswith(b"RX TR1 MR0001 ")
    assert bench.ask(b"RF") == REFUSED
    bench.set(b"TR1 TY0")
    bench.wait(0.02)
    assert b"SD DIR 06201201.WAV " in bench.ask(b"SD DIR")


def test_recording_and_playing(bench):
    bench.set(b"DT2506201413", b"RE1", b"SD REC")
    assert bench.ask(b"RX").startswith(b"20RX SD PST1 VFA ")
    assert bench.ask(b"SD DIR") == b"30SD DIR CARDBUSY \r\n"
    bench.now += 61.5
    bench.set(b"SD REC/")
    assert bench.ask(b"SD DIR") == (
        b"21SD DIR 12241830.WAV 00:05:13.5 2024/12/24 18:30:25 \r\n"
        b"21SD DIR 12310905.WAV 00:00:12.0 2024/12/31 09:05:02 \r\n"
        b"21SD DIR MEMCH.CSV 0000001344 2024/12/31 10:00:41 \r\n"
        b"21SD DIR 06201413.WAV 00:01:01.5 2025/06/20 14:13:00 \r\n"
        b"20SD DIR 004FILE(S) \r\n"
    )
    assert bench.ask(b"SD PLY00000000") == b"50SD PLY NOFILE \r\n"
    bench.set(b"SD PLY06201413")
    assert bench.ask(b"SD PST") == b"20SD PST2 \r\n"
    bench.now += 62
    assert bench.ask(b"SD PST") == b"20SD PST0 \r\n"
    bench.radio.card.inserted = False
    assert bench.ask(b"SD INF") == b"30SD INF NOCARD \r\n"


def test_a_backup_takes_time_hears_nothing_and_can_be_restored(bench):
    assert bench.ask(b"SD MMWSYSYEM") == bench.ask(b"RF") == b""
    assert bench.wait(1.1) == OK
    bench.set(b"RS1")
    assert bench.ask(b"SD MMRSYSTEM") == b""
    assert bench.wait(1.1) == OK
    bench.set(b"MR0001", b"SS01")
    assert bench.ask(b"MW01") == b"MW01 PT0 TTAIRBAND \r\n"
