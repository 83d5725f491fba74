"""The semicolon dialect of Yaesu and Kenwood."""
