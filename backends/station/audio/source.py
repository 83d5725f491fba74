"""What the hub asks of a source of sound."""

from collections.abc import Callable
from typing import Protocol

Deliver = Callable[[bytes], None]
"""Takes any number of bytes, at `RATE`, as soon as they have been heard."""


class Source(Protocol):
    @property
    def name(self) -> str:
        """For messages."""

    def check(self) -> None:
        """Raise a RigError if it cannot work until the user does something."""

    async def capture(self, deliver: Deliver) -> None:
        """Deliver until cancelled, and then put back what it changed.

        A RigError is told to the user once, and the capture is tried again.
        """
