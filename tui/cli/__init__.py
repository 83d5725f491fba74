"""The Typer command line. It imports Textual only to open the full screen."""
