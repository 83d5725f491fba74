"""Who is asking. It follows a task through the driver, so that no call has to pass it on."""

import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

from backends.core.dialect import Transcript


class Priority(IntEnum):
    UNKEY = 0
    LINK = 1
    """Greeting and leaving the radio."""
    USER = 2
    BULK = 3
    """Long jobs, which tuning must overtake."""
    POLL = 4


Confirm = Callable[[str], Awaitable[bool]]


async def agree(question: str) -> bool:
    return True


@dataclass(frozen=True, eq=False)
class Caller:
    priority: Priority = Priority.USER
    confirm: Confirm | None = None
    """Puts a yes-or-no question to the user. Without it, every question is a refusal."""
    echo: Callable[[Transcript], None] | None = None
    owner: object = None
    """Stays the same across one client's commands."""
    started: float = field(default_factory=time.monotonic)


_current: ContextVar[Caller] = ContextVar("caller")


def current_caller() -> Caller:
    return _current.get(None) or Caller()


@contextmanager
def calling(**changes: Any) -> Iterator[None]:
    """Run a block as the present caller, with some of its fields changed."""
    token = _current.set(replace(current_caller(), **changes))
    try:
        yield
    finally:
        _current.reset(token)
