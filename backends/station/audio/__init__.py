"""The radio's sound: captured once, for all who listen. Receive only."""

from backends.api.sound import RATE
from backends.station.audio.hub import Block, Sound

__all__ = ["RATE", "Block", "Sound"]
