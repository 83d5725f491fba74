"""Lists that say who is on a frequency: how they are read, kept and searched."""
