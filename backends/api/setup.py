"""What a first run chooses from, and where the choice is kept. None of it needs a station."""

from collections.abc import Sequence
from typing import NamedTuple

from backends.files.config import Profile, load_config, save_profile
from backends.files.limits import REGIONS
from backends.links.ports import SIMULATOR, find_ports
from backends.radios.registry import RADIOS, has_emitter, load_radio, radio_name

__all__ = [
    "REGIONS",
    "SIMULATOR",
    "Model",
    "Profile",
    "find_ports",
    "load_config",
    "models",
    "radio_name",
    "save_profile",
]


class Model(NamedTuple):
    name: str
    title: str
    bauds: Sequence[int]
    """The factory's comes first."""
    has_simulator: bool
    has_limits: bool


def models() -> dict[str, Model]:
    radios = {name: load_radio(name) for name in RADIOS}
    return {
        name: Model(name, RADIOS[name], radio.bauds, bool(radio.simulator), has_emitter(name))
        for name, radio in radios.items()
    }
