"""The console's saved lines, which are the client's own."""

from backends.files.history import History

__all__ = ["History"]
