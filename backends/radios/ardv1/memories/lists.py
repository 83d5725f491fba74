"""The AR-DV1's bank labels, search banks and pass lists. Its groups are named settings."""

from collections.abc import Sequence
from contextlib import AbstractAsyncContextManager, nullcontext

from backends.core.commands import Kind, Message
from backends.core.errors import BadInput, Refused
from backends.radios.aor.memories.asking import ask_list, ask_unless_refused, counts_up, frame
from backends.radios.aor.memories.lists import Records, SearchBanks, Span, Spans, numbered
from backends.radios.aor.memories.words import join_pairs

_VFO_SEARCH = -1
_NO_LABEL = join_pairs({"name": "", "protect": "off"})


class BankLabels(Records):
    keys = numbered("bank", 40)
    writer = "MW"
    columns = {"name": "tag", "protect": "protect"}

    async def ask(self, bank: int) -> Message | None:
        """None for a bank that has never been used."""
        return await ask_unless_refused(self._wire, f"MW{bank:02d}")

    async def read(self, key: str) -> str | None:
        label = await self.ask(self.keys[key])
        return _unless_blank(label and join_pairs(self._words(label)))

    def tidy(self, key: str, text: str) -> str | None:
        return _unless_blank(super().tidy(key, text))

    async def write(self, key: str, text: str | None) -> None:
        """An empty label is written, as deleting the bank would take its channels too."""
        await self._driver.command("MW", bank=self.keys[key], **self._values(text or _NO_LABEL))


def _unless_blank(label: str | None) -> str | None:
    return None if label == _NO_LABEL else label


class Ardv1SearchBanks(SearchBanks):
    eraser = "SX"
    columns = {
        **{name: name for name in ("lower", "upper", "step", "analog", "digital", "protect")},
        "step-adjust": "step_adjust",
        "name": "tag",
    }
    constants = {"decoding": "none"}

    async def _ask(self, read: str) -> Message | None:
        return await ask_unless_refused(self._wire, read)

    def tidy(self, key: str, text: str) -> str | None:
        tidied = super().tidy(key, text)
        values = self._values(tidied or "")
        if values["digital"] != "off" and values["analog"] != "FM":
            raise BadInput("digital modes need analog=FM.")
        return tidied


class PassLists(Spans):
    keys = {**numbered("pass-list", 40), "pass-list-vfo": _VFO_SEARCH}
    room = 50
    ends = (1,)

    async def _read_spans(self, number: int) -> list[Span]:
        read = frame(self._catalog, "PR", Kind.READ, **_bank(number))
        try:
            lines = await ask_list(self._wire, read, self._is_whole)
        except Refused:
            # Only a search bank that does not exist has an excuse.
            if number == _VFO_SEARCH or await self._has_search_bank(number):
                raise
            return []
        return [(line.number("frequency"),) for line in lines if "frequency" in line.values]

    async def _has_search_bank(self, number: int) -> bool:
        answer = await ask_unless_refused(self._wire, f"SR{number:02d}")
        return answer is not None and "lower" in answer.values

    def _is_whole(self, lines: Sequence[Message]) -> bool:
        ended = bool(lines) and ("frequency" not in lines[-1].values or len(lines) == self.room)
        return ended and counts_up(lines, "slot", len(lines))

    def _add_frame(self, number: int, span: Span) -> str:
        return frame(self._catalog, "PW", Kind.SET, **_bank(number), frequency=span[0])

    def _clear_frame(self, number: int) -> str:
        return frame(self._catalog, "PD", Kind.SET, **_bank(number))

    def _adding(self, number: int) -> AbstractAsyncContextManager[None]:
        return self._detours.searching() if number == _VFO_SEARCH else nullcontext()


def _bank(number: int) -> dict[str, int]:
    return {} if number == _VFO_SEARCH else {"bank": number}
