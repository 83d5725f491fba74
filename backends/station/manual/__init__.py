"""A radio's command tables put to use with no radio there."""
