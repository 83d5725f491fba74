"""Frames end in a semicolon. A set gets no reply, and a refusal names no command."""

import re

from backends.core.catalog import Catalog
from backends.core.commands import Kind, Message
from backends.core.dialect import Dialect, Exchange, Frame, Framer, read_back
from backends.radios.framing import DelimitedFramer

_ERRORS = {
    "?": "it is not possible in the present mode or state",
    "E": "the radio saw a communication error",
    "O": "the radio's receive buffer overflowed",
}
_LEADING_NOISE = re.compile(rb"^[^A-Z0-9#?]+")
_IDENTITY = re.compile(r"ID\d{3,4}")


class CatFramer(DelimitedFramer):
    terminator = b";"

    def frame(self, raw: bytes) -> Frame:
        text = _LEADING_NOISE.sub(b"", raw[:-1]).decode(self.encoding, "replace")
        return Frame(raw, text, error=_ERRORS.get(text, ""))


class CatExchange(Exchange):
    """A read is done at its answer, and a set when its read-back shows the value.

    Anything else (a refusal, another value, a set that cannot be read) might be a stray or an
    older report, so it is settled by a fence: what has not come by then is not coming.
    """

    def __init__(self, frame: str, request: Message | None) -> None:
        super().__init__(frame, request)
        self._is_read = request is not None and request.kind is Kind.READ
        self._read = request and read_back(request)
        self._several = request is not None and request.command.lines != 1
        self._fenced = False
        self._errors: list[str] = []
        self._answered = False
        self._confirmed = False

    def start(self) -> list[str]:
        frames = [self.frame, self._read] if self._read else [self.frame]
        # Kenwood's ## answers overtake the others, so a fence proves nothing about them.
        has_answer = self._is_read or self._read or self._answers_set()
        if self._several or not has_answer:
            frames += self._fence()
        return frames

    def feed(self, frame: Frame, message: Message | None) -> list[str]:
        if frame.error:
            self.claimed.append((frame, None))
            self._errors.append(frame.error)
            return self._fence()
        if self._fenced and _IDENTITY.fullmatch(frame.text) and self.frame != "ID":
            self._settle()
        elif self._belongs(frame, message):
            self.claimed.append((frame, message))
            self._answered = True
            if self.request and (message is None or self._is_read or message.answers(self.request)):
                self._confirmed = message is not None or self._is_read
            if not self._confirmed or (self._fenced and self.frame == "ID"):
                return self._fence() if not self._confirmed else self._finish_identity()
            self.done = not self._fenced
        return []

    def _finish_identity(self) -> list[str]:
        """`ID` is its own fence, so the second answer ends it."""
        self.done = sum(not frame.error for frame, _ in self.claimed) > 1
        return []

    def _answers_set(self) -> bool:
        return self.request is not None and self.request.command.set_answers

    def _belongs(self, frame: Frame, message: Message | None) -> bool:
        if self.request is None:
            return frame.text[:2] == self.frame[:2].upper()
        command = self.request.command
        if message is None:
            # An answer that the table misreads is still the answer, and doctor must see it.
            return frame.text.startswith(self._read or self.frame) and len(frame.text) > 2
        if self._is_read and message.command.mnemonic == command.mnemonic and not command.menu:
            return message.answers(self.request) or (
                message.command is not command and frame.text.startswith(self.frame)
            )
        if message.command is not command:
            return False
        asked = command.parse(Kind.READ, self._read) if self._read else None
        return message.answers(asked) if asked else True

    def _fence(self) -> list[str]:
        if self._fenced:
            return []
        self._fenced = True
        return ["ID"]

    def _settle(self) -> None:
        self.done = True
        if self._confirmed or not self._errors:
            return
        # With one refusal and no answer, it was the read-back that was refused, not the set.
        only_read_refused = self._read and not self._answered and len(self._errors) == 1
        if not only_read_refused and not (self.request is None and self._answered):
            self.refusal = self._errors[-1]


class CatDialect(Dialect):
    terminator = ";"
    fence = "ID"
    patience = 0.7

    def framer(self, encoding: str) -> Framer:
        return CatFramer(encoding)

    def exchange(self, frame: str, request: Message | None) -> Exchange:
        return CatExchange(frame, request)

    def is_fence_answer(self, text: str) -> bool:
        return _IDENTITY.fullmatch(text) is not None

    def split(self, line: str, catalog: Catalog) -> list[str]:
        # Spaces before a terminator may pad a text field, so only those after one are dropped.
        return [frame.lstrip() for frame in line.split(";") if frame.strip()]

    def readings(self, frame: str) -> list[str]:
        return [re.sub(r"^[^A-Za-z0-9#]+", "", frame), re.sub(r"[^A-Za-z0-9#]", "", frame)]
