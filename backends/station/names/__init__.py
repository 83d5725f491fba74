"""Who is on a frequency, by the radio's memories and the user's lists."""

from backends.station.names.directory import Names

__all__ = ["Names"]
