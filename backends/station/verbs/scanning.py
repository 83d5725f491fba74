"""Starting and stopping scans."""

from __future__ import annotations

from typing import TYPE_CHECKING

from backends.station.verbs.registry import choose, verb, whole_number

if TYPE_CHECKING:
    from backends.station.station import Station


def _scan_words(station: Station) -> list[str]:
    scanner = station.driver.scanner
    return ["start", "stop", "toggle", *(scanner.kinds if scanner else ())]


@verb(
    "scan [start|stop|KIND [BANK]]",
    "Start or stop a scan",
    choices=lambda station, typed: () if typed else _scan_words(station),
    needs=lambda station: station.driver.scanner is not None,
)
async def scan(station: Station, text: str) -> str:
    scanner = station.driver.scanner
    assert scanner is not None
    word, _, bank = text.partition(" ")
    word = word and choose(word, _scan_words(station), f"a scan of the {station.state.model}")
    if word == "stop" or (word == "toggle" and station.state.scan):
        await scanner.stop()
    elif word:
        kind = word if word in scanner.kinds else None
        await scanner.start(kind, whole_number(bank.strip(), "a bank") if bank else None)
    running = station.state.scan
    return f"{running.kind} scan" if running else "not scanning"
