"""The wire dialects, and one folder for each radio."""
