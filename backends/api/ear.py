"""A client's end of the sound. The station says when it starts and stops."""

import os
from collections.abc import Callable, Sequence
from typing import Any

from backends.api.packing import unpack
from backends.api.players import Loudspeaker
from backends.api.playout import Output, Playout
from backends.api.sound import LIGHT_RATE, RATE
from backends.core.errors import RigError

_WRONG_END = (
    "The sound plays on the computer that you have logged in to. To hear it on your own, run "
    "'rigterm --via HOST' there."
)


class Ear:
    def __init__(self, send: Callable[[object], None], tell: Callable[[str], None]) -> None:
        self.open_output: Callable[[int], Output] = Loudspeaker
        """Given the rate."""
        self.on_failure: Callable[[Exception], None] = lambda error: tell(str(error))
        self._send, self._tell = send, tell
        self._playout: Playout | None = None
        self._light = False

    def take(self, news: Sequence[Any]) -> None:
        try:
            match news:
                case ("on", light) if not self._playout:
                    self._light = light
                    self._playout = Playout(self.open_output(LIGHT_RATE if light else RATE))
                    if self.open_output is Loudspeaker and "SSH_CONNECTION" in os.environ:
                        self._tell(_WRONG_END)
                case ("samples", text):
                    self._send(("sound", "heard"))
                    self._play(text)
                case ("off",):
                    self.close()
                case ("failed", error):
                    raise error
        except (RigError, OSError) as error:
            self.close()
            self._send(("sound", "off"))
            self.on_failure(error)

    def resume(self) -> None:
        """For a new station, which does not know that this client was listening."""
        if self._playout:
            self._send(("sound", "on"))

    def close(self) -> None:
        if self._playout:
            self._playout.close()
            self._playout = None

    def _play(self, text: str) -> None:
        if self._playout:
            if self._playout.failure:
                raise self._playout.failure
            self._playout.add(unpack(text, light=self._light))
