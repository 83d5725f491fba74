"""How a client begins and ends with a station."""

import time
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from backends import __version__
from backends.api.connection import Connection
from backends.core.errors import RigError

if TYPE_CHECKING:
    from backends.core.commands import Risk
    from backends.files.config import Profile
    from backends.files.limits import Limits
    from backends.files.recording_rules import RecordingRules

VERSION = f"{__version__}/2"
"""A client and its station must agree on this. Raise the last number when a message changes."""
SILENCE_SECONDS = 5.0
"""A client that says nothing for this long is unkeyed."""
PING_EVERY = 1.0

Role = Literal["screen", "watch", "follower", "serve", "command"]
Leaving = Literal["quit", "lost", "cut"]
"""A client is lost when it did not choose to go: its terminal hung up, or it crashed. One on
another computer is cut when the network falls silent, and will try to come back."""
Ending = Literal["left", "shutdown", "moved", "died", "cut"]
"""After "moved", the radio is free for a new station: the process that held it has ended. After
"cut", nothing is known of the station."""


class Debt(NamedTuple):
    """What a station has keyed or armed. If it dies, its clients hand this to the next."""

    identity: str
    owed: "Sequence[tuple[str, Risk]]"
    keyed: bool


class Terms(NamedTuple):
    """What the options and config.toml say, on the computer that has the radio."""

    profile: "Profile"
    profile_name: str | None
    aliases: Mapping[str, Sequence[str]]
    limits: "Limits | None"
    recording: "RecordingRules | None" = None


class Hello(NamedTuple):
    role: Role
    answers: Literal["ask", "yes", "none"] = "ask"
    """What becomes of a question."""
    listen: str | None = None
    """Where the station is to serve rigctld clients, with this client's permission."""
    tracing: bool = False
    light_sound: bool | None = None
    """8 kHz, in a quarter of the bytes. None means only if it is `remote`."""
    relocked: bool = False
    debt: Debt | None = None
    former: Mapping[str, Any] | None = None
    """How its last station reached the radio, for a client that did not say so itself."""
    clock: float = 0
    """The client's time.monotonic(), in which it is then told the transmit deadline."""
    terms: Terms | None = None
    password: str | None = None
    """Only for a station that this client starts."""
    name: str = ""
    """What a screen of several radios calls this one."""
    remote: bool = False
    """It is on another computer, perhaps behind a slow link."""
    was_cut: bool = False
    """From its last station, which then sees to the debt itself."""


class Farewell(NamedTuple):
    ending: Ending
    unkeyed: bool = False
    failure: RigError | None = None
    last: bool = False
    """The station is ending, and the connection closes when it has."""


class Route(Protocol):
    """The way to a station, wherever that runs."""

    def open(self, hello: Hello) -> Connection:
        """A connection on which `greet` has been called. It starts a station if there is none."""

    def finish(self) -> str:
        """Wait for whatever `open` started and is now ending. Returns why it failed, if it did."""

    def wait_for_own(self) -> None:
        """Wait for a station that runs inside this process, and must not die with it."""


def greet(connection: Connection, hello: Hello) -> Connection:
    connection.send({"rigterm": VERSION})
    connection.send(("hello", hello._replace(clock=hello.clock or time.monotonic())))
    return connection
