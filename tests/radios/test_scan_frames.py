"""What the scanning verbs send, against frames typed from the manuals."""

import pytest

from tests.rigs import device_of, run_agreeing
from tests.virtual import in_virtual_time

pytestmark = in_virtual_time

DV1_BANK = "SE05 SL0430.00000 SU0440.00000 ST025.00 SH000.00 MD0F0 PT0 TTUHF"
AR5001D_BANK = "SE05 SL0430000000 SU0440000000 ST025000 AU0 BW5 MD00 TTUHF"
STORE_UHF = "bank 5 430 440 step 25k mode fm name UHF"


@pytest.mark.parametrize(
    ("radio", "lines", "frames"),
    [
        ("ft991", ["scan range 1 down"], ["MC100", "EU001", "SC2"]),
        ("ft991", ["scan vfo down", "hold", "resume"], ["SC2", "SC0", "SC2"]),
        (
            "ft991",
            ["bank 2 430 440 name UHF"],
            ["MT102430000000+0000004000000UHF", "MT103440000000+0000004000000UHF"],
        ),
        ("ts890", ["scan range 0"], ["SU0100000000000", "SC30", "SC01"]),
        ("ts890", ["link memory 0 11"], ["SU1100000000001"]),
        ("ts890", ["channel 4", "skip on", "skip off"], ["MA30041", "MA30040"]),
        (
            "ts890",
            ["bank 1 7 7.2 name FORTY"],
            ["MN101", "MA10000700000010", "MA610100007200000", "MA2101 FORTY", "MN000"],
        ),
        ("ardv1", [STORE_UHF, "bank 5 delete"], [DV1_BANK, "MM2", "SX05"]),
        ("ardv1", ["pass add 119 in 1", "pass delete 119 in 1"], ["PW01:0119.00000", "PD0100"]),
        ("ardv1", ["scan memory 1", "link 0 2", "link off"], ["MS01", "BK0002", "BK99"]),
        ("ardv1", ["scan search 1", "delay hold", "free off"], ["SS01", "DL100", "FR00"]),
        ("ardv1", ["group search 3 delay 1.5 free 9 link 1 12"], ["SG03 DL15 FR09 AS0 BK0112"]),
        ("ar5001d", [STORE_UHF, "bank 5 delete"], [AR5001D_BANK, "QS05"]),
        ("ar5001d", ["scan fft 1 threshold -90", "hold", "resume"], ["FF01 FS07 FT-090"] * 2),
        ("ar5001d", ["scan select", "delay 1.5", "free 9"], ["SM", "XD15", "XP09"]),
        ("ar5001d", ["pass add 119 120 in 1"], ["SS01", "PW01 0119000000 0120000000", "VA"]),
        ("ar5001d", ["link search 0 12", "link search off"], ["BS%% 00 12", "BQ1", "BQ0"]),
        ("ar5001d", ["group memory 3 free 9 link 1 12"], ["GM03 XD20 XP09 ML1 BK0112"]),
    ],
)
async def test_frames_go_out_in_order(connect, radio, lines, frames):
    station = await connect(radio)
    for line in lines:
        await run_agreeing(station, line)
    heard = [frame.rstrip() for frame in device_of(station).heard]
    unread = iter(heard)
    assert all(frame in unread for frame in frames), heard


async def test_a_search_hands_its_mode_to_the_vfo_and_not_to_the_bank(connect):
    station = await connect("ardv1")
    for line in ("scan search 2", "scan stop"):
        await station.run(line)
    heard = list(device_of(station).heard)
    modes = [n for n, frame in enumerate(heard) if frame.startswith("MD") and frame != "MD"]
    assert [heard[n][3:] for n in modes] == ["00"]  # Digital auto on FM, as the bank has it.
    assert heard.index("VFZ") < modes[0]
