import json

import pytest

from backends.core.errors import BadInput
from tui.cli.memory_show import show

LIST = """Location,Name,Frequency,Duplex,Offset,Tone,DtcsCode,Mode
4,Hill\x1b[2J,145.6,-,0.6,DTCS,23,FM
4,Again,145.7,,0,,23,FM
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "list.csv").write_text(LIST)
    return tmp_path / "list.csv"


def test_json_goes_to_standard_output_and_problems_to_standard_error(path, capsys):
    show(path, as_json=True)
    out, err = capsys.readouterr()
    assert json.loads(out) == [
        {
            "location": 4,
            "name": "Hill\x1b[2J",
            "frequency_hz": 145_600_000,
            "mode": "FM",
            "duplex": "-",
            "offset_hz": 600_000,
            "tx_tone": "D023",
            "rx_tone": "D023",
        }
    ]
    assert "Line 3: Location 4 is repeated" in err


def test_the_table_spells_out_a_terminal_escape(path, capsys):
    show(path)
    assert capsys.readouterr().out.splitlines() == [
        "Loc    Frequency  Mode  Shift     TX tone  RX tone  Skip  Name",
        r"  4  145.600.000  FM    -600 kHz  D023     D023           Hill\x1b[2J",
    ]


def test_a_header_alone_is_an_empty_list_but_only_faulty_rows_are_bad_input(path, capsys):
    path.write_text("Name,Frequency\n")
    show(path, as_json=True)
    assert json.loads(capsys.readouterr().out) == []
    path.write_text("Name,Frequency\nTower,\n")
    with pytest.raises(BadInput, match="Line 2: Frequency is empty"):
        show(path)
