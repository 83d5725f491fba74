"""asyncio loads OpenSSL if it can, which costs time and memory. No link of rigterm's uses TLS."""

import sys


def do_without_tls() -> None:
    """For a process of rigterm's own, before it imports asyncio."""
    sys.modules.setdefault("ssl", None)  # type: ignore[arg-type]
