"""Scans and searches on any radio, whether the radio runs them or rigterm does."""

from backends.station.scans.control import Scans

__all__ = ["Scans"]
