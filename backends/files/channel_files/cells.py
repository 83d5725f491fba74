"""The cells of one row, each read by its field's name and the habits of its file."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from backends.core.errors import BadInput
from backends.files.channel_files.columns import Layout
from backends.files.channel_files.numbers import Number, decimal_mark, read_number, whole
from backends.files.channel_files.table import Record, Table

T = TypeVar("T")
KHZ, MHZ = 10**3, 10**6
_TOP_MHZ = 3150
"""No radio tunes higher, so a larger number in a plain sheet is in another unit."""
_MAX_HZ = 10**11
_DASHES = str.maketrans("−–—‐", "----", "\u200b\ufeff")
_NOT_GIVEN = {"n/a", "na", "null", "nan"}
_YES_NO = {
    **dict.fromkeys(["", "-", "no", "n", "off", "false", "0"], False),
    **dict.fromkeys(["yes", "y", "on", "true", "1", "x"], True),
}


@dataclass(frozen=True)
class Habits:
    """What only the whole file can tell about a cell."""

    decimal_mark: str | None = "."
    separator: str = ","
    has_kilohertz: bool = False
    place_field: str | None = "location"
    """None if there is no such column, or it holds towns or callsigns."""

    @classmethod
    def of(cls, table: Table) -> "Habits":
        records = [record for record in table.records if not record.is_comment]

        def column(*fields: str) -> list[str]:
            return [record.raw(field) for field in fields for record in records]

        def is_numbered(field: str) -> bool:
            return any(read_number(_tidy(cell)) for cell in column(field))

        bare = (read_number(_tidy(cell)) for cell in column("frequency"))
        return cls(
            decimal_mark(column("frequency", "offset", "r_tone", "tx_tone", "step")),
            table.separator,
            table.header.layout is Layout.SHEET
            and any(n and not n.unit and _TOP_MHZ < n.amount < MHZ for n in bare),
            next(filter(is_numbered, ("location", "channel")), None),
        )


class Cells:
    def __init__(self, record: Record, habits: Habits) -> None:
        self.record = record
        self.habits = habits
        self.layout = record.header.layout
        self.notes: list[str] = []

    def has(self, field: str) -> bool:
        return field in self.record.header.positions

    def text(self, field: str) -> str:
        return _tidy(self.record.raw(field))

    def word(self, field: str) -> str:
        return "".join(self.text(field).lower().split())

    def title(self, field: str) -> str:
        header = self.record.header
        return header.titles[header.positions[field]] or field.capitalize()

    def bad(self, field: str, complaint: str) -> BadInput:
        text = self.text(field)
        if not text:
            return BadInput(f"{self.title(field)} is empty. Fill it in.")
        return BadInput(f"{self.title(field)} {text[:40]!r} {complaint}")

    def choice(self, field: str, meanings: Mapping[str, T], examples: str) -> T:
        if self.word(field) not in meanings:
            raise self.bad(field, f"is not known. Use {examples}.")
        return meanings[self.word(field)]

    def flag(self, field: str) -> bool:
        return self.choice(field, _YES_NO, "Yes or No")

    def number(self, field: str, example: str) -> Number:
        number = read_number(self.text(field))
        if number is None:
            raise self.bad(field, f"is not a number. Write it like {example}.")
        return number

    def frequency(self, field: str) -> int:
        number = self.number(field, "145.500")
        if number.sign == "-":
            raise self.bad(field, "is below zero.")
        unit = self.stated_unit(field, number) or self._frequency_unit(field, number)
        return self.hertz(field, number, unit)

    def stated_unit(self, field: str, number: Number) -> int | None:
        return number.unit or self.record.header.units.get(field)

    def hertz(self, field: str, number: Number, unit: int) -> int:
        amount = number.amount * 1000 if self._is_grouped(field, number, unit) else number.amount
        if amount * unit > _MAX_HZ:
            raise self.bad(field, "is over 100 GHz. Write it in MHz, or add its unit.")
        hertz = whole(amount * unit)
        if hertz is None:
            raise self.bad(field, "is not a whole number of Hz. Round it.")
        return hertz

    def _frequency_unit(self, field: str, number: Number) -> int:
        if number.amount >= MHZ:
            self.notes.append("A frequency of a million or more is read as Hz")
            return 1
        if self.layout is not Layout.SHEET or number.amount < 1000:
            return MHZ
        if number.amount > _TOP_MHZ:
            self.notes.append(f"A frequency over {_TOP_MHZ} is read as kHz")
            return KHZ
        if self.habits.has_kilohertz:
            raise self.bad(field, "could be kHz or MHz. Add the unit to it, or to the title.")
        self.notes.append(
            f"A frequency from 1000 to {_TOP_MHZ} is read as MHz; add kHz if it is not"
        )
        return MHZ

    def _is_grouped(self, field: str, number: Number, unit: int) -> bool:
        """Whether the mark in a number such as 7,074 parts thousands."""
        known = self.habits.decimal_mark
        if not number.doubtful_mark or number.doubtful_mark == known:
            return False
        if unit == 1:
            return True
        if unit == KHZ and field != "step":
            return bool(known) or (number.doubtful_mark == ",") != (self.habits.separator == ";")
        if unit == MHZ and known and number.amount * 1000 <= _TOP_MHZ:
            grouped = int(number.amount * 1000)
            decimal = str(number.amount).replace(".", known)
            raise self.bad(field, f"could be {grouped} or {decimal} MHz. Write one of those.")
        return False


def _tidy(cell: str) -> str:
    """A cell that is not a name, without what spreadsheets and keyboards put around a value."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES)
    cell = cell.strip().removeprefix("'")
    if cell.startswith("="):
        cell = re.sub(r'^="(.*)"$', r"\1", cell)
    return "" if cell.lower() in _NOT_GIVEN else cell
