"""A simulated AOR AR5001D."""

from backends.radios.ar5001d.simulator.radio import Ar5001dSimulator as Simulator

__all__ = ["Simulator"]
