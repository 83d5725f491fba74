"""A simulated AR-DV1, written from the manual and apart from the driver."""

from backends.radios.ardv1.simulator.radio import Ardv1Simulator as Simulator

__all__ = ["Simulator"]
