"""Keymap files and their loader."""
