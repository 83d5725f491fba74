"""Commands that work a radio without the full screen."""

import json
import time
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from backends.core.errors import BadInput, NoLink
from backends.core.frequency import dotted
from backends.core.state import MEMORY, LinkState, RadioState
from tui.cli.jobs import Terminal, run_job
from tui.cli.messages import Interrupted
from tui.cli.options import AsJson, Connection, Yes, with_connection

if TYPE_CHECKING:
    from backends.station.station import Station


@with_connection
def send(
    connection: Connection,
    lines: Annotated[list[str], typer.Argument(metavar="LINE...", help="Verbs or raw commands.")],
    yes: Yes = False,
) -> None:
    """Run console lines and print the replies. Stops at the first failure."""
    if option := next((line for line in lines if line.startswith("--")), None):
        raise BadInput(f"'send' has no option {option.split('=')[0]}. See 'rigterm send --help'.")

    async def job(station: "Station", terminal: Terminal) -> None:
        station.check(lines[0])
        try:
            await station.session.connect()
        except NoLink:
            # A sleeping radio is silent, and the line may be the one that wakes it.
            if station.state.link is LinkState.DISCONNECTED:
                raise
        for line in lines:
            if result := await station.run(line):
                terminal.print(result)

    run_job(connection.open(follow=False), job, yes=yes)


@with_connection
def status(connection: Connection, as_json: AsJson = False) -> None:
    """Show the radio's state, once."""

    async def job(station: "Station", terminal: Terminal) -> None:
        try:
            await station.session.connect()
        finally:
            if as_json or station.state.live:
                terminal.print(_describe(station.state, as_json))

    run_job(connection.open(follow=False), job)


@with_connection
def watch(connection: Connection, as_json: AsJson = False) -> None:
    """Follow the radio, one line for each change, until interrupted."""

    async def job(station: "Station", terminal: Terminal) -> None:
        shown, note = "", ""

        def show(state: RadioState) -> None:
            nonlocal shown, note
            line = _describe(state, as_json)
            if line != shown and state.link is not LinkState.CONNECTING:
                shown = line
                stamp = "" if as_json else time.strftime("%H:%M:%SZ ", time.gmtime())
                terminal.print(stamp + line)
            if state.link_note not in ("", note):
                terminal.tell(state.link_note)
            note = state.link_note

        station.activity.start()
        await station.session.connect()
        show(station.state)
        station.store.changes.listen(show)
        await station.session.carry_on()

    with suppress(Interrupted):
        run_job(connection.open(follow=True), job)


def _describe(state: RadioState, as_json: bool) -> str:
    if as_json:
        return json.dumps(state.summary())
    if not state.live:
        return f"{state.model} {state.link}"
    channel = MEMORY if state.channel is None else f"channel {state.channel}"
    source = channel if state.vfo == MEMORY else f"VFO {state.vfo}"
    squelch = {True: "squelch open", False: "squelch closed", None: ""}[state.squelch_open]
    words = [
        f"{state.model} {state.link}",
        f"{dotted(state.frequency_hz or 0)} {state.mode}",
        state.vfo and source,
        state.tag,
        "split" if state.split else "",
        state.scan and f"{state.scan.kind} scan",
        state.signal and state.signal.text,
        "TRANSMITTING" if state.transmitting else squelch,
    ]
    return "  ".join(word for word in words if word)


@with_connection
def doctor(connection: Connection) -> None:
    """List the ports; find why a radio is silent, or check one that answers. It only reads."""
    from backends.station.doctor import describe_ports, examine

    print("\n".join(describe_ports()), flush=True)
    if not connection.resolved().port:
        print("To test one, add --radio and --port. No port is opened until you choose it.")
        return
    run_job(
        connection.open(follow=False),
        lambda station, terminal: examine(station.session, terminal.print),
    )
