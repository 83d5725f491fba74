"""The lines that the receiver sends unasked."""

from collections.abc import Callable

from backends.radios.aor.simulator import AorSimulator
from backends.radios.ardv1.simulator.receiver import Receiver
from backends.radios.simulation.simulator import Setting


class Reports:
    def __init__(
        self, radio: AorSimulator, receiver: Receiver, setting: Setting, status: Callable[[], str]
    ) -> None:
        self._radio = radio
        self._receiver = receiver
        self._setting = setting
        self._status = status
        self._open_on: int | None = None
        self._call_text = ""
        self._latest_text = ""

    def digital_data(self) -> str:
        self._latest_text = self._receiver.meter().text or self._latest_text
        return f"DK{self._latest_text}"

    def tick(self) -> None:
        """Where they fall together, LC goes before RT, and RT before LT."""
        news = self._receiver.settled and self._notice_changes()
        status_due, meter_due = self._due("RT"), self._due("LT")
        if status_due or (news and self._setting("LC") == "on"):
            self._radio.report(self._status())
        elif meter_due:
            self._radio.report(self._receiver.meter().spell())

    def _notice_changes(self) -> bool:
        """Whether the squelch has opened somewhere new, or the activity has changed."""
        receiver = self._receiver
        signal = receiver.signal()
        open_on = receiver.listening.frequency_hz if signal.squelch else None
        news = receiver.activity_changed or open_on not in (None, self._open_on)
        receiver.activity_changed, self._open_on = False, open_on
        if signal.text and signal.text != self._call_text:
            self._latest_text = signal.text
            if self._receiver.tuning.options["DJ"] == "1":
                self._radio.report(f"DK{signal.text}")
        self._call_text = signal.text
        return news

    def _due(self, report: str) -> bool:
        milliseconds = self._setting(report)
        # Each interval keeps its own time, so that a short one need not wait out a long one.
        return milliseconds != "off" and self._radio.due(
            f"{report} {milliseconds}", float(milliseconds) / 1000
        )
