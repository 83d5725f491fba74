"""The two commands that open the full screen."""

import os
import sys
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

import typer

from backends import __version__
from backends.core.errors import BadInput
from tui.cli.options import Connection, RadioName, with_connection
from tui.cli.serve import LISTEN, address_in

if TYPE_CHECKING:
    from themes.loader import Theme
    from tui.appearance import Appearance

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
    from backends.links.ports import SIMULATOR
    from backends.radios.registry import load_radio

    radio = load_radio(model or connection.radio or "ft991")
    baud = connection.baud or max(radio.bauds, default=None)
    simulated = replace(connection, radio=radio.name, port=SIMULATOR, baud=baud, profile=None)
    _open(simulated, Look(keymap, theme, ascii_only, low_bandwidth), listen)


def _open(connection: Connection, look: Look, listen: str | None) -> None:
    from backends.api.hello import Hello
    from backends.service.directory import find
    from keymaps.loader import load_keymap
    from themes.loader import load_theme

    config = connection.config
    keymap = load_keymap(look.keymap or config.keymap)
    theme = load_theme(look.theme or config.theme)
    profile = connection.terms().profile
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
    chosen = None
    if not (profile.port and (profile.radio or find(profile.port))):
        from tui import launch

        if (chosen := launch.choose_radio(profile, _appearance(theme, look))) is None:
            return
    route = connection.route(chosen)
    hello = Hello("screen", listen=address_in(listen), tracing=connection.trace is not None)
    begun = route.open(hello)  # The station starts and greets the radio while Textual loads.

    from backends.api.client import Client
    from tui import launch

    client = Client(route, hello)
    with connection.tracing(client):
        client.enter(begun)
        launch.run(client, keymap, _appearance(theme, look))


def _appearance(theme: "Theme", look: Look) -> "Appearance":
    from tui.appearance import Appearance, lacks_block_characters

    return Appearance(theme, look.ascii_only or lacks_block_characters(), look.low_bandwidth)
