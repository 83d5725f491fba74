"""The AR5001D's 40 banks of 5 to 95 channels, and its other lists."""

from backends.radios.aor.driver import AorDriver
from backends.radios.ar5001d.memories.access import Ar5001dMemories


def open_memories(driver: AorDriver) -> Ar5001dMemories:
    return Ar5001dMemories(driver)
