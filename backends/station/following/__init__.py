"""Keeps a radio on another station's frequency and mode."""
