"""`@NAME LINE`: a line for another radio. Clients read it, and a station gets only the LINE."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from backends.core.spaces import plain_spaces

Aliases = Mapping[str, Sequence[str]]
_MOST_STEPS = 200


class Addressed(NamedTuple):
    name: str | None
    """In lower case. None is the radio that lines go to anyway."""
    line: str


def address(line: str) -> Addressed:
    typed = plain_spaces(line).lstrip()
    if not typed.startswith("@"):
        return Addressed(None, line)
    name, _, rest = typed[1:].partition(" ")
    return Addressed(name.lower(), rest.lstrip())


def steps_of(line: str, aliases: Aliases) -> list[Addressed]:
    """An alias stays whole for its station to expand, unless it leads to lines that name radios."""
    waiting, steps = [Addressed(None, line)], []
    for _ in range(_MOST_STEPS):
        if not waiting:
            break
        step = waiting.pop(0)
        if (word := step.line.strip().lower()) in aliases:
            waiting[:0] = [step._replace(line=inner) for inner in aliases[word]]
        elif (named := address(step.line)).name is not None:
            waiting.insert(0, named)
        else:
            steps.append(step)
    whole = Addressed(None, line) if line.strip().lower() in aliases else address(line)
    # The station says what is wrong with an alias that has no end.
    return [whole] if waiting or all(step.name == whole.name for step in steps) else steps
