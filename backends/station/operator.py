"""One client of a station, as its verbs see it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NoReturn

from backends.core.caller import Permit
from backends.core.errors import Refused
from backends.files.limits import Limits

if TYPE_CHECKING:
    from backends.station.audio.earpiece import Earpiece


def _no_screen(*order: object) -> NoReturn:
    raise Refused("Only a client of a station can do that.")


@dataclass(eq=False)
class Operator(Permit):
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    limits: Limits | None = None
    """None does without the band guard and the SWR guard."""
    wants_recording: bool = False
    """It gave --record, which takes effect once, when it has calls logged."""
    wants_decoded: bool = False
    """It started a decoder of the sound, and so is shown the text though it has no screen."""
    showing_traffic: bool = False
    is_listening: Callable[[], bool] = lambda: False
    earpiece: Callable[[], "Earpiece"] = _no_screen
    has_screen: bool = False
    instruct: Callable[..., None] = _no_screen
    """Hands over what a verb wants done on the client's side: a word, and its arguments."""
