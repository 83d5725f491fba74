"""How a simulated receiver is set, as far as that shapes its sound."""

from typing import NamedTuple

_SIDEBANDS = {"USB": 1, "CW": 1, "LSB": -1, "CW-R": -1}
_SSB_CENTRE_HZ = 1500


class Listening(NamedTuple):
    frequency_hz: int
    mode: str
    """USB, LSB, CW (the upper side), CW-R or AM. Any other is taken for FM."""
    width_hz: int
    pitch_hz: int = 800
    shift_hz: int = 0

    @property
    def sideband(self) -> int:
        return _SIDEBANDS.get(self.mode, 0)

    @property
    def edges(self) -> tuple[int, int]:
        """The lowest and the highest pitch that get through."""
        if not self.sideband:
            return 200, min(self.width_hz // 2, 4500) if self.mode == "AM" else 3000
        centre = (self._beat_hz or _SSB_CENTRE_HZ) + self.shift_hz
        low = max(0, centre - self.width_hz // 2)
        return low, max(low + 50, centre + self.width_hz // 2)

    @property
    def reach_hz(self) -> int:
        """A width round the dial that holds all that can be heard."""
        return 2 * (self.edges[1] + self._beat_hz) if self.sideband else self.width_hz

    def pitch_of(self, frequency_hz: float) -> float:
        return self._beat_hz + self.sideband * (frequency_hz - self.frequency_hz)

    @property
    def _beat_hz(self) -> int:
        return self.pitch_hz if self.mode.startswith("CW") else 0
