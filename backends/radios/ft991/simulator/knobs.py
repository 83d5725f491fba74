"""The dials, the microphone's keys and the band keys."""

from collections import deque
from dataclasses import replace

from backends.radios.ft991.simulator.bands import BAND_KEYS, band_of, coverage_around
from backends.radios.ft991.simulator.memories import Memories
from backends.radios.ft991.simulator.transmitter import Transmitter
from backends.radios.ft991.simulator.tuning import AM_MODES, FM_MODES, Source, Tuning
from backends.radios.ft991.simulator.vfos import Vfos
from backends.radios.simulation.simulator import Handler, Simulator

_STACK_DEPTH = 3
_FAST = 10


class Knobs:
    def __init__(
        self, radio: Simulator, vfos: Vfos, memories: Memories, transmitter: Transmitter
    ) -> None:
        self._radio = radio
        self._vfos = vfos
        self._memories = memories
        self._transmitter = transmitter
        self._stacks = {n: deque([key.home] * _STACK_DEPTH) for n, key in BAND_KEYS.items()}
        self._tuner_in: dict[int, bool] = {}

    def handlers(self) -> dict[str, Handler]:
        return {
            "BS": lambda message: self._select_band(int(message.codes["band"])),
            "BU": lambda _: self._next_band(1),
            "BD": lambda _: self._next_band(-1),
            "UP": lambda _: self._microphone_key(1),
            "DN": lambda _: self._microphone_key(-1),
            "EU": lambda message: self._turn(message.codes["dial"], message.number("steps")),
            "ED": lambda message: self._turn(message.codes["dial"], -message.number("steps")),
            "EK": lambda _: None,  # It ends a keypad entry, and nobody is at the keypad.
        }

    def _select_band(self, band: int) -> None:
        """The key of the present band steps through its stack."""
        leaving = band_of(self._vfos.a.hz)
        self._stacks[leaving][0] = self._vfos.a
        self._tuner_in[leaving] = self._transmitter.tuner_in
        if band == leaving:
            self._stacks[band].rotate(-1)
        self._vfos.use_vfo(self._stacks[band][0])
        if not self._vfos.split:  # With split on, the band's own tuner setting is not restored.
            self._transmitter.tuner_in = self._tuner_in.get(band, False)

    def _next_band(self, direction: int) -> None:
        hz = self._vfos.a.hz
        bands = [n for n, key in BAND_KEYS.items() if key.amateur][::direction]
        others = [n for n in bands if n != band_of(hz)]
        ahead = (n for n in others if (BAND_KEYS[n].low - hz) * direction > 0)
        self._select_band(next(ahead, bands[0]))

    def _microphone_key(self, direction: int) -> None:
        if self._vfos.source is Source.MEMORY:
            self._memories.step(direction)
        else:
            self._move_main(direction * self._dial_step(self._vfos.main))

    def _turn(self, dial: str, clicks: int) -> None:
        vfos = self._vfos
        if dial == "1":
            vfos.b = _moved(vfos.b, clicks * self._dial_step(vfos.b))
        elif dial == "8":
            self._move_main(clicks * vfos.main.channel_step)
        elif self._radio.setting("LK") == "off":
            self._move_main(clicks * self._dial_step(vfos.main))

    def _dial_step(self, tuning: Tuning) -> int:
        step = 100 if tuning.mode in AM_MODES | FM_MODES else 10
        return step * _FAST if self._radio.setting("FS") == "on" else step

    def _move_main(self, hz: int) -> None:
        self._vfos.retune(_moved(self._vfos.main, hz, self._vfos.limits))


def _moved(tuning: Tuning, hz: int, limits: tuple[int, int] | None = None) -> Tuning:
    target = tuning.hz + hz
    for low, high in filter(None, (limits, coverage_around(tuning.hz))):
        target = max(low, min(high, target))
    return replace(tuning, hz=target)
