import io
import zipfile

import openpyxl
import pytest

from backends.core.errors import BadInput

SHEET = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def edited(data, old, new):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert old in source.read(SHEET)
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, part.replace(old, new) if name == SHEET else part)
    return file.getvalue()


def test_the_first_sheet_of_channels_is_read_and_the_others_are_named(read):
    rows = [["Club"], [], ["Name", "Frequency\n(kHz)", "Tone"], ["A", 7.074], ["B", 145500, 88.5]]
    result = read(workbook(Cover=[["Hello"]], Local=rows, Away=rows))
    assert [(row.line, row.channel.frequency_hz) for row in result.rows] == [
        (4, 7074),
        (5, 145_500_000),
    ]
    assert result.rows[1].channel.tones.tx == "88.5"
    assert "Only the sheet 'Local' is read, and not 'Cover', 'Away'" in result.notes[0]


def test_a_formula_gives_its_stored_value_or_stays_text(read):
    data = workbook(A=[["Name", "Frequency"], ["=1+1", "=145+0.5"], ["B", "=146"]])
    result = read(edited(data, b"<f>145+0.5</f><v />", b"<f>145+0.5</f><v>145.5</v>"))
    assert [(row.channel.name, row.channel.frequency_hz) for row in result.rows] == [
        ("=1+1", 145_500_000)
    ]
    assert "'=146' is not a number" in result.problems[0].reason


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 11 * 2**20, "over 10 MB when unpacked"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "DOCTYPE"),
        (b'<row r="2"', b'<row r="2000000000"', "over 250,000 lines"),
        (b'r="A2"', b'r="XFD2"', "too many columns"),
        (b"</sheetData>", b"", "no sound Excel workbook"),
        (b"Frequency", b"Where", "no sheet has a column titled Frequency"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_an_unsound_workbook_is_refused(read, old, new, words):
    with pytest.raises(BadInput, match=words):
        read(edited(workbook(A=[["Frequency"], [145.5]]), old, new))


def test_a_cell_merged_down_counts_for_each_row(channels):
    book = openpyxl.Workbook()
    for row in (
        ["Name", "Frequency", "Offset", "Tone"],
        [None, "MHz", "kHz"],
        ["A", 146.94, -600, 100],
        ["B", 146.76],
        ["C", 146.52],
    ):
        book.active.append(row)
    for cells in ("A1:A2", "D1:D2", "C3:C4", "D3:D4"):
        book.active.merge_cells(cells)
    assert [(one.name, one.offset_hz, one.tones.tx) for one in channels(saved(book))] == [
        ("A", 600_000, "100.0"),
        ("B", 600_000, "100.0"),
        ("C", 0, None),
    ]


def test_a_sheet_of_titles_alone_is_passed_over(channels):
    titles = ["Name", "Frequency"]
    (one,) = channels(workbook(VHF=[titles], UHF=[titles, ["Call", 433.5]]))
    assert one.name == "Call"
