"""The TS-890 scans its memories from a memory, and its ranges or the VFO from a VFO."""

from backends.core.driver import Driver
from backends.core.scanner import Scanner


class Ts890Scanner(Scanner):
    kinds = ("vfo", "memory", "range")

    def __init__(self, driver: Driver) -> None:
        self._driver = driver

    async def start(self, kind: str | None = None, bank: int | None = None) -> None:
        driver = self._driver
        if kind:
            await driver.put("memory-mode", "on" if kind == "memory" else "off")
        if kind in ("vfo", "range"):
            await driver.put("scan-type", "VFO" if kind == "vfo" else "program")
        await driver.read_each("FR", "SC3")
        await driver.put("scan", "on")

    async def stop(self) -> None:
        await self._driver.put("scan", "off")
