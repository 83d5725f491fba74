"""A radio's memories as they were last read, in this run or an earlier one."""

from collections import deque
from collections.abc import Collection, Mapping

from backends.core.channels import Channel
from backends.files.names.library import MEMORIES
from backends.files.names.name_list import Entry, NameList


class MemoryNames:
    """It is told on the station's loop, and asked on another thread."""

    def __init__(self, radio: str) -> None:
        self.title = f"{radio}{MEMORIES}"
        self._news: deque[Mapping[int, Channel | None] | frozenset[int]] = deque()

    @property
    def has_news(self) -> bool:
        return bool(self._news)

    def note(self, location: int, channel: Channel | None) -> None:
        self._news.append({location: channel})

    def keep_only(self, used: Collection[int]) -> None:
        self._news.append(frozenset(used))

    def updated(self, before: NameList) -> NameList:
        entries = {entry.location: entry for entry in before}
        while self._news:
            news = self._news.popleft()
            if isinstance(news, frozenset):
                entries = {at: entry for at, entry in entries.items() if at in news}
                continue
            for at, one in news.items():
                entries.pop(at, None)
                if one:
                    entries[at] = Entry(one.frequency_hz, one.name, one.mode, None, one.skip, at)
        return NameList.of(self.title, sorted(entries.values(), key=lambda e: e.location or 0))
