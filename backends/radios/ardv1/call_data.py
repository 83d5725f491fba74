"""Tells new digital call data from old. DK repeats its latest message, however long ago it came."""

import math
import time

_HEADER_SECONDS = 0.5
"""By then, a call has replaced the message of the one before."""


class CallData:
    def __init__(self) -> None:
        self.is_flowing = False
        self._text = ""
        self._heard_on: int | None = None
        self._repeat_counts_at = math.inf

    def note_squelch(self, is_digital: bool) -> None:
        if is_digital != self.is_flowing:
            self.is_flowing = is_digital
            self._repeat_counts_at = time.monotonic() + _HEADER_SECONDS if is_digital else math.inf

    def is_news(self, text: str, frequency_hz: int | None) -> bool:
        """The same text counts again once in each later call on its frequency."""
        calls_again = frequency_hz == self._heard_on and time.monotonic() >= self._repeat_counts_at
        if not text or (text == self._text and not calls_again):
            return False
        self._text, self._heard_on, self._repeat_counts_at = text, frequency_hz, math.inf
        return True
