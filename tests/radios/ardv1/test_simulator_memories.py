"""The simulated AR-DV1's memories, its cache of writes, its timers and its card."""

import pytest

from tests.radios.ardv1.simulator_bench import OK, REFUSED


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
