"""Where the receiver is listening, and what its meter shows there."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum

from backends.radios.ardv1.simulator.detector import Detector, Signal, Squelch
from backends.radios.ardv1.simulator.memories import Location, Memories
from backends.radios.ardv1.simulator.presets import VFOS
from backends.radios.ardv1.simulator.tuning import Tuning, kilohertz, megahertz
from backends.radios.simulation.simulator import Setting

_SETTLING_SECONDS = 0.015


class Activity(StrEnum):
    VFO = "VF"
    VFO_SEARCH = "VS"
    BANK_SEARCH = "SR"
    MEMORY = "MR"
    MEMORY_SCAN = "MS"


class Receiver:
    def __init__(
        self, memories: Memories, detector: Detector, setting: Setting, clock: Callable[[], float]
    ) -> None:
        self._memories = memories
        self._detector = detector
        self._setting = setting
        self._clock = clock
        self.vfos = dict(VFOS)
        self.vfo = "A"
        self.activity = Activity.VFO
        self.tuning = self.vfos[self.vfo]
        self.location: Location = (0, 0)
        self.search_bank = 0
        self.visiting: Location | None = None
        """The priority channel, while it has taken over."""
        self.monitoring = False
        self.activity_changed = False
        self._settled_at = clock()
        self._old_signal = Signal(0)

    @property
    def on_channel(self) -> bool:
        return self.activity in (Activity.MEMORY, Activity.MEMORY_SCAN)

    @property
    def searching(self) -> bool:
        return self.activity in (Activity.VFO_SEARCH, Activity.BANK_SEARCH)

    @property
    def scanning(self) -> bool:
        return self.searching or self.activity is Activity.MEMORY_SCAN

    @property
    def settled(self) -> bool:
        return self._clock() >= self._settled_at

    @property
    def listening(self) -> Tuning:
        """The tuning, unless the priority watch or the offset monitor has moved it."""
        if self.visiting:
            return self._memories.channels[self.visiting].tuning
        if not self.monitoring:
            return self.tuning
        sign, slot = self.tuning.options["OF"][0], self.tuning.options["OF"][1:]
        offset = int(self._setting(f"OL{slot}"))
        return self.tuning.at(max(0, self.tuning.frequency_hz + int(f"{sign}{offset}")))

    def signal(self) -> Signal:
        signal = self._detector.listen(self.listening, self._clock())
        if self.monitoring and self.tuning.options["OF"].endswith("00"):
            return replace(signal, squelch=signal.squelch or Squelch.OPEN)
        return signal

    def meter(self) -> Signal:
        """Just after a retune, this is still the signal of the frequency before."""
        return self.signal() if self.settled else self._old_signal

    def begin(self, activity: Activity) -> None:
        self.activity_changed |= activity is not self.activity or self.scanning
        self.activity = activity
        self.visiting, self.monitoring = None, False

    def select_vfo(self, vfo: str) -> None:
        self.move_to(self.vfos[vfo])
        self.vfo = vfo
        self.begin(Activity.VFO)

    def select_channel(self, location: Location) -> None:
        self.move_to(self._memories.channels[location].tuning)
        self.location = location

    def move_to(self, tuning: Tuning) -> None:
        if tuning.frequency_hz != self.tuning.frequency_hz:
            self._old_signal = self.meter()
            self._settled_at = self._clock() + _SETTLING_SECONDS
            self.visiting, self.monitoring = None, False
        self.tuning = tuning

    def adjust(self, tuning: Tuning) -> None:
        """Change the tuning, and with it the VFO, channel or search bank that it came from."""
        self.move_to(tuning)
        memories = self._memories
        if self.activity is Activity.VFO:
            self.vfos[self.vfo] = tuning
        elif self.on_channel:
            channel = memories.channels[self.location]
            memories.write_channel(self.location, replace(channel, tuning=tuning))
        elif self.activity is Activity.BANK_SEARCH:
            bank = memories.search_banks[self.search_bank]
            # A new step lasts only as long as this search.
            kept = replace(tuning, step_hz=bank.tuning.step_hz)
            memories.write_search_bank(self.search_bank, replace(bank, tuning=kept))

    def follow_memories(self) -> None:
        """Take up a change to the channel in use, and leave a channel or bank that has gone."""
        memories = self._memories
        if self.visiting not in memories.channels:
            self.visiting = None
        if self.on_channel and self.location in memories.channels:
            self.select_channel(self.location)
        elif self.on_channel or (
            self.activity is Activity.BANK_SEARCH and self.search_bank not in memories.search_banks
        ):
            self.select_vfo(self.vfo)

    def spell_status(self) -> str:
        tuning, signal = self.listening, self.meter()
        place, tag = self._place()
        return (
            f"{place} RF{megahertz(tuning.frequency_hz)} ST{kilohertz(tuning.step_hz)} "
            f"MD{signal.decoding}{tuning.digital}{tuning.analog} {signal.spell()}"
            + (f" TT{tag}" if tag else "")
        )

    def _place(self) -> tuple[str, str]:
        if self.visiting or self.on_channel:
            bank, number = self.visiting or self.location
            activity = Activity.MEMORY if self.visiting else self.activity
            tag = self._memories.channels[bank, number].label.tag
            return f"{activity}{bank:02d}{number:02d}", tag
        if self.activity is Activity.BANK_SEARCH:
            tag = self._memories.search_banks[self.search_bank].label.tag
            return f"SR{self.search_bank:02d}", tag
        return (f"VF{self.vfo}" if self.activity is Activity.VFO else "VS"), ""
