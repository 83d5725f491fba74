"""Memory scan, bank search, VFO search and the priority watch."""

import math
from collections.abc import Callable

from backends.radios.ardv1.simulator.detector import Detector
from backends.radios.ardv1.simulator.memories import (
    BANKS,
    PASSES,
    VFO_SEARCH,
    Group,
    Location,
    Memories,
)
from backends.radios.ardv1.simulator.receiver import Activity, Receiver
from backends.radios.ardv1.simulator.tuning import HIGHEST_HZ, LOWEST_HZ
from backends.radios.simulation.scanning import ScanClock, neighbour
from backends.radios.simulation.simulator import Declined

_ENDLESS_DELAY = 100


class Scanner:
    def __init__(self, receiver: Receiver, memories: Memories, clock: Callable[[], float]) -> None:
        self._receiver = receiver
        self._memories = memories
        self._clock = clock
        self._rhythm = ScanClock(self._step, self._busy)
        self._direction = 1
        self._first_bank = 0
        self.lower_hz, self.upper_hz = 144_000_000, 146_000_000
        self.chosen_groups = {"MG": "MG00", "SG": "SG00"}
        """No command only selects a group, so the one written last is in use."""

    @property
    def stopped(self) -> bool:
        return self._receiver.scanning and self._rhythm.stopped

    @property
    def group_name(self) -> str:
        if self._receiver.activity is Activity.VFO_SEARCH:
            return "VE"
        return self.chosen_groups["MG" if self._receiver.on_channel else "SG"]

    @property
    def group(self) -> Group:
        return self._memories.group(self.group_name)

    @property
    def pass_list(self) -> int:
        receiver = self._receiver
        return VFO_SEARCH if receiver.activity is Activity.VFO_SEARCH else receiver.search_bank

    def scan_memories(self, bank: int) -> None:
        if not (locations := self._memories.locations([bank])):
            raise Declined
        self._receiver.select_channel((self._unskipped(locations) or locations)[0])
        self._start(Activity.MEMORY_SCAN, bank)

    def search_bank(self, number: int) -> None:
        if number not in self._memories.search_banks:
            raise Declined
        self._enter_bank(number, direction=1)
        self._start(Activity.BANK_SEARCH, number)

    def search_vfos(self) -> None:
        receiver = self._receiver
        self.lower_hz, self.upper_hz = sorted(receiver.vfos[vfo].frequency_hz for vfo in "AB")
        receiver.move_to(receiver.vfos[receiver.vfo].at(self.lower_hz))
        self._start(Activity.VFO_SEARCH, VFO_SEARCH)

    def jump(self, frequency_hz: int) -> None:
        """Carry on searching from a frequency, which may lie in a linked bank."""
        if not self.lower_hz <= frequency_hz <= self.upper_hz:
            banks = self._memories.search_banks
            holding = [
                number
                for number in self._search_banks()
                if banks[number].lower_hz <= frequency_hz <= banks[number].upper_hz
            ]
            if not holding:
                raise Declined
            self._enter_bank(holding[0], direction=1)
        self._receiver.move_to(self._receiver.tuning.at(frequency_hz))
        self._rhythm = ScanClock(self._step, self._busy)

    def nudge(self, direction: int) -> None:
        """One click of the dial. A scan goes on in that direction."""
        receiver = self._receiver
        if receiver.scanning:
            self._direction = direction
            self._rhythm.move_on(self._clock())
        elif receiver.on_channel:
            locations = self._memories.locations(BANKS)
            receiver.select_channel(neighbour(locations, receiver.location, direction))
        else:
            target = receiver.tuning.next_on_grid(direction, receiver.tuning.adjust_hz)
            if LOWEST_HZ <= target <= HIGHEST_HZ:
                receiver.adjust(receiver.tuning.at(target))

    def leave_if_passed(self) -> None:
        if self._receiver.scanning and self._passed():
            self._rhythm.move_on(self._clock())

    def tick(self, now: float) -> None:
        receiver = self._receiver
        if not receiver.scanning or receiver.visiting:
            return
        group, was_stopped = self.group, self._rhythm.stopped
        delay = math.inf if group.delay_tenths == _ENDLESS_DELAY else group.delay_tenths / 10
        self._rhythm.tick(now, delay, group.free_seconds)
        if group.auto_store and self._rhythm.stopped and not was_stopped:
            self._memories.auto_store(receiver.tuning)

    def _start(self, activity: Activity, bank: int) -> None:
        self._receiver.begin(activity)
        self._first_bank, self._direction = bank, 1
        self._rhythm = ScanClock(self._step, self._busy)
        self.leave_if_passed()

    def _busy(self) -> bool:
        return bool(self._receiver.signal().squelch) and not self._passed()

    def _passed(self) -> bool:
        receiver = self._receiver
        if receiver.on_channel:
            return self._memories.channels[receiver.location].skip
        return receiver.tuning.frequency_hz in self._memories.passes[self.pass_list]

    def _step(self) -> None:
        receiver = self._receiver
        if receiver.on_channel:
            linked = self._memories.locations([self._first_bank, *self.group.links])
            if locations := self._unskipped(linked):
                receiver.select_channel(neighbour(locations, receiver.location, self._direction))
            return
        # Bounded, because every frequency of a narrow search may be a pass frequency.
        for _ in range(PASSES + 1):
            self._step_search()
            if not self._passed():
                return

    def _step_search(self) -> None:
        receiver, direction = self._receiver, self._direction
        target = receiver.tuning.next_on_grid(direction, self.lower_hz)
        if not self.lower_hz <= target <= self.upper_hz:
            here = receiver.search_bank
            following = neighbour(self._search_banks() or [here], here, direction)
            if following != here:
                self._enter_bank(following, direction)
                return
            target = self.lower_hz if direction > 0 else self.upper_hz
        receiver.move_to(receiver.tuning.at(target))

    def _enter_bank(self, number: int, direction: int) -> None:
        bank = self._memories.search_banks[number]
        self.lower_hz, self.upper_hz = bank.lower_hz, bank.upper_hz
        self._receiver.search_bank = number
        self._receiver.move_to(bank.tuning.at(self.lower_hz if direction > 0 else self.upper_hz))

    def _search_banks(self) -> list[int]:
        if self._receiver.activity is not Activity.BANK_SEARCH:
            return []
        return sorted({self._first_bank, *self.group.links} & self._memories.search_banks.keys())

    def _unskipped(self, locations: list[Location]) -> list[Location]:
        return [location for location in locations if not self._memories.channels[location].skip]


class PriorityWatch:
    """Looks at one channel now and then, and stays for as long as it is busy."""

    def __init__(self, receiver: Receiver, memories: Memories, detector: Detector) -> None:
        self._receiver = receiver
        self._memories = memories
        self._detector = detector
        self._looked_at = -math.inf

    def tick(self, now: float, location: Location, interval: float) -> None:
        if self._receiver.visiting or now - self._looked_at >= interval:
            self._looked_at = now
            channel = self._memories.channels.get(location)
            busy = channel and self._detector.listen(channel.tuning, now).squelch
            self._receiver.visiting = location if busy else None
