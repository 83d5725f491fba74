"""A radio's settings and menu items, for a screen that lists and changes them."""

from asyncio import Future
from collections.abc import Sequence
from typing import NamedTuple

from backends.api.requests import Requests
from backends.core.fields import Choice, Field, Number, Value

__all__ = ["Choice", "Field", "Meaning", "Number", "SettingItem", "SettingRequests", "Value"]


class SettingItem(NamedTuple):
    """Its value, once read, is in the state's `settings`."""

    name: str
    title: str
    group: str
    menu: str
    note: str
    writable: bool
    read_frame: str
    """Settings that one frame reads have the same."""
    field: Field


class Meaning(NamedTuple):
    """What a setting that is only an index stands for, in the present mode."""

    name: str
    value: Value
    text: str


class SettingRequests(Requests):
    def list(self) -> Future[Sequence[SettingItem]]:
        return self._ask("settings.list_all")

    def read(self, name: str) -> Future[Sequence[Meaning]]:
        return self._ask("settings.read", name)

    def put(self, name: str, value: Value) -> Future[Value]:
        return self._ask("settings.put", name, value)
