"""Replies that are checked before they are believed."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from backends.core.commands import Message
from backends.core.errors import NoAnswer, Refused
from backends.core.wire import Wire

ATTEMPTS = 3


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
    for _ in range(ATTEMPTS):
        if is_whole(lines := (await wire.send(read)).messages):
            return lines
    raise lines_missing(f"the radio's answer to {read}")


def lines_missing(what: str) -> NoAnswer:
    return NoAnswer(
        f"Lines were missing from {what}, {ATTEMPTS} times running. "
        "Check the cable, or try a lower baud rate."
    )


def counts_up(lines: Sequence[Message], name: str, count: int) -> bool:
    """Whether a field numbers the lines from 0, with none left out."""
    return [line.values.get(name) for line in lines] == list(range(count))
