"""The `rigterm` command: its subcommands, and how failures become exit codes."""

import os
import sys

import typer

from backends.core.errors import RigError
from tui.cli import activity, backup, manual, memory, operate, screen, serve, simulate, spectrum
from tui.cli.jobs import Interrupted, tell

app = typer.Typer(
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback(invoke_without_command=True)(screen.full_screen)
app.command()(screen.demo)
# A line such as -100 tunes down, and is no option.
app.command(context_settings={"ignore_unknown_options": True})(operate.send)
app.command()(operate.status)
app.command()(operate.watch)
app.command()(spectrum.spectrum)
app.command()(activity.log)
app.add_typer(memory.app, name="memory")
app.command()(backup.backup)
app.command()(backup.restore)
app.command()(serve.serve)
app.command()(operate.doctor)
app.command()(simulate.sim)
app.command()(manual.commands)
app.command()(manual.explain)
app.command()(manual.replay)


def main() -> None:
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")  # A channel name may not fit the locale.
    try:
        app(prog_name="rigterm")
    except RigError as error:
        tell(str(error))
        sys.exit(error.exit_code)
    except Interrupted as interruption:
        # Standard output may be stalled, and a normal exit would wait to flush it.
        os._exit(interruption.exit_code)
