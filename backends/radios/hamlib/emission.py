"""Where the radio behind a rigctld would transmit, and its SWR, as far as Hamlib reports them."""

from backends.core.abilities import Feature
from backends.core.commands import Message
from backends.core.errors import Refused
from backends.radios import hamlib_terms as terms
from backends.radios.emission import Emission, Emitter, Swr

_SIGNS = {"plus": 1, "minus": -1}
_FULL_SCALE = 5.0


class HamlibEmitter(Emitter):
    foreseen = (
        *("freq", "mode", "split_vfo", "split_freq", "split_mode"),
        *("xit", "func", "rptr_shift", "rptr_offs"),
    )

    async def emissions(self, change: Message | None = None) -> list[Emission]:
        split = (
            Feature.SPLIT in self.driver.abilities.features
            and await self.value("\\get_split_vfo", "split", change, otherwise="off") == "on"
        )
        prefix = "\\get_split_" if split else "\\get_"
        hz = int(await self.value(f"{prefix}freq", "frequency", change))
        if not hz:
            raise Refused("Hamlib reports no frequency.")
        name = str(await self.value(f"{prefix}mode", "mode", change, otherwise="an unknown mode"))
        mode = terms.OWN_MODES.get(terms.MODE_SPELLINGS.get(name, name), name)
        if "FM" in mode:
            shift = str(await self.value("\\get_rptr_shift", "shift", change, otherwise="simplex"))
            if shift in _SIGNS:
                hz += _SIGNS[shift] * int(await self.value("\\get_rptr_offs", "offset", change))
        xit = int(await self.value("\\get_xit", "offset", change, otherwise=0))
        if xit and "xit" in self.driver.settings:
            if await self.setting("xit", change, otherwise="on") == "off":
                return [Emission(hz, mode)]
            return [Emission(hz + xit, mode)]
        return [Emission(hz + offset, mode) for offset in {0, xit}]

    async def swr(self) -> Swr:
        ratio = await self._meter("swr", "SWR")
        return Swr(ratio, ratio >= _FULL_SCALE)

    async def has_output(self) -> bool:
        return await self._meter("power", "RFPOWER_METER_WATTS") > 0

    async def _meter(self, name: str, level: str) -> float:
        if name not in self.driver.abilities.meters:
            raise Refused(f"Hamlib has no {level} for this radio.")
        return float(await self.value(f"\\get_level {level}", "value"))

    async def watts(self) -> float:
        most = self.driver.abilities.max_watts
        if not most or "tx-power" not in self.driver.settings:
            raise Refused("Hamlib does not know this radio's power.")
        return await super().watts() * most / 100

    def starts_tuning(self, request: Message) -> bool:
        return request.command.mnemonic == "vfo_op"


open_emitter = HamlibEmitter
