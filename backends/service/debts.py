"""What a station has keyed or armed, noted beside its lock, for the next one if it is killed.

Its clients know that too, but they may have died with it, or be behind a network that is down.
"""

from contextlib import suppress
from pathlib import Path

from backends.api.codec import decode, encode
from backends.api.hello import Debt
from backends.core.session import Session
from backends.links.ports import is_same_port, lasting_name

_SUFFIX = ".debt"


def debt_of(session: Session) -> Debt | None:
    if not session.watchdog.owes_unkey:
        return None
    return Debt(session.greeted_as, tuple(session.guard.owed.items()), session.guard.keyed)


class DebtNote:
    """Only the station that has the lock may keep one."""

    def __init__(self, lock: Path, session: Session) -> None:
        self._path, self._session = lock.with_suffix(_SUFFIX), session
        self._noted: Debt | None = None

    def take_over(self) -> Debt | None:
        """What the last station left owing, under any of the port's names."""
        for path in self._path.parent.glob(f"*{_SUFFIX}"):
            with suppress(OSError, ValueError, TypeError):
                radio, port, debt = decode(path.read_bytes())
                if radio == self._session.radio.name and is_same_port(port, self._port):
                    self._path, self._noted = path, debt
                    break
        return self._noted

    def update(self, change: object = None) -> None:
        if (debt := debt_of(self._session)) != self._noted:
            self._write(debt)

    def close(self) -> None:
        """A station that ends in order has unkeyed, or has said that it could not."""
        if self._noted:
            self._write(None)

    @property
    def _port(self) -> str:
        return lasting_name(self._session.link.name)

    def _write(self, debt: Debt | None) -> None:
        self._noted = debt
        with suppress(OSError):
            if debt:
                self._path.write_bytes(encode((self._session.radio.name, self._port, debt)))
            else:
                self._path.unlink()
