"""Moves channels and settings between a radio and files: export, import, backup and restore."""
