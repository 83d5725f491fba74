"""What the memories of the two AOR receivers share."""
