"""Where a radio's sound comes from."""

from backends.core.session import Session
from backends.station.audio.linked import linked_source
from backends.station.audio.pipe import PipeSource
from backends.station.audio.source import Source


def choose_source(session: Session, named: str | None) -> Source | None:
    """`named` is what --audio says, and wins over what the link itself offers."""
    if named and named.startswith("pipe:"):
        return PipeSource(named.removeprefix("pipe:"))
    return linked_source(session)
