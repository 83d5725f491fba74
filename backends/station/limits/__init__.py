"""The band guard and the SWR guard. They are loaded when transmit is unlocked."""
