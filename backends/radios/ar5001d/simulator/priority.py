"""The priority watch."""

from backends.radios.ar5001d.simulator.receiver import Receiver
from backends.radios.ar5001d.simulator.squelch import Squelch
from backends.radios.simulation.simulator import Setting


class PriorityWatch:
    """Looks at the priority channel now and then, and stays while it is busy."""

    def __init__(self, receiver: Receiver, squelch: Squelch, setting: Setting) -> None:
        self._receiver = receiver
        self._squelch = squelch
        self._setting = setting
        self._looked_at = 0.0

    def tick(self, now: float) -> None:
        receiver = self._receiver
        if self._setting("PO") == "off":
            receiver.priority, self._looked_at = None, now
        elif receiver.priority or now - self._looked_at >= int(self._setting("TI")):
            self._looked_at = now
            place = int(self._setting("PP", "bank")), int(self._setting("PP", "channel"))
            channel = receiver.contents.channels.get(place)
            busy = channel is not None and self._squelch.sample(channel.tuning).open
            receiver.priority = place if busy else None
