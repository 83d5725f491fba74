"""What users keep on disk. Nothing here needs a radio."""
