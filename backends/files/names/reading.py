"""From a user's file to a list. It is slow, and so is done once, when the list is added."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from backends.core.errors import BadInput
from backends.files import storage
from backends.files.channel_files import Limits, Problem, read_channel_file
from backends.files.channel_files.delimited import text_grids
from backends.files.channel_files.grid import Grid
from backends.files.names import eibi
from backends.files.names.library import title_for
from backends.files.names.name_list import Entry, NameList
from backends.files.names.schedule import Season, utc_moment

LIMITS = Limits(size=64 * 2**20, lines=500_000)


class Reading(NamedTuple):
    names: NameList
    problems: Sequence[Problem]
    notes: Sequence[str]


def read_name_file(path: Path, encoding: str | None = None) -> Reading:
    title = title_for(path.stem)
    reading = _schedule(path, title, encoding) or _channels(path, title, encoding)
    if not reading.names.size:
        reasons = [*map(str, reading.problems[:10]), *reading.notes]
        raise BadInput("\n".join([f"{path} has no row that can be used.", *reasons]))
    return reading


def _channels(path: Path, title: str, encoding: str | None) -> Reading:
    file = read_channel_file(path, encoding, LIMITS, placed=False)
    channels = (row.channel for row in file.rows)
    entries = [Entry(one.frequency_hz, one.name, one.mode, skip=one.skip) for one in channels]
    unnamed = "No row has a name, so the list serves only for 'scan list'."
    notes = [*file.notes, *[unnamed] * bool(entries and not any(one.name for one in entries))]
    return Reading(NameList.of(title, entries), file.problems, notes)


def _schedule(path: Path, title: str, encoding: str | None) -> Reading | None:
    data = storage.read_bytes(path, LIMITS.size)
    try:
        found = next(((g, c) for g in _grids(data, encoding) if (c := eibi.columns_of(g))), None)
    except BadInput as error:
        raise BadInput(f"Cannot read names from {path}: {error}") from None
    if found is None:
        return None
    named = Season.named_in(path.stem)
    season = named or Season.on(utc_moment().date())
    entries, problems, notes = eibi.read_rows(*found, season)
    if not named:
        notes.append(f"The file's name gives no season, so it is taken to be for {season}.")
    return Reading(NameList.of(title, entries, season), problems, notes)


def _grids(data: bytes, encoding: str | None) -> Iterable[Grid]:
    """Those that may be a schedule."""
    if data.startswith(b"PK\x03\x04"):
        from backends.files.channel_files.workbook import workbook_grids  # It loads slowly.

        try:
            return workbook_grids(data, LIMITS).values()
        except BadInput:
            return ()  # The reader of channels says why.
    start = data[:20_000].replace(b"\0", b"")
    if not re.search(rb"(?i)time\W*utc|\d{4}-\d{4}", start):
        return ()
    if encoding is None and b"\0" not in data[:200] and not _is_utf8(data):
        encoding = "latin-1"  # As published. So few accents would mislead a guess.
    return text_grids(storage.decode_exactly(data, encoding)[0], LIMITS)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True
