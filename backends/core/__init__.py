"""State, command catalog, session and guard: the parts that know no particular radio."""
