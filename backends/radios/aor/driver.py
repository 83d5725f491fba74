"""What the AOR drivers share."""

import time
from abc import abstractmethod

from backends.core.commands import Message
from backends.core.driver import Driver
from backends.core.errors import BadInput, Refused
from backends.core.state import MEMORY, Changes, Scan
from backends.core.wire import Wire
from backends.radios.aor.loans import Loans

BORROWED_NAME = "RIGTERM TEMP"
"""Marks a borrowed search bank, so that a later rigterm knows that it may empty it."""
_STATUS_OVERDUE = 1.5


class AorDriver(Driver):
    always_on: tuple[str, ...] = ()
    """Set even for a single job."""
    reports_on: tuple[str, ...]
    last_vfo = "A"
    _status_heard_at = 0.0

    def __init__(self, wire: Wire) -> None:
        super().__init__(wire)
        self._loans = Loans(self)

    async def take_control(self) -> None:
        await self._loans.take(self.always_on)

    async def refresh(self) -> None:
        await self.wire.send("RX")

    async def start_reports(self) -> None:
        await self._loans.take(self.reports_on)

    async def stop_reports(self) -> None:
        await self._loans.give_back()

    async def release(self) -> None:
        await self._loans.give_back()
        await self.wire.send("EX")

    async def read_signal(self) -> None:
        await self.wire.send("LM")

    async def power_off(self) -> None:
        await self.wire.send("QP")

    @property
    def status_overdue(self) -> bool:
        return time.monotonic() - self._status_heard_at > _STATUS_OVERDUE

    def status_change(self, message: Message, scan_kind: str | None) -> Changes:
        """What the status lines of both receivers have in common."""
        self._status_heard_at = time.monotonic()
        values = message.values
        self.last_vfo = str(values.get("vfo", self.last_vfo))
        bank = message.number("bank") if "bank" in values else None
        channel = None
        if bank is not None and "channel" in values:
            channel = bank * 100 + message.number("channel")
        return {
            "frequency_hz": values["frequency"],
            "step_hz": values.get("step", self.state.step_hz),
            "vfo": MEMORY if channel is not None else values.get("vfo"),
            "channel": channel,
            "tag": None if values.get("tag") in ("", BORROWED_NAME) else values.get("tag"),
            "scan": Scan(scan_kind, bank) if scan_kind else None,
        }

    async def recall(self, channel: int) -> None:
        try:
            await self.command("MR", bank=channel // 100, channel=channel % 100)
        except BadInput as error:
            raise BadInput(f"A channel is bank × 100 + its number, and the {error}") from None
        except Refused:
            raise Refused(f"The radio refused channel {channel}. Is it empty?") from None
        await self.refresh()
        self.expect("channel", channel, "channel")

    async def select_vfo(self, vfo: str) -> None:
        await self.switch_to_vfo(vfo)
        await self.refresh()
        self.expect("vfo", vfo, "VFO")

    @abstractmethod
    async def switch_to_vfo(self, vfo: str) -> None: ...
