"""The memory screen's edits."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from backends.service.requests import Asker


async def load(asker: Asker) -> None:
    await asker.station.channels.load()


async def store_tuned_in(asker: Asker, location: int, name: str) -> str:
    editor = asker.station.channels
    return await editor.store(replace(await editor.tuned_in(), location=location, name=name))


async def change(asker: Asker, location: int, changes: Mapping[str, Any]) -> str:
    return await asker.station.channels.change(location, **changes)


async def move(asker: Asker, location: int, target: int) -> str:
    return await asker.station.channels.move(location, target)


async def delete(asker: Asker, location: int) -> str:
    return await asker.station.channels.delete(location)


async def undo(asker: Asker) -> str:
    return await asker.station.channels.undo()


async def name_bank(asker: Asker, bank: int, name: str) -> str:
    return await asker.station.channels.name_bank(bank, name)
