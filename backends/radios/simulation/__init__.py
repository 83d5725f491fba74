"""What all the simulated radios share."""
