"""The FT-991 scans whatever it is tuned from: the VFO, the memories or a pair of band limits."""

from backends.core.driver import Driver
from backends.core.errors import Refused
from backends.core.scanner import Scanner
from backends.core.state import MEMORY


class Ft991Scanner(Scanner):
    kinds = ("vfo", "memory")

    def __init__(self, driver: Driver) -> None:
        self._driver = driver

    async def start(self, kind: str | None = None, bank: int | None = None) -> None:
        if kind == "vfo":
            await self._driver.select_vfo("A")
        elif kind == "memory":
            await self._driver.select_vfo(MEMORY)
        if await self._driver.put("scan", "up") == "off":
            raise Refused("The radio did not start scanning.")

    async def stop(self) -> None:
        await self._driver.put("scan", "off")
