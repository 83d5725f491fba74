"""Turns lines into requests. The protocol is made of words, and a command may span lines."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from backends.station.rigctld.commands import COMMANDS, LETTERS, UNKNOWN
from backends.station.rigctld.protocol import NUMBER, Command, Request
from backends.station.rigctld.vfos import is_vfo_name

_SEPARATORS = {"+": "\n", ";": ";", "|": "|", ",": ","}
_HTTP = re.compile(r"\S+ \S+ HTTP/|(GET|HEAD|POST|PUT|DELETE|CONNECT|OPTIONS|TRACE|PATCH) ")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def is_foreign(line: str) -> bool:
    """Whether this is another protocol: a web page can send HTTP or TLS to loopback."""
    return bool(_HTTP.match(line) or _CONTROL.search(line))


class Parser:
    def __init__(self) -> None:
        self._vfo_mode = False
        self._unfinished: Request | None = None

    def feed(self, line: str) -> Iterator[Request]:
        words = deque(re.findall(r"[^ \t\r\n]+", line))
        while words:
            request, self._unfinished = self._unfinished, None
            if request is None:
                if words[0].startswith("#"):
                    return
                request = self._begin(words)
            request = _with_arguments(request, words)
            if len(request.arguments) < request.command.arguments and request.arguments != ("?",):
                self._unfinished = request
                return
            # The very next word may depend on this, so it cannot wait for the command to run.
            if request.command.name == "set_vfo_opt" and request.arguments[0] in ("0", "1"):
                self._vfo_mode = request.arguments[0] == "1"
            yield request

    def _begin(self, words: deque[str]) -> Request:
        word = words.popleft()
        separator = _SEPARATORS.get(word[0], "")
        if separator:
            word = word[1:] or (words.popleft() if words else "")
        command = COMMANDS.get(word.removeprefix("\\")) or _by_letter(word, words)
        if command is None:
            words.clear()  # Nobody knows which of them are its arguments.
            return Request(UNKNOWN)
        # Some programs name a VFO without having asked for VFO mode, and some do the opposite.
        spare = self._vfo_mode and len(words) > command.arguments and not command.takes_line
        if command.takes_vfo and words and (spare or is_vfo_name(words[0])):
            return Request(command, (), words.popleft(), separator)
        return Request(command, (), None, separator)


def _by_letter(word: str, words: deque[str]) -> Command | None:
    """`fm` is two reads and `F7074000` a set. Other words are not taken apart: `best` would key."""
    command, rest = LETTERS.get(word[:1]), word[1:]
    if command and rest:
        all_reads = all(letter in LETTERS and not LETTERS[letter].arguments for letter in word)
        if not (all_reads or (command.arguments and NUMBER.fullmatch(rest))):
            return None
        words.appendleft(rest)
    return command


def _with_arguments(request: Request, words: deque[str]) -> Request:
    arguments = list(request.arguments)
    if request.command.takes_line and words:
        arguments.append(" ".join(words))
        words.clear()
    while words and len(arguments) < request.command.arguments and arguments != ["?"]:
        arguments.append(words.popleft())
    return replace(request, arguments=tuple(arguments))
