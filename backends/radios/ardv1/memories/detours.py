"""How an AR-DV1 gets back to what it was doing."""

from backends.core.commands import Message
from backends.radios.aor.memories.detours import Detours


class Ardv1Detours(Detours):
    def _scan_frame(self, status: Message) -> str | None:
        bank = status.codes.get("bank")
        return {"VS": "VS", "SR": f"SS{bank}", "MS": f"MS{bank}"}.get(status.codes["activity"])

    async def _way_back(self, status: Message) -> list[str]:
        codes = status.codes
        return [f"VF{codes['vfo']}" if "vfo" in codes else f"MR{codes['bank']}{codes['channel']}"]
