"""The two commands that open the full screen."""

import os
import sys
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

import typer

from backends import __version__
from backends.core.errors import BadInput
from tui.cli.messages import tell
from tui.cli.options import Connection, RadioName, with_connection
from tui.cli.serve import LISTEN

if TYPE_CHECKING:
    from backends.station.rigctld.listener import Listener
    from tui.runtime import Runtime

KeymapName = Annotated[str | None, typer.Option(help="default, vim, or one of your own.")]
ThemeName = Annotated[
    str | None, typer.Option(help="dark, light, amber, night, ansi, or your own.")
]
Ascii = Annotated[bool, typer.Option("--ascii", help="Draw with ASCII characters only.")]
LowBandwidth = Annotated[bool, typer.Option("--low-bandwidth", help="Redraw less, for slow links.")]
Listen = Annotated[str | None, LISTEN]


@dataclass(frozen=True)
class Look:
    keymap: str | None = None
    theme: str | None = None
    ascii_only: bool = False
    low_bandwidth: bool = False


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"rigterm {__version__}")
        raise typer.Exit


@with_connection
def full_screen(
    context: typer.Context,
    connection: Connection,
    keymap: KeymapName = None,
    theme: ThemeName = None,
    ascii_only: Ascii = False,
    low_bandwidth: LowBandwidth = False,
    listen: Listen = None,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """A terminal console for radios. With no command, it opens the full screen."""
    if context.invoked_subcommand is None:
        _open(connection, Look(keymap, theme, ascii_only, low_bandwidth), listen)


@with_connection
def demo(
    connection: Connection,
    model: RadioName = "",
    keymap: KeymapName = None,
    theme: ThemeName = None,
    ascii_only: Ascii = False,
    low_bandwidth: LowBandwidth = False,
    listen: Listen = None,
) -> None:
    """Open the full screen on a simulated radio."""
    from backends.radios.registry import load_radio
    from backends.station.connect import SIMULATOR

    radio = load_radio(model or connection.radio or "ft991")
    baud = connection.baud or max(radio.bauds, default=None)
    simulated = replace(connection, radio=radio.name, port=SIMULATOR, baud=baud, profile=None)
    _open(simulated, Look(keymap, theme, ascii_only, low_bandwidth), listen)


def _open(connection: Connection, look: Look, listen: str | None) -> None:
    from backends.station.rigctld.listener import listen_on
    from keymaps.loader import load_keymap
    from themes.loader import load_theme

    config = connection.config
    keymap = load_keymap(look.keymap or config.keymap)
    theme = load_theme(look.theme or config.theme)
    profile = connection.resolved()
    listener = None if listen is None else listen_on(listen)
    runtime = connection.open(follow=True) if profile.radio and profile.port else None
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise BadInput(
            "The full screen needs a terminal (with ssh, add -t). "
            "Without one, use 'rigterm status', 'send' or 'watch'."
        )
    # Textual reads these as it is imported.
    os.environ.setdefault("TEXTUAL_ANIMATIONS", "none")
    os.environ["TEXTUAL_DISABLE_KITTY_KEY"] = "1"  # It would take unknown sequences for letters.
    if all(os.get_terminal_size(sys.stdout.fileno())):  # A serial console knows no size.
        for stale in ("COLUMNS", "LINES"):
            os.environ.pop(stale, None)
    with ExitStack() as cleanup:
        if runtime:
            cleanup.callback(runtime.close)
            # Greet the radio while Textual loads; but let no client key it before signals unkey.
            if listener is None:
                runtime.follow()
        from tui import launch
        from tui.appearance import Appearance, lacks_block_characters

        ascii_only = look.ascii_only or lacks_block_characters()
        appearance = Appearance(theme, ascii_only, look.low_bandwidth)
        if runtime is None:
            chosen = launch.choose_radio(profile, appearance)
            if chosen is None:
                return
            runtime = connection.open(follow=True, profile=chosen)
        if listener:
            _share(runtime, listener)
        launch.run(runtime, keymap, appearance)


def _share(runtime: "Runtime", listener: "Listener") -> None:
    from backends.station.rigctld.server import Server

    runtime.submit(Server(runtime.station, listener).start()).result()
    if listener.warning:
        tell(listener.warning)
        runtime.station.store.notices.publish(listener.warning)
