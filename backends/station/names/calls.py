"""Names for calls that were logged before any list knew them."""

from backends.api.calls import Hit
from backends.files.names.lookup import Namer, reach


def named(hit: Hit, namer: Namer) -> Hit:
    if hit.tag or not namer.lists:
        return hit
    name = namer.name_at(hit.frequency_hz, reach(hit.frequency_hz, hit.mode), hit.started)
    return hit._replace(tag=name) if name else hit
