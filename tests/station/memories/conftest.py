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
