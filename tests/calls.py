"""A radio whose calls and sound a test makes, and the log of them."""

import asyncio
from array import array

from backends.api.calls import Hit
from backends.station.activity.queries import Selection, find_hits
from tests.rigs import scripted

HIT = Hit(1_748_779_200.4, 145_500_000, "FM", None, 1.0, None, "ft991")


class Air:
    """An AR-DV1's reports, and a sound whose every sample is the number `level`."""

    name, is_silent = "air", False

    def __init__(self):
        self.device, self.level = scripted("ardv1"), 0
        self.report("145.50000", is_open=False)

    def report(self, mhz, *, is_open):
        meter = "LM0701" if is_open else "LM1200"
        status = f"RX VFA RF0{mhz} ST012.50 MD0F0 {meter} \r\n"
        self.device.standing.update({"RX\r": status, "LM\r": f"{meter} \r\n"})
        self.device.say(status)

    async def sound(self, level, seconds):
        self.level = level
        await asyncio.sleep(seconds)

    async def call(self, level, seconds):
        self.report("145.50000", is_open=True)
        await self.sound(level, seconds)
        self.report("145.50000", is_open=False)
        await self.sound(0, 3)

    def check(self):
        pass

    async def capture(self, deliver):
        self.deliver = deliver
        while not self.is_silent:
            await asyncio.sleep(0.02)
            deliver(array("h", [self.level] * 320).tobytes())
        await asyncio.Event().wait()


def logged(station):
    return list(find_hits(station.activity.database, Selection()))
