"""A simulated Kenwood TS-890S."""

from backends.radios.ts890.simulator.radio import Ts890 as Simulator

__all__ = ["Simulator"]
