"""The simulated AR5001D, with literal bytes in and out and a clock that the test turns."""

from pathlib import Path

import pytest

import backends.radios
from backends.core.commands import Kind
from backends.core.tables import load_catalog
from backends.radios.ar5001d.simulator import Simulator
from backends.radios.simulation.band import Band, Transmitter

CATALOG = load_catalog(Path(backends.radios.__file__).parent / "ar5001d" / "tables")
OK, NO = b" \r\n", b"?\r\n"
HOME = b"VA RF0145500000 ST012500 AU0 MD00 \r\n"


class Station(Transmitter):
    """On the air until the test adds it to `silenced`."""

    def level_at(self, now):
        return None if self.name in silenced else self.level


silenced = set()
STATIONS = [
    Station(145_237_500, -85, "FM", "GATEWAY", text="123A#"),
    Station(145_500_000, -73, "FM", "CALL"),
    Station(145_725_000, -60, "FM", "REPEATER"),
    Station(118_100_000, -70, "AM", "TOWER"),
    Station(438_800_000, -5, "DMR", "LOUD"),
]


class Bench:
    def __init__(self, band):
        self.now = 100.0
        self._output = []
        self.radio = Simulator(CATALOG, baud=115_200, band=band, clock=lambda: self.now)
        self.radio.output = self._output.append

    def _take(self):
        data = b"".join(self._output)
        self._output.clear()
        return data

    def write(self, data):
        self.radio.receive(data)
        return self._take()

    def __call__(self, *lines):
        """The reply to the last line. Those before it must be accepted."""
        for line in lines[:-1]:
            assert not self(line).endswith(NO), line
        return self.write(lines[-1].encode() + b"\r")

    def wait(self, seconds):
        for _ in range(round(seconds * 50)):
            self.now += 0.02
            self.radio.tick()
        return self._take()

    def frequency_after(self, seconds):
        self.wait(seconds)
        return self.radio.frequency_hz


@pytest.fixture
def ask():
    silenced.clear()
    return Bench(Band(STATIONS, noise=0))


def frames_of(kind):
    for command in CATALOG:
        for form in command.forms[kind]:
            for end in (0, 1):
                yield command, form.fill({n: command.fields[n].ends()[end] for n in form.names})


def test_every_harmless_read_gets_an_answer_that_fits_the_table():
    ask, refused = Bench(Band()), set()
    for command, frame in frames_of(Kind.READ):
        if command.read_acts:
            continue
        reply = ask(frame)
        if reply == NO:
            refused.add(frame)
        elif (command.mnemonic, reply) != ("FL", OK):
            assert reply.endswith(b"\r\n"), frame
            for line in reply.decode("latin-1").split("\r\n")[:-1]:
                assert command.parse(Kind.ANSWER, line.removesuffix(" ")), (frame, line)
    assert refused == {"MP", "GA", "MA3999"}
    assert ask("RX") == HOME


@pytest.mark.parametrize("start", ["VA", "MR0000", "MS00", "SS00", "VS", "FF00 FS05 FT-090"])
def test_every_set_gets_a_reply_whatever_the_radio_is_doing(ask, start):
    ask("SD MMW KEEP")
    ask.wait(1.1)
    saved = ask.radio.card.files["KEEP.MMD"].memories
    for _, frame in frames_of(Kind.SET):
        ask.radio.contents.load(saved)
        assert ask(start) == OK, frame
        assert ask(frame).endswith(b"\r\n"), frame
        ask.wait(0.04)
        ask.write(b"\r")
        assert b" RF" in ask("RX"), frame


@pytest.mark.parametrize(
    ("lines", "reply"),
    [
        ("RX", HOME),
        ("VR", b"VER-C1.00 D1.00 \r\n"),
        ("RF118.1", b"VA RF0118100000 ST012500 AU0 MD00 \r\n"),
        ("VC909000|RX", b"VC RF0000909000 ST012500 AU0 MD00 \r\n"),
        ("ST6.25|SH3.125|RX", b"VA RF0145500000 ST006250+ AU0 MD00 \r\n"),
        ("ST0|ST", b"ST000000 \r\n"),
        ("AU1|RF119.7", b"VA RF0119700000 ST025000 AU1 MD02 \r\n"),
        ("AU1|MD04|AU", b"AU0 \r\n"),
        ("MD22|BW", b"BW8 \r\n"),
        ("VL200|VL", b"VL 200 \r\n"),
        ("AT2|AT", b"AT02 \r\n"),
        ("AT4|AT", b"AT10 \r\n"),
        ("AT3|RF1296.0|AT", b"AT01 \r\n"),
        ("AN0|AP3 144.0 146.0|AN", b"AN03 \r\n"),
        ("RF7.1|AN", b"AN12 \r\n"),
        ("AP3 144.0 146.0|AP3", b"AP3 0144000000 0146000000\r\nAP3 --- \r\n"),
        ("AP3 144.0 146.0|AD30|AP3", b"AP3 --- \r\n"),
        ("DD35|DD", b"DD3.5 \r\n"),
        ("XD05|XD", b"XD0.5 \r\n"),
        ("SDFF|SD", b"SDFF \r\n"),
        ("SP07|SP", b"SP 07 \r\n"),
        ("LS200|LS", b"LS003 \r\n"),
        ("CL1|CL", b"CL03 \r\n"),
        ("UB4|UB", b"UB4 \r\n"),
        ("BN5|BN", b"BN0 \r\n"),
        ("WF0.6|WF", b"WF+0000600000 \r\n"),
        ("WM-25000|WM", b"WM-0000025000 \r\n"),
        ("DA179|VT", b"VT048\r\n"),
        ("VQ1|VV3|VT050|DA", b"DA 179 \r\n"),
        ("DB020|QN", b"QN020 000 \r\n"),
        ("RQ140.0|HQ", b"HQ255 006 \r\n"),
        ("HQ051 102|HQ.", b"HQ028.0 056.0 \r\n"),
        ("VWB1|RX", b"VE RF0009410000 ST005000 AU0 MD02 \r\n"),
        ("VWB1|VW", b"VWB1 \r\n"),
        ("VWA1|VW@0|RX", HOME),
        ("VL200|RF7.1|RS|VL", b"VL 060 \r\n"),
        ("RF7.1|RS2|RX", HOME),
        ("RS!|MA0000", b"MX0000 --- \r\n"),
    ],
)
def test_everyday_commands(ask, lines, reply):
    assert ask(*lines.split("|")) == reply


@pytest.mark.parametrize(
    "lines",
    [
        *("rx", "ZZ", "RF0.01", "BW0", "SH12.5", "RF1296.0|AT2", "DD2.0", "CK20230229000000"),
        *("AP1 7.0 8.0", "AD10", "MR0049", "MS05", "SS05", "GD|SM", "MQ", "TMNAME", "TTNAME"),
        *("MX0050 RF145.0", "MX0001 RF145.0 RF146.0", "SE05 SL146.0 SU145.0", "MS00|MD02"),
        *("PS145.0", "PW", "PW00 145.0", "PD0000", "DE30 1", "DE10 0049 0048", "FP0.3"),
    ],
)
def test_refusals(ask, lines):
    assert ask(*lines.split("|")) == NO


def test_starts_quiet_with_channels_from_the_band():
    ask = Bench(Band())
    assert ask.wait(15) == b""
    assert ask("MA0002") == b"MX0002 GA1 MP0 RF0145500000 MD00 AT00 AN11 TMCALL         \r\n"
    assert ask("MZ00") == b"MZ00 50 FF010000000000000000000000 \r\n"
    assert ask("SR01") == (
        b"SE01 SL0118000000 SU0137000000 ST025000 AU0 MD02 AT00 AN11 TTAIRBAND      \r\n"
    )


def test_lines_may_come_in_pieces_and_with_line_feeds(ask):
    assert ask.write(b"R") == b""
    assert ask.write(b"X\r\nAU\r\n") == HOME + b"AU0 \r\n"


def test_dial_bytes_need_no_terminator(ask):
    assert ask.write(b"\x1e\x1e\x1f") == OK * 3
    assert ask.radio.frequency_hz == 145_512_500
    ask("MR0000")
    ask.write(b"\x1f")
    assert ask("RX").startswith(b"MR MX0100 ")


def test_remote_lasts_from_any_byte_until_ex(ask):
    assert not ask.radio.remote
    ask.write(b"E")
    assert ask.radio.remote
    assert ask.write(b"X\r\n") == OK
    assert not ask.radio.remote


@pytest.mark.parametrize("waker", [b"x", b"\r", b"\n", b"\x1e", b"RX\r"])
def test_standby_is_silent_until_any_byte(ask, waker):
    ask("RT0010")
    assert ask.write(b"QP\r\n") == OK
    assert (ask.wait(1), ask.radio.standby) == (b"", True)
    assert (ask.write(waker), ask.radio.standby) == (b"", False)
    assert ask("RX") == HOME


def test_sleep_timer_counts_down_to_standby(ask):
    ask("TR1", "CK20240228235930", "QT02")
    ask.now += 60
    assert ask.wait(0.1) == b"QT01 \r\n"
    assert ask("CK") == b"CK20240229000030 \r\n"
    ask.now += 60
    assert (ask.wait(0.1), ask.radio.standby) == (b"QT00 \r\n", True)


@pytest.mark.parametrize(
    ("lines", "reply"),
    [
        ("LM", b"LM 3E \r\n"),
        ("LMX", b"LM034.0PH \r\n"),
        ("AT3|LMX", b"LM014.0PH \r\n"),
        ("RQ", b"RQ+006 \r\n"),
        ("RQ100|LM", b"LM%3E \r\n"),
        ("VA145.0|LM", b"LM%00 \r\n"),
        ("VA145.0|LMX", b"LM000.0 H \r\n"),
        ("VA145.0|RQ000|LM", b"LM 00 \r\n"),
        ("VA145.0|RQ000|DB010|LM", b"LM%00 \r\n"),
        ("LM|QH5|RQ36.0|TP", b"TP1 \r\n"),
        ("VQ1|LM", b"LMV3E \r\n"),
        ("VQ1|VA438.8|TP", b"TP0 \r\n"),
        ("CN10|TP", b"TP0 \r\n"),
        ("WF0.225|WR1|LM", b"LM#3E \r\n"),
        ("WF0.225|WM0.1|WR1|LM", b"LM!00 \r\n"),
    ],
)
def test_meter_and_squelch(ask, lines, reply):
    assert ask(*lines.split("|")) == reply


def test_timed_reports(ask):
    ask("RT0100", "LT0040")
    assert ask.wait(1.1) == b"LM 3E \r\n" * 2 + HOME
    ask("RT0000", "LT0000")
    assert ask.wait(2) == b""


def test_a_vfo_reports_only_the_first_opening_after_tuning(ask):
    ask("LC1")
    ask.radio.turn_dial(145_725_000)
    assert ask.wait(0.1) == b"VA RF0145725000 ST012500 AU0 MD00 \r\n"
    ask("TC1")
    silenced.add("REPEATER")
    assert ask.wait(0.1) == b"TP0 \r\n"
    silenced.clear()
    assert ask.wait(0.1) == b"TP1 \r\n"


def test_dtmf_digits_arrive_once_the_decoder_is_on(ask):
    ask("VA145.2375")
    ask.wait(2)
    assert ask("DX").rstrip() == b"DX"
    ask("QM1")
    ask.wait(3)
    assert ask("DX") == b"DX123A#           \r\n"
    assert ask("DX%", "DX").rstrip() == b"DX"


def test_ma_leaves_out_the_step_and_bandwidth_that_the_channel_keeps(ask):
    assert ask("MX0509 MD02 BW3 AN2 ST8.333 GA1 RF121.5 TMGuard TT channel") == OK
    assert ask("MA0509") == b"MX0509 GA1 MP0 RF0121500000 MD02 AT00 AN22 TMGuard TT cha \r\n"
    assert ask("MR0509", "BW") + ask("ST") == b"BW3 \r\nST008333 \r\n"
    ask("VA", "MX0509 RF121.5 MD02")
    assert ask("MR0509", "BW") + ask("ST") == b"BW4 \r\nST012500 \r\n"
    assert ask("MZ05") == b"MZ05 50 00020000000000000000000000 \r\n"
    assert ask("MA05").count(b" --- \r\n") == 49


def test_marking_naming_and_deleting_the_current_channel(ask):
    assert ask("MR0001", "GA1", "TMHome", "GR") == (
        b"GR0000 MX0001 RF0145500000 TMHome         \r\nGR---- \r\n"
    )
    assert ask("MP1", "MP") + ask("MP00", "MP") == b"MP1 \r\nMP0 \r\n"
    assert ask("MQ", "MA0001") == b"MX0001 --- \r\n"
    assert ask("RX") == HOME


def test_data_editor(ask):
    assert ask("DE10 0100 0702", "DE00 07 08", "MA0802").startswith(b"MX0802 GA0 MP0 RF01181")
    assert ask("MA0702") == b"MX0702 --- \r\n"
    assert ask("PW%% 120.0", "DE04 01 09", "SR01") == b"SE01 --- \r\n"
    assert ask("PR09") == b"PR09 00 0120000000 \r\nPR09 01 --- \r\n"
    assert ask("XD07", "DE14 00 03", "GM03").startswith(b"GM03 XD0.7 ")
    assert ask("DE34 1 0", "RX") == b"VA RF0118100000 ST025000 AU0 MD02 \r\n"
    assert ask("DE26", "MS00") == NO


def test_groups_keep_their_own_settings(ask):
    assert ask("GS03 BK0039 SP05 SDFF BQ1") == OK
    assert ask("BS02 39", "GS") == (
        b"GS03 SDFF SB 000 SA 000 SP05 AS0 BQ1 BS 0 - 2" + b" -" * 37 + b" \r\n"
    )
    assert ask("GS00", "SD") == b"SD2.0 \r\n"
    assert ask("GM%%").count(b"\r\n") == 20


def test_a_scan_stops_reports_waits_and_goes_on(ask):
    silenced.update(["GATEWAY", "CALL"])
    ask("LC1", "MS00")
    assert ask.wait(1) == b"MS MX0002 MP0 GA0 RF0145725000 ST012500 AU0 MD00 TMREPEATER     \r\n"
    silenced.symmetric_difference_update(["REPEATER", "CALL"])
    assert ask.frequency_after(1.9) == 145_725_000
    assert ask.frequency_after(0.5) == 145_500_000
    assert ask("LMX") == b"LM034.0PI \r\n"


def test_a_bare_rf_ends_a_scan_and_rx_does_not(ask):
    assert ask("MS00", "RX", "RX").startswith(b"MS ")
    assert ask("RF") + ask("RX") == HOME * 2


def test_a_scan_honours_pass_marks_pause_links_and_mode(ask):
    ask("MS00")
    assert ask.frequency_after(0.2) == 145_237_500
    ask("MP1")
    assert ask.frequency_after(0.2) == 145_500_000
    ask("GM00 XP01 ML1 BK0001")
    assert [ask.frequency_after(1.05) for _ in range(3)] == [145_725_000, 118_100_000, 145_500_000]
    ask("XM27")
    assert [ask.frequency_after(1.05) for _ in range(2)] == [118_100_000] * 2


def test_select_scan_crosses_banks(ask):
    assert ask("MR0002", "GA1", "MR0100", "GA1", "SM", "RX").startswith(b"SM MX0002 ")
    ask.write(b"\x1e")
    assert ask("RX").startswith(b"SM MX0100 ")


def test_a_search_passes_frequencies_and_lists_its_hits(ask):
    ask("AS1", "SS00")
    ask.wait(2)
    assert ask("RX") == b"SR00 RF0145237500 ST012500 AU0 MD00 TT2M BAND      \r\n"
    assert ask("PW:145.4 145.6", "PW", "PR00") == (
        b"PR00 00 0145400000 0145600000 \r\nPR00 01 0145237500 \r\nPR00 02 --- \r\n"
    )
    assert ask.frequency_after(1) == 145_725_000
    assert ask("FL") == b"FL0145725000 \r\nFL0145237500 \r\n"
    assert ask("MZ39") == b"MZ39 50 03000000000000000000000000 \r\n"
    assert ask("FM3", "MA3800").startswith(b"MX3800 GA0 MP0 RF0145725000 ")
    assert ask("PD0000", "PR00") == b"PR00 00 0145237500 \r\nPR00 01 --- \r\n"
    assert ask("QS", "RX") == HOME


def test_a_search_follows_links_and_holds(ask):
    silenced.update(["GATEWAY", "CALL", "REPEATER"])
    ask("GS00 SDFF BQ1 BK0001", "SS00")
    assert ask.frequency_after(4) == 118_100_000
    silenced.add("TOWER")
    assert ask.frequency_after(12) == 118_100_000


def test_vfo_search_goes_the_way_of_the_dial(ask):
    ask("VA145.55", "VS")
    ask.wait(1)
    assert ask("RX") == b"VS VA RF0145725000 ST012500 AU0 MD00 \r\n"
    ask.write(b"\x1f")
    assert ask.frequency_after(1) == 145_500_000
    assert ask("PW", "PR40") == b"PR40 00 0145500000 \r\nPR40 01 --- \r\n"


def test_fft_search_leaps_to_a_signal_above_its_threshold(ask):
    ask("LC1", "FF00 FS05 FT-065")
    assert ask.wait(0.2) == b"FF00 FS05 FT-065 RF0145725000\r\n"


def test_priority_takes_over_while_its_channel_is_busy(ask):
    ask("PP0100", "TI01", "PO1")
    assert ask.frequency_after(1.1) == 118_100_000
    assert ask("RX").startswith(b"MR MX0100 ")
    silenced.add("TOWER")
    assert ask.frequency_after(0.1) == 145_500_000


def test_fd_and_gl_show_a_carrier_at_its_frequency(ask):
    reply = ask("CF438.7", "FP1.6", "FD")
    levels = reply[2:162]
    assert (reply[:2], reply[162:]) == (b"FD", b" \r\n")
    assert (levels.index(max(levels)), max(levels), min(levels)) == (90, 0x89, 0x20)
    lines = ask("GL").split(b" \r\n")
    assert (lines[:2], lines[162:]) == ([b"GL", b"/"], [b"/", b""])
    assert lines[2 + 90] == b"F0438800000L-005"


@pytest.mark.parametrize(
    ("lines", "reply"),
    [
        ("FP1.26|FP", b"FP0001300000 \r\n"),
        ("FP1.6|TF", b"TF0144700000 \r\n"),
        ("FE12.5|EF", b"EF0146500000 \r\n"),
        ("FE1|FE", b"FE002500 \r\n"),
        ("TF144.0|EF146.0|CF", b"CF0145000000 \r\n"),
        ("CF118.1|RX", b"VA RF0118100000 ST012500 AU0 MD00 \r\n"),
        ("RF0.909|TF", b"TF0000059000 \r\n"),
        ("KF145.725|KG|CF", b"CF0145725000 \r\n"),
    ],
)
def test_spectrum_span_centre_and_marker(ask, lines, reply):
    assert ask(*lines.split("|")) == reply


def test_the_marker_is_reported_when_it_changes(ask):
    ask("KF145.725", "KC1")
    assert ask.wait(1) == b"MK0145725000 -060 \r\n"
    silenced.add("REPEATER")
    assert ask.wait(1) == b"MK0145725000 -110 \r\n"


def test_card_files(ask):
    assert ask('SD REN "2M NET.WAV" net') == b"SD REN Completed \r\n"
    assert ask("SD REN NET.WAV TOWER") == b"SD REN FileExists \r\n?\r\n"
    assert ask("SD DEL TOWER.WAV") == b"SD DEL Completed \r\n"
    assert ask("SD DEL TOWER.WAV") == b"SD DEL NoFile \r\n?\r\n"
    assert ask("SD DIR") == (
        b"SD DIR BACKUP.MMD  0000262144  2024/05/18 09:30:00 \r\n"
        b"SD DIR NET.WAV  00:30:30.0  2024/05/18 09:30:00 \r\n"
        b"SD DIR 002File(s) \r\n"
    )
    assert ask("SD FMT") + ask.wait(1.1) == b"SD FMT NowFormatting... \r\nSD FMT Completed \r\n"
    assert ask("SD INF") == b"SD INF Free:0001966080KB(17.5h) Total:0001966080KB \r\n"
    ask.radio.card.capacity_kb = 0
    assert ask("SD REC X") == b"SD REC CardFull \r\n?\r\n"
    ask.radio.card.fault = "NoCard"
    assert ask("SD PST") == b"SD PST NoCard \r\n?\r\n"


def test_recording_and_playing(ask):
    assert ask("SD REC TAKE", "SD PST") == b"SD PST 1 \r\n"
    assert ask("SD PLY TOWER") == b"SD PLY NowRecording \r\n?\r\n"
    ask.wait(2.04)
    assert b"SD DIR TAKE.WAV  00:00:02.0  " in ask("SD REC /", "SD DIR")
    assert ask("SD PLY TAKE", "SD PST") == b"SD PST 2 \r\n"
    ask.wait(2.1)
    assert ask("SD PST") == b"SD PST 0 \r\n"


def test_memories_go_to_the_card_and_back_slowly(ask):
    assert ask("MR0000", "TMKept", "SD MMW MINE") == b"SD MMW start \r\n"
    assert ask.wait(0.9) == b""
    assert ask("SD DIR") == b"SD DIR CardBusy \r\n?\r\n"
    assert ask.wait(0.2) == b"SD MMW completed \r\n"
    assert ask("MB00", "SD MMR MINE") + ask.wait(1.1) == b"SD MMR start \r\nSD MMR completed \r\n"
    assert ask("MA0000").endswith(b"TMKept         \r\n")
