"""Whole lists of channels and settings, to and from the client's files."""

import asyncio
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from backends.api.channels import Channel, Import
from backends.core.errors import RigError
from backends.files.backup_file import Backup
from backends.service.requests import Asker
from backends.station.memories.importing import import_channels
from backends.station.memories.reading import take_backup, used_channels
from backends.station.memories.restoring import require_same_radio, restore_backup
from backends.station.memories.writing import Journal


async def backup(asker: Asker) -> Backup:
    await asker.station.session.connect()
    return await take_backup(asker.station)


async def export(asker: Asker, quick: bool) -> tuple[Sequence[Channel], Sequence[str]]:
    await asker.station.session.connect()
    return await used_channels(asker.station, quick), asker.station.memories.unreadable


async def restore(asker: Asker, saved: Backup, dry_run: bool) -> None:
    with _journal(asker) as journal:
        require_same_radio(asker.station, saved)
        await asker.station.session.connect()
        await restore_backup(asker.station, saved, journal, dry_run=dry_run)


async def import_(asker: Asker, order: Import) -> None:
    with _journal(asker) as journal:
        await asker.station.session.connect()
        await import_channels(
            asker.station, order.file, order.start, journal, dry_run=order.dry_run, fit=order.fit
        )


@contextmanager
def _journal(asker: Asker) -> Iterator[Journal]:
    """If the job is cut short, by a failure, a stop or Ctrl-C, the user is told where."""
    journal = Journal(asker.print)
    try:
        yield journal
    except RigError as error:
        if journal.stop_note:
            raise type(error)(f"{error}\n{journal.stop_note}") from None
        raise
    except asyncio.CancelledError:
        asker.outbox.send("notice", journal.stop_note or "Stopped, with nothing half done.")
        raise
    finally:
        if journal.undo_path and asker.station.editor:
            asker.station.editor.forget()
