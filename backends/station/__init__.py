"""What works on any radio."""
