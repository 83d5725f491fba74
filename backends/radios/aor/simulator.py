"""What simulated AOR receivers share: one reply to each line, and timed reports."""

from backends.radios.aor.dialect import SHIFT_JIS
from backends.radios.simulation.simulator import Declined, Simulator

OUT_OF_RANGE = 50
"""The result code for a value that the radio does not take."""


class AorSimulator(Simulator):
    terminator = b"\r"
    encoding = SHIFT_JIS
    strays = (b"?\r\n", b"ZZ123 \r\n")

    def _assemble(self) -> None:
        self.result_codes = False
        self._report_times: dict[str, float] = {}

    def obey(self, frame: str) -> None:
        frame = frame.replace("\n", "")
        # These radios take upper case only.
        message = self.catalog.recognise(frame) if frame[:2] == frame[:2].upper() else None
        try:
            if message is None:
                raise Declined(self._fault_code(frame))
            self.reply(self.carry_out(message) or [""])
        except Declined as refusal:
            self.refuse(refusal)

    def _fault_code(self, frame: str) -> int:
        command, _ = self.catalog.closest(frame)
        if command is None or frame[:2] != frame[:2].upper():
            return 60
        shaped = any(command.parse(kind, frame, strict=False) for kind in command.forms)
        return OUT_OF_RANGE if shaped else 40

    def reply(self, lines: list[str]) -> None:
        for number, line in enumerate(lines, start=1):
            self._write(20 if number == len(lines) else 21, line)

    def refuse(self, refusal: Declined) -> None:
        if refusal.words:
            self._write(refusal.code, refusal.words)
        else:
            self._write(refusal.code, "?", end="\r\n")

    def report(self, line: str) -> None:
        self._write(10, line)

    def due(self, report: str, every: float) -> bool:
        """Whether a periodic report should go out now. A period of 0 is off."""
        times, now = self._report_times, self.clock()
        if not every or now < times.setdefault(report, now + every):
            return False
        times[report] = max(times[report] + every, now)
        return True

    def _write(self, code: int, text: str, end: str = " \r\n") -> None:
        line = f"{code if self.result_codes else ''}{text}{end}"
        self.output(line.encode(self.encoding, "replace"))
