"""The line dialect of AOR."""
