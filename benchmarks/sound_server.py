"""A real PulseAudio with no card, in a folder of its own. What is played can be captured."""

import shutil
import subprocess
import time
from pathlib import Path

PROGRAMS = ("pulseaudio", "pacat", "arecord", "aplay")
_PATIENCE = 20


class SoundServer:
    """Its null sinks are `radio`, and `speaker`, which is the default."""

    RADIO = "pulse:radio.monitor"
    """The ALSA device on which to capture what is played to `radio`."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, exist_ok=True)
        self._socket = folder / "socket"
        self.environment = {
            "PULSE_SERVER": f"unix:{self._socket}",
            "PULSE_COOKIE": str(folder / "cookie"),
            "PULSE_RUNTIME_PATH": str(folder),
            "PULSE_STATE_PATH": str(folder),
        }

    def start(self) -> None:
        modules = [
            # Without norewinds, a sink that nobody is using renders two seconds at a time.
            *(
                f"module-null-sink sink_name={name} rate=16000 channels=1 norewinds=1"
                for name in ("speaker", "radio")
            ),
            f"module-native-protocol-unix socket={self._socket} auth-anonymous=1",
        ]
        self._process = subprocess.Popen(
            [
                shutil.which("pulseaudio") or "pulseaudio",
                *("-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"),
                *(f"--load={module}" for module in modules),
            ],
            env={"HOME": str(self._socket.parent), **self.environment},
            stderr=subprocess.DEVNULL,
        )
        give_up_at = time.monotonic() + _PATIENCE
        while not self._socket.exists():
            if self._process.poll() is not None or time.monotonic() > give_up_at:
                self.stop()
                raise RuntimeError("PulseAudio did not start.")
            time.sleep(0.01)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._socket.unlink(missing_ok=True)

    def player(self) -> list[str]:
        """The command that makes the radio's sound from its standard input."""
        form = "--format=s16le --rate=16000 --channels=1 --latency-msec=20"
        return ["pacat", f"--server=unix:{self._socket}", "--device=radio", *form.split()]
