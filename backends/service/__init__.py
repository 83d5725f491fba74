"""A station as a process: its socket, its clients and its life."""
