"""`status` and `send`, which scripts run again and again. Their usual forms do without Typer.

Importing it and building its options is a third of an attached command's time.
"""

import json
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import groupby
from typing import Any

from backends.api.addressing import steps_of
from backends.core.errors import BadInput
from backends.core.frequency import dotted
from backends.core.state import MEMORY, RadioState
from backends.service.directory import find
from tui.cli.connection import Connection
from tui.cli.jobs import attached, show

_STOP_PATIENCE = 20.0


def recognise(arguments: Sequence[str]) -> Callable[[], None] | None:
    """What Typer would call. None for all that is unusual or wrong, which is left to Typer."""
    words, command = iter(arguments), None
    leading: dict[str, Any] = {}
    options = leading
    lines, as_json, yes = [], False, False
    for word in words:
        match command, word:
            case None, "status" | "send":
                command, options = word, {}
            case _, "--radio" | "--port" | "--user" if value := next(words, None):
                options[word.removeprefix("--")] = value
            case _, "--baud" if len(value := next(words, "")) < 10 and value.isdecimal():
                options["baud"] = int(value)
            case _, "--profile" if value := next(words, None):
                options.setdefault("profiles", []).append(value)
            case _, "--allow-tx":
                options["allow_tx"] = True
            case "status", "--json":
                as_json = True
            case "send", "--yes" | "-y":
                yes = True
            case "send", _ if not word.startswith("-"):
                lines.append(word)
            case _:
                return None
    connection = Connection(**leading | options)
    if command == "status":
        return partial(status, connection, as_json)
    return partial(send, connection, lines, yes) if lines else None


def send(connection: Connection, lines: Sequence[str], yes: bool) -> None:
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


def status(connection: Connection, as_json: bool) -> None:
    with attached(connection) as command:
        try:
            command.connect()
        finally:
            if as_json or command.picture.live:
                show(describe(command.picture, as_json))


def describe(state: RadioState, as_json: bool) -> str:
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
