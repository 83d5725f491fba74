"""`backup` and `restore`, and what the channel commands share with them."""

import os
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from backends.core.errors import BadInput, RigError
from tui.cli.jobs import Terminal, run_job
from tui.cli.messages import Interrupted, tell
from tui.cli.options import Connection, Yes, with_connection

if TYPE_CHECKING:
    from backends.files.backup_file import Backup
    from backends.station.memories.writing import Journal
    from backends.station.station import Station

File = Annotated[Path, typer.Argument(metavar="FILE", readable=False, show_default=False)]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the differences, and stop.")]


@with_connection
def backup(connection: Connection, file: File) -> None:
    """Save the radio's menus, settings and memories to a file."""
    from backends.files.backup_file import write_backup
    from backends.station.memories.plan import count
    from backends.station.memories.reading import take_backup

    async def job(station: "Station", terminal: Terminal) -> "Backup":
        await station.session.connect()
        return await take_backup(station)

    require_writable(file)
    taken = run_job(connection.open(follow=False), job)
    write_backup(file, taken)
    held = {
        "setting": len(taken.settings),
        "channel": len(taken.channels),
        "list": len(taken.lists),
    }
    counts = ", ".join(count(number, noun) for noun, number in held.items() if number)
    tell(f"Saved the {taken.model} to {file}: {counts}.")
    if taken.unreported:
        tell("\n  ".join(["The radio could not report:", *taken.unreported]))


@with_connection
def restore(connection: Connection, file: File, dry_run: DryRun = False, yes: Yes = False) -> None:
    """Write back whatever differs from a backup, after showing it and saving what is there."""
    from backends.files.backup_file import read_backup
    from backends.station.memories.restoring import require_same_radio, restore_backup

    saved = read_backup(file)

    async def job(station: "Station", journal: "Journal") -> None:
        require_same_radio(station, saved)
        await station.session.connect()
        await restore_backup(station, saved, journal, dry_run=dry_run)

    run_writing_job(connection, job, yes=yes)


def run_writing_job(
    connection: Connection, job: Callable[["Station", "Journal"], Awaitable[None]], *, yes: bool
) -> None:
    """If it is cut short, by a failure or by Ctrl-C, say where."""
    from backends.station.memories.writing import Journal

    journal: Journal | None = None

    async def run(station: "Station", terminal: Terminal) -> None:
        nonlocal journal
        journal = Journal(terminal.print)
        await job(station, journal)

    try:
        run_job(connection.open(follow=False), run, yes=yes)
    except RigError as error:
        if journal and journal.stop_note:
            raise type(error)(f"{error}\n{journal.stop_note}") from None
        raise
    except Interrupted:
        tell((journal and journal.stop_note) or "Stopped, with nothing half done.")
        raise


def require_writable(path: Path) -> None:
    """Reading a radio can take minutes, so a mistyped path is caught first."""
    folder = Path(os.path.realpath(path)).parent
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        raise BadInput(f"Cannot write {path}: it is a folder. Give a file's name.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise BadInput(f"Cannot write {path}: the folder {folder} is missing or read-only.")
