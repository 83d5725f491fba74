"""The simulated AR5001D's scans, searches and priority watch."""

from tests.radios.ar5001d.simulator_bench import HOME, silenced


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
