"""Where a radio's sound comes from."""

from backends.core.session import Session
from backends.station.audio.pipe import PipeSource
from backends.station.audio.simulated import Audible, SimulatedSource
from backends.station.audio.source import Source


def choose_source(session: Session, named: str | None) -> Source | None:
    """`named` is what --audio says, and wins over what the link itself offers."""
    if named and named.startswith("pipe:"):
        return PipeSource(named.removeprefix("pipe:"))
    device = getattr(session.link, "device", None)
    return SimulatedSource(device) if isinstance(device, Audible) else None
