"""Frames from the table, and replies that are checked before they are believed."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from backends.core.catalog import Catalog
from backends.core.commands import Command, Kind, Message
from backends.core.errors import NoAnswer, Refused
from backends.core.fields import Value
from backends.core.wire import Wire

_ATTEMPTS = 3


def item(catalog: Catalog, mnemonic: str, kind: Kind, *names: str) -> Command:
    """Of the items that share a mnemonic, the first that takes these fields."""
    return next(
        command
        for command in catalog.commands
        if command.mnemonic == mnemonic
        and any(form.required <= set(names) <= set(form.names) for form in command.forms[kind])
    )


def frame(catalog: Catalog, mnemonic: str, kind: Kind, **values: Value) -> str:
    return item(catalog, mnemonic, kind, *values).build(kind, **values)


async def ask_unless_refused(wire: Wire, read: str) -> Message | None:
    """None if the radio refuses twice: once may be a command that was garbled on its way."""
    for _ in range(2):
        with suppress(Refused):
            return await wire.ask(read)
    return None


async def ask_list(
    wire: Wire, read: str, is_whole: Callable[[Sequence[Message]], bool]
) -> Sequence[Message]:
    """A reply of many lines, asked for again if one is missing."""
    for _ in range(_ATTEMPTS):
        if is_whole(lines := (await wire.send(read)).messages):
            return lines
    raise NoAnswer(
        f"Lines were missing from the radio's answer to {read}, {_ATTEMPTS} times running. "
        "Check the cable, or try a lower baud rate."
    )


def counts_up(lines: Sequence[Message], name: str, count: int) -> bool:
    """Whether a field numbers the lines from 0, with none left out."""
    return [line.values.get(name) for line in lines] == list(range(count))
