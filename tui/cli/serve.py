"""`rigterm serve`: the rigctld server without a screen."""

from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from backends.core.state import RadioState
from backends.radios.hamlib_terms import DEFAULT_PORT
from tui.cli.messages import Interrupted
from tui.cli.options import Connection, with_connection

if TYPE_CHECKING:
    from backends.station.station import Station
    from tui.cli.jobs import Terminal

LISTEN = typer.Option(
    metavar="[HOST:]PORT", help="Share the radio as a rigctld server, on loopback by default."
)


@with_connection
def serve(connection: Connection, listen: Annotated[str, LISTEN] = str(DEFAULT_PORT)) -> None:
    """Share the radio with Hamlib programs, and log hits, until interrupted."""
    from backends.station.rigctld.listener import listen_on
    from backends.station.rigctld.server import Server
    from tui.cli.jobs import run_job

    listener = listen_on(listen)

    async def job(station: "Station", terminal: "Terminal") -> None:
        told = ""

        def tell_of_link(state: RadioState) -> None:
            nonlocal told
            news = f"Connected to the {state.model}." if state.live else state.link_note
            if news not in ("", told):
                terminal.tell(told := news)

        await Server(station, listener).start()
        if listener.warning:
            terminal.tell(listener.warning)
        terminal.tell(f"Listening for rigctld clients on {listener}.")
        station.store.changes.listen(tell_of_link)
        station.activity.start()
        station.session.start()
        await station.session.carry_on()

    with suppress(Interrupted):
        run_job(connection.open(follow=True), job)
