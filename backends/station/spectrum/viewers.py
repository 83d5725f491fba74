"""How each screen stands towards the spectrum."""

from typing import NamedTuple

SLOW_RATE = 1.0


class Viewer(NamedTuple):
    tall: bool
    """It has room to show a scope without being asked."""
    covered: bool
    slow: bool
    """It wants few sweeps, unless its user has chosen a rate."""
