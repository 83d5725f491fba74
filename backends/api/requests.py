"""What a screen can ask of its station. Each is carried out in `backends.service.requests`."""

from asyncio import Future
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from backends.api.calls import Listed, Order, Ranking
from backends.api.records import Assist


class Requests:
    """A request goes out at once. Its future gives the result, or raises a RigError."""

    def __init__(self, ask: Callable[..., Future[Any]]) -> None:
        self._ask = ask


class ConsoleRequests(Requests):
    def run(self, line: str) -> Future[str]:
        """A verb, an alias or a raw line, as a user typed it. Its bytes come as transcripts."""
        return self._ask("console.run", line)

    def perform(self, line: str) -> Future[str]:
        """A verb that a key stands for. No alias takes its place."""
        return self._ask("console.perform", line)

    def assist(self, line: str, cursor: int) -> Future[Assist]:
        return self._ask("console.assist", line, cursor)

    def move_digit(self, places: int) -> Future[None]:
        """Change which digit `up` and `down` turn."""
        return self._ask("console.move_digit", places)


class SpectrumRequests(Requests):
    def watch(self, *, tall: bool, covered: bool, slow: bool) -> Future[None]:
        """Say how this screen stands. A scope's data flows only while some screen shows it."""
        return self._ask("spectrum.watch", tall, covered, slow)

    def toggle(self) -> Future[str]:
        return self._ask("spectrum.toggle")

    def move_cursor(self, direction: int, columns: int) -> Future[None]:
        return self._ask("spectrum.move_cursor", direction, columns)

    def jump_to_peak(self, direction: int) -> Future[None]:
        return self._ask("spectrum.jump_to_peak", direction)

    def tune_to_cursor(self) -> Future[None]:
        return self._ask("spectrum.tune_to_cursor")

    def step_level(self, change_db: int) -> Future[None]:
        return self._ask("spectrum.step_level", change_db)

    def toggle_peak_hold(self) -> Future[None]:
        return self._ask("spectrum.toggle_peak_hold")


class ChannelRequests(Requests):
    """Each edit answers with what to tell the user."""

    def load(self) -> Future[None]:
        """Read them all. The picture fills as they come."""
        return self._ask("channels.load")

    def store_tuned_in(self, location: int, name: str) -> Future[str]:
        return self._ask("channels.store_tuned_in", location, name)

    def change(self, location: int, changes: Mapping[str, Any]) -> Future[str]:
        return self._ask("channels.change", location, changes)

    def move(self, location: int, target: int) -> Future[str]:
        return self._ask("channels.move", location, target)

    def delete(self, location: int) -> Future[str]:
        return self._ask("channels.delete", location)

    def undo(self) -> Future[str]:
        return self._ask("channels.undo")

    def name_bank(self, bank: int, name: str) -> Future[str]:
        return self._ask("channels.name_bank", bank, name)


class NameRequests(Requests):
    def tune(self, frequency_hz: int, mode: str | None) -> Future[str]:
        """To a row of a list, in the nearest mode that the radio has. Says where it now is."""
        return self._ask("names.tune", frequency_hz, mode)


class LogRequests(Requests):
    def rank(self, since: float | None, order: Order) -> Future[Ranking]:
        return self._ask("log.rank", since, order)

    def calls_by_hour(self, since: float | None, frequency_hz: int) -> Future[Sequence[int]]:
        return self._ask("log.calls_by_hour", since, frequency_hz)

    def calls(self, frequency_hz: int | None, words: str) -> Future[Sequence[Listed]]:
        """Newest first."""
        return self._ask("log.calls", frequency_hz, words)

    def keep(self, recording: str, kept: bool) -> Future[None]:
        return self._ask("log.keep", recording, kept)

    def samples(self, recording: str, offset: int) -> Future[str]:
        """The next second of it, packed. `offset` is in bytes of sound."""
        return self._ask("log.samples", recording, offset)

    def tune(self, frequency_hz: int, mode: str | None) -> Future[None]:
        return self._ask("log.tune", frequency_hz, mode)

    def skip(self, frequency_hz: int) -> Future[str]:
        return self._ask("log.skip", frequency_hz)
