"""What bad cables and busy radios do to the bytes on their way to the host."""

import random
from collections.abc import Sequence

_NOISE = bytes([0x00, 0x7F, 0x80, 0xE9, 0xF8, 0xFE, 0xFF])


class Faults:
    """Spoils a share of a simulator's writes, repeatably for one seed."""

    def __init__(
        self, strays: Sequence[bytes], rate: float, seed: int = 0, late_seconds: float = 1.5
    ) -> None:
        self._strays = strays
        self._rate = rate
        self._late_seconds = late_seconds
        self._random = random.Random(seed)
        self.injected = 0

    def __call__(self, data: bytes) -> list[tuple[float, bytes]]:
        pick = self._random
        if pick.random() >= self._rate:
            return [(0, data)]
        self.injected += 1
        cut = pick.randrange(len(data) + 1)
        noise = bytes(pick.choices(_NOISE, k=pick.randint(1, 6)))
        stray = pick.choice(self._strays)
        common: list[list[tuple[float, bytes]]] = [
            [(0, noise + data)],
            [(0, data[:cut]), (0.002, data[cut:])],
            [(0, stray + data)],
            [(0, stray), (0, data)],
            [(0, data + stray)],
        ]
        # These each cost a time-out, so they are kept rare.
        rare: list[list[tuple[float, bytes]]] = [[(self._late_seconds, data)], []]
        return pick.choice(rare if pick.random() < 0.05 else common)
