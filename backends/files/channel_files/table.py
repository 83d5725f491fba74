"""From the text of a file to its records: the separator, the header, and what is not data."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from backends.core.errors import BadInput
from backends.files.channel_files.columns import Header, Layout, read_header
from backends.files.channel_files.modes import mode_named

MAX_LINES = 250_000
_MAX_LINE_LENGTH = 100_000
_MAX_TITLE_LINES = 200
_MAX_LINES_IN_A_ROW = 50
_SEPARATORS = ",;\t|"
_OLD_CHIRP_TITLES = (
    "Location Name Frequency Duplex Offset Tone rToneFreq cToneFreq DtcsCode DtcsPolarity Mode "
    "TStep Skip Comment URCALL RPT1CALL RPT2CALL DVCODE"
)
_OLD_CHIRP = read_header(_OLD_CHIRP_TITLES.split())


@dataclass(frozen=True)
class Record:
    line: int
    header: Header
    cells: Sequence[str]
    fault: str = ""
    """Why the cells cannot be matched to the columns."""

    def raw(self, field: str) -> str:
        at = self.header.positions.get(field, len(self.cells))
        return self.cells[at] if at < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        return self.cells[0].lstrip().startswith("#")


@dataclass(frozen=True)
class Table:
    separator: str
    header: Header
    records: Sequence[Record]


def read_table(text: str) -> Table | None:
    """None if there is no header."""
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise BadInput(f"it has over {MAX_LINES:,} lines, the most that rigterm reads. Split it.")
    # Line ends inside quotes stay as they are: they are part of a name.
    lines = io.StringIO(text.replace("\r\r\n", "\r\n"), newline="").readlines()
    for number, line in enumerate(lines, 1):
        if len(line) > _MAX_LINE_LENGTH:
            raise BadInput(
                f"line {number} is over {_MAX_LINE_LENGTH:,} characters long. Is it a CSV file?"
            )
    found = _find_header(lines)
    if found is None:
        return None
    at, separator, header = found
    header.check()
    return Table(separator, header, list(_records(lines, at + 1, separator, header)))


def _find_header(lines: Sequence[str]) -> tuple[int, str, Header] | None:
    doubtful = None
    for at, line in enumerate(lines[:_MAX_TITLE_LINES]):
        readings = [
            (at, separator, header)
            for separator in _SEPARATORS
            if (header := read_header(_split([line], separator)[0]))
        ]
        if readings:
            best = max(readings, key=lambda one: (len(one[2].positions), len(one[2].titles)))
            # A title or a comment may name a column too, so a later header is better than those.
            if len(best[2].positions) > 1 and not re.match(r"\W*#\s*\w", line):
                return best
            doubtful = doubtful or best
    return doubtful


def _split(lines: Sequence[str], separator: str) -> tuple[list[str], int]:
    """The first row and the number of its lines. No cells, if it has a quote that never closes."""
    padded = f'{separator} "' in lines[0] or lines[0].startswith(' "')
    try:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=True)
        return next(reader) or [""], reader.line_num
    except csv.Error:
        # One line only, so that a stray quote cannot swallow the rows after it.
        line = lines[0].rstrip("\r\n") + "\n"
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=padded))
        return [] if cells[-1].endswith("\n") else cells, 1


def _records(lines: Sequence[str], at: int, separator: str, header: Header) -> Iterator[Record]:
    widths: set[int] = set()
    while at < len(lines):
        line = at + 1
        if lines[at].lstrip().startswith("#"):
            cells, length = lines[at].split(separator), 1
        else:
            cells, length = _split(lines[at : at + _MAX_LINES_IN_A_ROW], separator)
        at += length
        record = Record(line, header, cells)
        if not cells:
            yield Record(line, header, [""], "A quotation mark opens and never closes.")
        elif record.is_comment:
            yield record
        elif another := _another_header(record):
            header = another
        elif _is_old_d_star_row(record) and _OLD_CHIRP:
            yield Record(line, _OLD_CHIRP, cells)
        elif any(cell.strip() for cell in cells):
            unfinished = at == len(lines) and not lines[-1].endswith(("\r", "\n"))
            cut = unfinished and len(widths) == 1 and len(cells) < min(widths)
            yield Record(line, header, cells, _misfit(record, separator, cut))
            widths.add(len(cells))


def _another_header(record: Record) -> Header | None:
    """Files that were joined end to end have a header each."""
    if re.search(r"\d\d", record.raw("frequency")):
        return None
    header = read_header(record.cells)
    if header is None or len(header.positions) < min(2, len(record.header.positions)):
        return None
    header.check()
    return header


def _is_old_d_star_row(record: Record) -> bool:
    """CHIRP writes D-STAR rows in its old order, even under its new header."""
    positions = record.header.positions
    return positions.get("rx_dcs") == 10 and mode_named(record.raw("rx_dcs")) == "D-STAR"


def _misfit(record: Record, separator: str, cut: bool) -> str:
    header = record.header
    if cut and len(record.cells) <= max(header.positions.values()):
        return "The file ends in the middle of this row. If the row is whole, add a line end."
    # In CHIRP's own columns, a shift to the right is caught cell by cell or spills only a comment.
    harmless = header.layout is Layout.CHIRP and "exact" not in header.positions
    if not harmless and any(cell.strip() for cell in record.cells[len(header.titles) :]):
        return (
            f"It has {len(record.cells)} cells under {len(header.titles)} titles. "
            f"Put quotation marks around any cell that holds {separator!r}."
        )
    return ""
