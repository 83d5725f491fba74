"""A client for a script or a one-shot command. Each request blocks until it is done."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from backends.api.attachment import Attachment
from backends.api.hello import Hello, Route
from backends.core.errors import NoLink
from backends.core.state import Feed, LinkState, RadioState

if TYPE_CHECKING:
    from backends.api.channels import Import
    from backends.api.spectrum import Sweep
    from backends.core.channels import Channel
    from backends.files.backup_file import Backup

SHUT_DOWN = "The station was shut down."


class Command(Attachment[RadioState]):
    """Its picture is the radio's state. Listen to `output` and `notices` before a request."""

    def __init__(self, route: Route, hello: Hello) -> None:
        super().__init__(route, hello)
        self.output: Feed[str] = Feed()
        self.confirm: Callable[[str], bool] = lambda question: False
        self.on_pong: Callable[[], None] = lambda: None
        """Called about once a second, for as long as a request or `follow` waits."""
        self.on_held: Callable[[], None] = lambda: None
        """Called when `leave` must wait for other commands, which use this process's station."""
        self._outcomes: dict[int, Any] = {}
        self._morse = ""

    def connect(self) -> None:
        """Wait until `picture` is the radio's present state."""
        self._ask("link.connect")

    def send(self, lines: Sequence[str], *, more: bool = False) -> None:
        """Run lines, up to the first failure. What they key ends with them, unless `more` come."""
        self._ask("console.send", lines, more)

    def doctor(self) -> None:
        self._ask("link.doctor")

    def listen(self) -> None:
        """The `ear` then plays the radio, during any request or `follow`."""
        self._ask("sound.listen")

    def sweep(
        self,
        ends: tuple[str, str] | None,
        span_hz: int | None,
        step_hz: int | None,
        settle_ms: int | None,
    ) -> "Sweep":
        sweep: Sweep = self._ask("spectrum.one_sweep", ends, span_hz, step_hz, settle_ms)
        return sweep

    def sweep_sound(self) -> "Sweep":
        sweep: Sweep = self._ask("spectrum.sweep_sound")
        return sweep

    def backup(self) -> "Backup":
        backup: Backup = self._ask("transfer.backup")
        return backup

    def restore(self, backup: "Backup", *, dry_run: bool = False) -> None:
        self._ask("transfer.restore", backup, dry_run)

    def export(self, *, quick: bool = False) -> "tuple[Sequence[Channel], Sequence[str]]":
        """The used channels, and what the radio stores in them and cannot report."""
        channels, unreadable = self._ask("transfer.export", quick)
        return channels, unreadable

    def import_(self, order: "Import") -> None:
        self._ask("transfer.import_", order)

    def follow(self) -> None:
        """Hear `changes` until a shutdown. If the station ends otherwise, another is started."""
        while True:
            try:
                self._ask("link.carry_on")
            except NoLink:
                if self.farewell is None and not self._closed:
                    raise
            if self.farewell and self.farewell.ending == "shutdown":
                self.notices.publish(SHUT_DOWN)
                return
            self._announce_loss()
            self._hang_up()
            if self._cut_at is not None:
                self.changes.publish(replace(self.picture, link=LinkState.SILENT))
            self._come_back()
            self.changes.publish(self.picture)

    def _ask(self, name: str, *arguments: object) -> Any:
        number = next(self._numbers)
        self.connection.send(("ask", number, name, arguments))
        self._pump(lambda: number in self._outcomes or self.farewell is not None)
        if number not in self._outcomes:
            raise NoLink(SHUT_DOWN if self.farewell else self._loss())
        if isinstance(outcome := self._outcomes.pop(number), Exception):
            raise outcome
        return outcome

    def _take(self, message: Any) -> None:
        match message:
            case ("answer", number, outcome):
                self._outcomes[number] = outcome
            case ("output", text):
                self.output.publish(text)
            case ("decoded", (kind, text)):
                self._show_decoded(kind, text)
            case ("question", number, text):
                self.connection.send(("reply", number, not self._leaving and self.confirm(text)))
            case ("held",):
                self.on_held()
            case ("pong", _) if not self._leaving:
                self.on_pong()
            case _:
                super()._take(message)

    def _show_decoded(self, kind: str, text: str) -> None:
        if kind == "CW":  # It comes by the letter, and is shown by the word.
            text, _, self._morse = (self._morse + text).rpartition(" ")
        if text := text.strip():
            self.output.publish(f"{kind}: {text}")
