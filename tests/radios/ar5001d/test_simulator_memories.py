"""The simulated AR5001D's channels, groups and card."""

from tests.radios.ar5001d.simulator_bench import HOME, NO, OK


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
