"""Commands that work a radio without the full screen."""

import json
import re
import time
from contextlib import ExitStack, suppress
from itertools import groupby
from typing import Annotated

import typer

from backends.api.addressing import steps_of
from backends.core.errors import BadInput
from backends.core.frequency import dotted
from backends.core.state import MEMORY, LinkState, RadioState
from backends.service.directory import find
from tui.cli.jobs import attached, show
from tui.cli.messages import Interrupted, tell
from tui.cli.options import AsJson, Connection, Yes, hand_over, with_connection

_STOP_PATIENCE = 20.0


@with_connection
def send(
    connection: Connection,
    lines: Annotated[list[str], typer.Argument(metavar="LINE...", help="Verbs or raw commands.")],
    yes: Yes = False,
) -> None:
    """Run console lines and print the replies. Stops at the first failure."""
    if option := next((line for line in lines if line.startswith("--")), None):
        raise BadInput(f"'send' has no option {option.split('=')[0]}. See 'rigterm send --help'.")

    if re.fullmatch(r"(@\S+ +)?stop", "\n".join(lines)) and not connection.trace:
        hand_over(connection.via)
    terms = connection.terms()
    steps = [step for line in lines for step in steps_of(line, terms.aliases)]
    if any(name == "" or (name and not line) for name, line in steps):
        raise BadInput('Give a profile and its line in the same quotes: "@rx freq 121.5".')
    own = {None, terms.profile_name}
    turns = [
        (name, [step.line for step in run])
        for name, run in groupby(steps, lambda step: None if step.name in own else step.name)
    ]
    radios = {
        name: connection if name is None else connection.of_profile(name) for name, _ in turns
    }
    ports = [radio.terms().profile.port for radio in radios.values()]  # It refuses unknown names.
    is_stop = [step.line for step in steps] == ["stop"] and not (connection.trace or connection.via)
    if station := is_stop and ports[0] and find(ports[0]):
        show(station.order("stop", _STOP_PATIENCE))  # Whatever its version and its options.
        return
    with ExitStack() as stack:
        commands = {n: stack.enter_context(attached(r, yes=yes)) for n, r in radios.items()}
        for number, (name, turn) in enumerate(turns, start=1):
            commands[name].send(turn, more=any(later == name for later, _ in turns[number:]))


@with_connection
def status(connection: Connection, as_json: AsJson = False) -> None:
    """Show the radio's state, once."""

    with attached(connection) as command:
        try:
            command.connect()
        finally:
            if as_json or command.picture.live:
                show(_describe(command.picture, as_json))


@with_connection
def watch(connection: Connection, as_json: AsJson = False) -> None:
    """Follow the radio, one line for each change, until interrupted."""
    shown, note = "", ""

    def print_change(state: RadioState) -> None:
        nonlocal shown, note
        line = _describe(state, as_json)
        if line != shown and state.link is not LinkState.CONNECTING:
            shown = line
            show(("" if as_json else time.strftime("%H:%M:%SZ ", time.gmtime())) + line)
        if state.link_note not in ("", note):
            tell(state.link_note)
        note = state.link_note

    with suppress(Interrupted), attached(connection, "watch") as command:
        command.connect()
        print_change(command.picture)
        command.changes.listen(print_change)
        command.follow()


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
        state.following and str(state.following),
        state.signal and state.signal.text,
        "TRANSMITTING" if state.transmitting else squelch,
    ]
    return "  ".join(word for word in words if word)


@with_connection
def doctor(connection: Connection) -> None:
    """List the ports; find why a radio is silent, or check one that answers. It only reads."""
    from backends.station.audio.checkup import describe_devices, judge_alone
    from backends.station.doctor import describe_ports

    if not connection.trace:  # That file belongs on this side.
        hand_over(connection.via)
    if connection.via is None:
        print("\n".join([*describe_ports(), *describe_devices()]), flush=True)
        if not (profile := connection.terms().profile).port:
            if profile.audio is not None:
                show(judge_alone(profile.audio))
            print("To test one, add --radio and --port. No port is opened until you choose it.")
            return
    # Nobody may join while it tries other baud rates.
    with attached(connection, share=False) as command:
        command.doctor()
