"""`memory export` and `memory import`."""

from typing import TYPE_CHECKING, Annotated

import typer

from tui.cli import memory_show
from tui.cli.backup import DryRun, File, require_writable, run_writing_job
from tui.cli.jobs import Terminal, run_job
from tui.cli.messages import tell
from tui.cli.options import Connection, Yes, with_connection

if TYPE_CHECKING:
    from backends.core.channels import Channel
    from backends.station.memories.writing import Journal
    from backends.station.station import Station

app = typer.Typer(help="Read, export and import channel lists.", no_args_is_help=True)
app.command()(memory_show.show)


@app.command()
@with_connection
def export(
    connection: Connection,
    file: File,
    quick: Annotated[
        bool,
        typer.Option("--quick", help="On AOR, leave out what only a recall shows, such as tones."),
    ] = False,
) -> None:
    """Save the radio's channels as a CHIRP CSV file."""
    from backends.files.channel_files import write_channel_file
    from backends.station.memories.plan import count
    from backends.station.memories.reading import used_channels

    async def job(station: "Station", terminal: Terminal) -> list["Channel"]:
        await station.session.connect()
        return await used_channels(station, quick)

    require_writable(file)
    runtime = connection.open(follow=False)
    channels = run_job(runtime, job)
    write_channel_file(file, channels)
    tell(f"Exported {count(len(channels), 'channel')} to {file}.")
    if unreadable := runtime.station.memories.unreadable:
        tell(f"The radio cannot report: {'; '.join(unreadable)}.")


@app.command("import")
@with_connection
def import_(
    connection: Connection,
    file: File,
    first: Annotated[
        int | None,
        typer.Option(metavar="LOCATION", help="Number the rows from here, in the file's order."),
    ] = None,
    bank: Annotated[
        int | None, typer.Option(metavar="BANK", help="The same, from the start of this bank.")
    ] = None,
    fit: Annotated[
        bool,
        typer.Option(
            "--fit", help="Shorten names, and drop skip marks and receive tones, where needed."
        ),
    ] = False,
    encoding: memory_show.Encoding = None,
    dry_run: DryRun = False,
    yes: Yes = False,
) -> None:
    """Write a channel file into the radio, after showing what would change."""
    from backends.files.channel_files import read_channel_file
    from backends.station.memories.importing import Start, import_channels

    start = Start(first, bank)
    listed = read_channel_file(file, encoding=encoding)
    for note in listed.notes:
        tell(note)

    async def job(station: "Station", journal: "Journal") -> None:
        await station.session.connect()
        await import_channels(station, listed, start, journal, dry_run=dry_run, fit=fit)

    run_writing_job(connection, job, yes=yes)
