"""Search banks, pass lists and the like, each as one readable line of a backup.

A line is never sent as it stands: each value in it goes through its field in the table.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import AbstractAsyncContextManager, nullcontext

from backends.core.commands import Kind, Message
from backends.core.errors import BadInput
from backends.core.fields import Field
from backends.radios.aor.driver import AorDriver
from backends.radios.aor.memories.asking import frame
from backends.radios.aor.memories.detours import Detours, finish
from backends.radios.aor.memories.words import hertz, join_pairs, split_pairs, tidy, word

Span = tuple[int, ...]
"""One frequency, or the two ends of a range."""


def numbered(prefix: str, count: int) -> dict[str, int]:
    return {f"{prefix}-{number:02d}": number for number in range(count)}


class Shelf(ABC):
    """All the lists of one kind."""

    keys: Mapping[str, int]
    """Each with its number on the radio."""

    def __init__(self, driver: AorDriver, detours: Detours) -> None:
        self._driver = driver
        self._wire = driver.wire
        self._catalog = driver.wire.catalog
        self._detours = detours

    @abstractmethod
    async def read(self, key: str) -> str | None: ...

    @abstractmethod
    def tidy(self, key: str, text: str) -> str | None:
        """What `read` would give after a write. Raises BadInput if the radio cannot hold it."""

    @abstractmethod
    async def write(self, key: str, text: str | None) -> None: ...

    async def read_all(self) -> dict[str, str]:
        return {key: text for key in self.keys if (text := await self.read(key))}


class Records(Shelf):
    """Lines such as `lower=144.5MHz upper=146MHz name='2M FM'`, each written by one command."""

    writer: str
    columns: Mapping[str, str]
    """The names in a line, each with its field in the table."""

    def _field(self, column: str) -> Field:
        return self._catalog[self.writer].fields[self.columns[column]]

    def _words(self, answer: Message) -> dict[str, str]:
        return {
            column: word(self._field(column), answer.values.get(name, ""))
            for column, name in self.columns.items()
        }

    def tidy(self, key: str, text: str) -> str | None:
        given = split_pairs(text, list(self.columns))
        return join_pairs({name: tidy(self._field(name), given[name]) for name in self.columns})

    def _values(self, text: str) -> dict[str, str]:
        """By the table's names."""
        return {self.columns[name]: v for name, v in split_pairs(text, list(self.columns)).items()}


class SearchBanks(Records):
    keys = numbered("search-bank", 40)
    writer = "SE"
    eraser: str
    constants: Mapping[str, str] = {}
    """Fields that SE needs and a line does not have."""

    @abstractmethod
    async def _ask(self, read: str) -> Message | None: ...

    async def read(self, key: str) -> str | None:
        answer = await self._ask(frame(self._catalog, "SR", Kind.READ, bank=self.keys[key]))
        return join_pairs(self._words(answer)) if answer and "lower" in answer.values else None

    def tidy(self, key: str, text: str) -> str | None:
        tidied, values, field = super().tidy(key, text), self._values(text), self._field("lower")
        if frequency_in(field, values["lower"]) > frequency_in(field, values["upper"]):
            raise BadInput("the lower limit is above the upper one.")
        return tidied

    async def write(self, key: str, text: str | None) -> None:
        if text is None:
            await self._driver.command(self.eraser, bank=self.keys[key])
        else:
            values = {**self.constants, **self._values(text)}
            await self._driver.command("SE", bank=self.keys[key], **values)


class Spans(Shelf):
    """Lines such as `145.5MHz 146MHz-146.1MHz`. The radio can add one, or clear them all."""

    room: int
    ends: tuple[int, ...]
    """How many frequencies an entry may have."""

    @abstractmethod
    async def _read_spans(self, number: int) -> list[Span]: ...

    @abstractmethod
    def _add_frame(self, number: int, span: Span) -> str: ...

    @abstractmethod
    def _clear_frame(self, number: int) -> str: ...

    def _adding(self, number: int) -> AbstractAsyncContextManager[None]:
        """Puts the radio where it takes new entries."""
        return nullcontext()

    async def read(self, key: str) -> str | None:
        return _join_spans(await self._read_spans(self.keys[key]))

    def tidy(self, key: str, text: str) -> str | None:
        return _join_spans(self._split(text))

    def _split(self, text: str) -> list[Span]:
        field, spans = self._catalog["PW"].fields["frequency"], []
        for entry in text.split():
            span = tuple(frequency_in(field, end) for end in entry.split("-"))
            if len(span) not in self.ends or span[0] > span[-1]:
                raise BadInput(f"the radio cannot take the entry {entry[:40]!r}.")
            spans.append(span)
        if len(spans) > self.room:
            raise BadInput(f"it has {len(spans)} entries, and the radio holds {self.room}.")
        return list(dict.fromkeys(spans))

    async def write(self, key: str, text: str | None) -> None:
        number, wanted = self.keys[key], self._split(text or "")
        # Whatever may be refused comes before anything is cleared.
        async with self._adding(number) if wanted else nullcontext():
            await finish(lambda: self._replace(number, wanted))

    async def _replace(self, number: int, wanted: Sequence[Span]) -> None:
        present = await self._read_spans(number)
        if present != wanted[: len(present)]:
            await self._wire.send(self._clear_frame(number))
            present = []
        for span in wanted[len(present) :]:
            await self._wire.send(self._add_frame(number, span))


def frequency_in(field: Field, typed: str) -> int:
    return int(field.decode(field.encode(typed)))


def _join_spans(spans: Sequence[Span]) -> str | None:
    return " ".join("-".join(map(hertz, span)) for span in dict.fromkeys(spans)) or None
