"""A simulated FT-991A."""

from backends.radios.ft991.simulator.radio import Ft991Simulator as Simulator

__all__ = ["Simulator"]
