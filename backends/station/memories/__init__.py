"""A radio's channels and settings: editing, export, import, backup and restore."""
