"""Finds serial ports and their users without opening any: opening one can key a radio."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

BY_ID = Path("/dev/serial/by-id")


@dataclass(frozen=True)
class Port:
    device: str
    path: str
    """The name that survives a replug, if there is one."""
    description: str
    usb_id: str
    interface: int | None


def find_ports() -> list[Port]:
    from serial.tools.list_ports import comports  # Only set-up and doctor pay for the import.

    ports = []
    for info in sorted(comports(), key=lambda info: (info.vid is None, info.device)):
        usb_id = f"{info.vid:04x}:{info.pid:04x}" if info.vid is not None else ""
        interface = (info.location or "").partition(":")[2].rpartition(".")[2]
        words = [info.manufacturer, info.interface or info.product, info.serial_number]
        description = " ".join(word for word in words if word) or "serial port"
        number = int(interface) if interface.isdecimal() else None
        ports.append(Port(info.device, stable_path(info.device), description, usb_id, number))
    return ports


def stable_path(path: str) -> str:
    device = Path(path).resolve()
    with suppress(OSError):
        for link in sorted(BY_ID.iterdir()):
            if link.resolve() == device:
                return str(link)
    return path


def holders(path: str) -> list[str]:
    """The other programs that have a port open, as far as this user may see them."""
    device = Path(path).resolve()
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            opened = (Path(os.path.realpath(fd)) for fd in (process / "fd").iterdir())
            if int(process.name) != os.getpid() and device in opened:
                found.append(f"{(process / 'comm').read_text().strip()} (pid {process.name})")
    return found
