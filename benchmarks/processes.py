"""Starts the programs that are measured, and reads what they use from /proc."""

import asyncio
import os
import sys
from asyncio.subprocess import Process
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

Command = list[str]

RIGTERM = str(Path(sys.executable).with_name("rigterm"))
BARE_APP = [sys.executable, "-m", "benchmarks.bare_app"]
_ROOT = Path(__file__).parent.parent
_BYTECODE = _ROOT / "benchmarks" / "__pycache__" / "programs"
"""An installed program has its bytecode, whatever the caller's environment says about that."""
_LEAVE_SECONDS = 5


def environment(home: str) -> dict[str, str]:
    return {
        **{f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE", "CACHE")},
        "HOME": home,
        "PATH": os.environ["PATH"],
        "PYTHONPYCACHEPREFIX": str(_BYTECODE),
        "TERM": "xterm-256color",
        "COLORTERM": "truecolor",
        "LANG": "C.UTF-8",
        "RIGTERM_PASSWORD": "admin",
    }


@asynccontextmanager
async def running(command: Command, **streams: Any) -> AsyncIterator[Process]:
    """The program has an empty home of its own, and does not outlive the block."""
    with TemporaryDirectory() as home:
        process = await asyncio.create_subprocess_exec(
            *command, env=environment(home), cwd=_ROOT, **streams
        )
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                process.terminate()
            try:
                await asyncio.wait_for(process.wait(), _LEAVE_SECONDS)
            except TimeoutError:
                process.kill()
                await process.wait()


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def resident_megabytes(pid: int) -> float:
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6
