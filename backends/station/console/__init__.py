"""What a user types: verbs, aliases and raw lines, and help with typing them."""
