"""Channel lists as files: CHIRP CSV to write and read, and other programs' lists to read."""

from backends.files.channel_files.grid import Limits
from backends.files.channel_files.reader import ChannelFile, Problem, Row, read_channel_file
from backends.files.channel_files.writer import write_channel_file

__all__ = ["ChannelFile", "Limits", "Problem", "Row", "read_channel_file", "write_channel_file"]
