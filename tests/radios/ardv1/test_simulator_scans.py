"""The simulated AR-DV1's scans, searches and priority watch."""

from tests.radios.ardv1.simulator_bench import REFUSED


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
