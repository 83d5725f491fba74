"""AOR receivers scan memory banks, search search banks, and search from a VFO."""

from backends.core.errors import Refused
from backends.core.scanner import Scanner
from backends.radios.aor.driver import AorDriver


class AorScanner(Scanner):
    kinds = ("vfo", "memory", "search")

    def __init__(self, driver: AorDriver) -> None:
        self._driver = driver

    async def start(self, kind: str | None = None, bank: int | None = None) -> None:
        driver, channel = self._driver, self._driver.state.channel
        kind = kind or ("vfo" if channel is None else "memory")
        if kind == "vfo":
            await driver.wire.send("VS")
        else:
            present = channel // 100 if channel is not None and kind == "memory" else 0
            bank = present if bank is None else bank
            try:
                await driver.command("MS" if kind == "memory" else "SS", bank=bank)
            except Refused:
                raise Refused(f"The radio refused {kind} bank {bank}. Is it empty?") from None
        await driver.refresh()

    async def stop(self) -> None:
        """There is no stop command: the radio is sent to where the scan stands."""
        driver = self._driver
        await driver.refresh()
        state = driver.state
        if state.scan and state.channel is not None:
            await driver.recall(state.channel)
        elif state.scan:
            await driver.select_vfo(driver.last_vfo)
