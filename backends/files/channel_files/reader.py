"""Reading a channel list: every row becomes a channel, a problem or a note."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from backends.core.channels import Channel
from backends.core.errors import BadInput
from backends.core.text import printable
from backends.files import storage
from backends.files.channel_files import foreign
from backends.files.channel_files.cells import Cells, Habits
from backends.files.channel_files.chirp import made_exact
from backends.files.channel_files.numbers import read_number
from backends.files.channel_files.rows import read_channel
from backends.files.channel_files.table import Table, read_table

SIZE_LIMIT = 10 * 2**20
_LINES_IN_A_NOTE = 8
_PROBLEMS_IN_AN_ERROR = 50
_TOTAL = re.compile(r"total|sum|gesamt|合計", re.IGNORECASE)
_TOTAL_ROUNDING = 0.001


@dataclass(frozen=True)
class Row:
    line: int
    channel: Channel


@dataclass(frozen=True)
class Problem:
    line: int
    reason: str

    def __str__(self) -> str:
        return f"Line {self.line}: {self.reason}"


@dataclass(frozen=True)
class ChannelFile:
    rows: Sequence[Row]
    problems: Sequence[Problem]
    """The rows that could not be read."""
    notes: Sequence[str]
    """What was guessed or left out in the rest."""


def read_channel_file(path: Path, encoding: str | None = None) -> ChannelFile:
    """Raises BadInput if the file is no channel list, or has rows and none can be read."""
    data = storage.read_bytes(path, SIZE_LIMIT)
    try:
        if binary := foreign.name_binary(data):
            raise BadInput(binary)
        text, guess = storage.decode_exactly(data, encoding)
        table = read_table(text)
        if table is None:
            raise BadInput(foreign.name_text(text))
    except BadInput as error:
        raise BadInput(f"Cannot read channels from {path}: {error}") from None
    rows, problems, notes = _read_rows(table)
    if problems and not rows:
        shown = [str(problem) for problem in problems[:_PROBLEMS_IN_AN_ERROR]]
        if more := len(problems) - len(shown):
            shown.append(f"And {more} more.")
        raise BadInput("\n".join([f"No row of {path} can be read.", *shown]))
    return ChannelFile(rows, problems, [*_file_notes(table, guess), *notes])


def _read_rows(table: Table) -> tuple[list[Row], list[Problem], list[str]]:
    habits = Habits.of(table)
    rows, problems = [], []
    lines_by_note: dict[str, list[int]] = defaultdict(list)
    line_by_location: dict[int, int] = {}
    for record in table.records:
        cells = Cells(record, habits)
        try:
            channel = _channel(cells)
            if channel and channel.location is not None:
                first = line_by_location.setdefault(channel.location, record.line)
                if first != record.line:
                    raise BadInput(
                        f"Location {channel.location} is repeated: line {first} has it. "
                        "Give this row another."
                    )
        except BadInput as error:
            problems.append(Problem(record.line, printable(str(error))))
            continue
        if channel:
            rows.append(Row(record.line, channel))
        for note in dict.fromkeys(cells.notes):
            lines_by_note[note].append(record.line)
    if _ends_in_a_total(rows):
        lines_by_note["A spreadsheet's total is no channel, and is left out"] = [rows.pop().line]
    notes = [printable(f"{note} ({_lines(lines)}).") for note, lines in lines_by_note.items()]
    return rows, problems, notes


def _channel(cells: Cells) -> Channel | None:
    """None for a comment or an empty memory."""
    record = cells.record
    if record.fault:
        raise BadInput(record.fault)
    frequency = read_number(cells.text("frequency"))
    if record.is_comment:
        if frequency and record.header.positions.get("name") == 0:
            cells.notes.append("A row that starts with # is a comment, and is left out")
        return None
    if frequency and not frequency.amount:
        cells.notes.append("A row with frequency 0 is an empty memory, and is left out")
        return None
    if not frequency and _is_only_a_number(cells):
        return None
    return made_exact(read_channel(cells), cells)


def _ends_in_a_total(rows: Sequence[Row]) -> bool:
    """The name alone could be a channel's, and the sum alone a coincidence."""
    if len(rows) < 3 or not _TOTAL.search(rows[-1].channel.name):
        return False
    *above, last = (row.channel.frequency_hz for row in rows)
    return abs(sum(above) - last) <= last * _TOTAL_ROUNDING


def _is_only_a_number(cells: Cells) -> bool:
    """Programming software lists its unused memories so."""
    filled = [cell for cell in cells.record.cells if cell.strip()]
    return len(filled) == 1 and cells.text("location").isdecimal()


def _file_notes(table: Table, guess: str | None) -> list[str]:
    notes = []
    if guess:
        notes.append(
            f"The file is not Unicode, and is read as {guess}. If names look wrong, give "
            "--encoding, or save it as UTF-8."
        )
    header = table.header
    rows = [r.cells for r in table.records if r.header is header and not r.is_comment]
    unknown = [
        repr(header.titles[at][:40]) if header.titles[at] else f"number {at + 1}"
        for at in header.unknown_columns()[:20]
        if any(at < len(cells) and cells[at].strip() for cells in rows)
    ]
    if unknown:
        notes.append(f"These columns are not read: {', '.join(unknown)}.")
    return notes


def _lines(lines: Sequence[int]) -> str:
    shown = ", ".join(map(str, lines[:_LINES_IN_A_NOTE]))
    more = len(lines) - _LINES_IN_A_NOTE
    return f"line{'s' * (len(lines) > 1)} {shown}" + (f" and {more} more" if more > 0 else "")
