"""The `rigterm` command's entry, and how failures become exit codes."""

import gc
import os
import sys

from backends.core.errors import RigError
from tui.cli.messages import Interrupted, tell

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000
"""Importing makes many objects and no garbage, and looking for some is a tenth of start-up."""


def main() -> None:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    from tui.cli.commands import app

    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")  # A channel name may not fit the locale.
    try:
        app(prog_name="rigterm")
    except RigError as error:
        tell(str(error))
        sys.exit(error.exit_code)
    except Interrupted as interruption:
        # Standard output may be stalled, and a normal exit would wait to flush it.
        os._exit(interruption.exit_code)
    finally:
        gc.freeze()  # Nor is there any point in collecting on the way out.
