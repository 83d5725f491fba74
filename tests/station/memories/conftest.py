import asyncio
import tempfile

import pytest


@pytest.fixture(autouse=True)
def temporary_folder(home, monkeypatch):
    """Where a simulator's automatic backups go."""
    folder = home / "temporary"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


@pytest.fixture
def no_threads(monkeypatch):
    """Virtual time does not wait for one."""

    async def call(function, *arguments):
        return function(*arguments)

    monkeypatch.setattr(asyncio, "to_thread", call)
