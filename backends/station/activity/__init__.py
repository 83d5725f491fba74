"""What was heard, and when."""
