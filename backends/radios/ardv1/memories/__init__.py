"""The AR-DV1's 40 banks of 50 channels, and its other lists."""

from backends.radios.aor.driver import AorDriver
from backends.radios.ardv1.memories.access import Ardv1Memories


def open_memories(driver: AorDriver) -> Ardv1Memories:
    return Ardv1Memories(driver)
