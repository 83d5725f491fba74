"""The commands, by subject. Importing a module registers its own."""

from backends.station.rigctld.commands import (
    capabilities,
    description,
    general,
    levels,
    operations,
    repeater,
    sending,
    tones,
    transmit,
    tuning,
)
from backends.station.rigctld.commands.general import UNKNOWN
from backends.station.rigctld.commands.registry import COMMANDS, LETTERS

__all__ = [
    "COMMANDS",
    "LETTERS",
    "UNKNOWN",
    "capabilities",
    "description",
    "general",
    "levels",
    "operations",
    "repeater",
    "sending",
    "tones",
    "transmit",
    "tuning",
]
