"""Sound from a card, captured by the system's own programs."""

import asyncio
import os
import shutil
import time
from collections.abc import Sequence
from subprocess import DEVNULL, PIPE, Popen

from backends.api.sound import BYTES_PER_SECOND, RATE, last_complaint
from backends.core.errors import NoLink, Unsupported
from backends.core.password import environment_without_password
from backends.core.text import printable
from backends.links.ports import holders
from backends.station.audio.cards import Card, card_beside, card_named, server_sources
from backends.station.audio.pouring import pour
from backends.station.audio.source import Deliver

AUTO = "auto"
STALL_SECONDS = 5.0
_COMPLAINT_BYTES = 65536


class AlsaSource:
    def __init__(self, name: str, port: str) -> None:
        """`port` is the radio's, by which `auto` finds the card."""
        self.name, self._port = AUTO if name.lower() == AUTO else name, port

    def check(self) -> None:
        if not shutil.which("arecord"):
            raise Unsupported("Capturing sound needs arecord: sudo apt install alsa-utils")

    async def capture(self, deliver: Deliver) -> None:
        self.check()
        if self.name == "null":
            await _keep_silence(deliver)
        # Looked up at each try, as a replug may change a card's number and name.
        card = card_beside(self._port) if self.name == AUTO else card_named(self.name)
        for command in await asyncio.to_thread(self._commands, card):
            worked, complaint = await _run(command, deliver, card)
            if worked:
                raise NoLink(f"{self.name} has stopped. Is it unplugged?")
        raise NoLink(await asyncio.to_thread(self._explain, complaint, card))

    def _commands(self, card: Card | None) -> list[list[str]]:
        """The ways that leave the card open to other programs come first."""
        if card is None:
            return [_arecord(self.name)]
        served = [name for name, at in server_sources().items() if at == (card.number, card.device)]
        return [
            *(_parec(name) for name in served[:1] if shutil.which("parec")),
            _arecord(f'plug:"dsnoop:CARD={card.id},DEV={card.device}"'),
            _arecord(card.alsa_name),
        ]

    def _explain(self, complaint: str, card: Card | None) -> str:
        if "resource busy" in complaint:
            who = ", ".join(holders(str(card.node)) if card else ()) or "another program"
            return (
                f"{self.name} is held by {who}. Close that, or have it share the card "
                "through PulseAudio, PipeWire or dsnoop."
            )
        if "Permission denied" in complaint or (card and not os.access(card.node, os.R_OK)):
            return f"{self.name} is not open to you: sudo usermod -aG audio $USER, and log in anew."
        last = printable(last_complaint(complaint).rpartition(": ")[2])
        return (
            f"Cannot capture from {self.name}: {last or 'it gives nothing'}. Is it plugged in? "
            "'rigterm doctor' lists the devices."
        )


async def _keep_silence(deliver: Deliver) -> None:
    """From ALSA's null device arecord gives whatever its memory held, as fast as it can."""
    while True:
        await asyncio.sleep(0.1)
        deliver(bytes(BYTES_PER_SECOND // 10))


def _arecord(device: str) -> list[str]:
    form = f"-q -t raw -f S16_LE -r {RATE} -c 1 -B 200000 -F 20000"
    return ["arecord", "-D", device, *form.split()]


def _parec(source: str) -> list[str]:
    form = f"--raw --format=s16le --rate={RATE} --channels=1 --latency-msec=20"
    return ["parec", f"--device={source}", "--property=node.dont-reconnect=true", *form.split()]


async def _run(command: Sequence[str], deliver: Deliver, card: Card | None) -> tuple[bool, str]:
    """Returns whether any sound came, and what the program said."""
    worked, heard_at, complaint = False, time.monotonic(), b""

    def pass_on(samples: bytes) -> None:
        nonlocal worked, heard_at
        worked, heard_at = worked or bool(samples), time.monotonic()
        deliver(samples)

    def is_there() -> bool:
        nonlocal complaint
        complaint = errors.read(_COMPLAINT_BYTES) or complaint  # Unread, they would block it.
        # A sound server would move the capture of a card that has gone to a microphone.
        return time.monotonic() - heard_at < STALL_SECONDS and (not card or card.node.exists())

    # In a session of its own, so that Ctrl-C ends it through the station, with no false alarm.
    process = Popen(
        command,
        bufsize=0,
        stdin=DEVNULL,
        stdout=PIPE,
        stderr=PIPE,
        env=environment_without_password() | {"LC_ALL": "C"},
        start_new_session=True,
    )
    assert process.stdout and process.stderr
    with process.stdout as sound, process.stderr as errors:
        os.set_blocking(errors.fileno(), False)
        try:
            await pour(sound.fileno(), pass_on, is_there)
        finally:
            process.kill()
            await asyncio.to_thread(process.wait)
        complaint += errors.read(_COMPLAINT_BYTES) or b""
    return worked, complaint.decode(errors="replace")
