"""The AR-DV1's bank labels and search banks. Its groups are named settings."""

from collections.abc import Mapping
from typing import ClassVar

from backends.core.commands import Message
from backends.core.errors import BadInput
from backends.radios.aor.memories.asking import ask_unless_refused
from backends.radios.aor.memories.lists import Records, SearchBanks, numbered
from backends.radios.aor.memories.words import join_pairs

_NO_LABEL = join_pairs({"name": "", "protect": "off"})


class BankLabels(Records):
    keys = numbered("bank", 40)
    writer = "MW"
    columns: ClassVar = {"name": "tag", "protect": "protect"}

    async def ask(self, bank: int) -> Message | None:
        """None for a bank that has never been used."""
        return await ask_unless_refused(self._wire, f"MW{bank:02d}")

    async def read(self, key: str) -> str | None:
        label = await self.ask(self.keys[key])
        return _unless_blank(join_pairs(self._words(label))) if label else None

    def tidy(self, key: str, text: str) -> str | None:
        return _unless_blank(super().tidy(key, text))

    async def write(self, key: str, text: str | None) -> None:
        """An empty label is written, as deleting the bank would take its channels too."""
        await self._driver.command("MW", bank=self.keys[key], **self._values(text or _NO_LABEL))


def _unless_blank(label: str | None) -> str | None:
    return None if label == _NO_LABEL else label


class Ardv1SearchBanks(SearchBanks):
    columns: ClassVar = {
        "name": "tag",
        **{name: name for name in ("lower", "upper", "step")},
        "step-adjust": "step_adjust",
        **{name: name for name in ("analog", "digital", "protect")},
    }

    async def _ask(self, number: int) -> Message | None:
        return await ask_unless_refused(self._wire, f"SR{number:02d}")

    def _implied(self, values: Mapping[str, str]) -> Mapping[str, str]:
        return {"decoding": "none"}

    def tidy(self, key: str, text: str) -> str | None:
        tidied = super().tidy(key, text)
        values = self._values(tidied or "")
        if values["digital"] != "off" and values["analog"] != "FM":
            raise BadInput("digital modes need analog=FM.")
        return tidied
