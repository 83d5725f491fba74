"""A tone whose index is past the manual's tables, on a radio written from the manual alone."""

import pytest

from backends.files.backup_file import Backup, read_backup, write_backup
from backends.files.channel_files import read_channel_file, write_channel_file
from tests.rigs import scripted
from tests.station.memories.runs import Run
from tests.virtual import in_virtual_time

pytestmark = in_virtual_time


class Panel(dict):
    """The replies of an FT-991 with one channel, 51, which takes its tone from VFO A."""

    def __init__(self, usual, tone_mode, tones):
        super().__init__(usual)
        self.vfo = {"FA": "145500000", "MD0": "4", "OS0": "0", "CT0": "0"}
        self.vfo |= {"CN00": "051", "CN01": "105", "RT": "0", "XT": "0"}
        self.record, self.tones = f"145600000+00000040{tone_mode}0000ODD         ", tones
        self.recalled = False

    def get(self, frame, refusal):
        frame, vfo = frame[:-1], self.vfo
        if frame == "IF":
            tuned = f"{self.record[:17]}1" if self.recalled else f"{vfo['FA']}+00000040"
            return f"IF051{tuned}0000;"
        if frame == "MT051":
            return f"MT051{self.record};" if self.record else refusal
        if frame.startswith("MT051"):
            self.record, self.tones = frame[5:], {key: vfo[key] for key in ("CN00", "CN01")}
            return ""
        if frame in ("MC051", "VM"):
            self.recalled = frame == "MC051" or not self.recalled
            return ""
        if key := next((key for key in vfo if frame.startswith(key)), None):
            if frame == key:
                return f"{key}{(vfo | self.tones if self.recalled else vfo)[key]};"
            vfo[key] = frame.removeprefix(key)
            return ""
        return super().get(f"{frame};", refusal)


@pytest.mark.parametrize(
    ("tone_mode", "command", "index", "tone"),
    [("1", "CN00", "050", "CTCSS index 050"), ("3", "CN01", "114", "DCS index 114")],
)
async def test_it_is_saved_and_goes_back(connect, tmp_path, tone_mode, command, index, tone):
    device = scripted("ft991")
    device.standing = panel = Panel(device.standing, tone_mode, {command: index})
    station, record, vfo = await connect("ft991", device), panel.record, dict(panel.vfo)
    channel = await station.memories.read(51)
    assert channel.tones.tx == tone

    write_backup(tmp_path / "all", Backup(radio="ft991", model="FT-991A", channels={51: channel}))
    write_channel_file(tmp_path / "list.csv", [channel])
    assert read_backup(tmp_path / "all").channels == {51: channel}
    assert [row.channel for row in read_channel_file(tmp_path / "list.csv").rows] == [channel]

    panel.record, panel.tones = "", {}
    await Run().import_(station, tmp_path / "list.csv")
    assert (panel.record, panel.tones[command], panel.vfo) == (record, index, vfo)
    assert (await (await connect("ardv1")).memories.fit(channel)).channel is None
