"""The fixture `sshd`: in a test that has it, `ssh pi` logs in to a real sshd on loopback."""

import os

import pytest

from benchmarks.sshd import SSH, SSHD, Sshd


@pytest.fixture
def sshd(tmp_path, monkeypatch):
    if not (SSH and SSHD):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("OpenSSH is not installed")
    with Sshd(tmp_path / "sshd") as server:
        monkeypatch.setenv("PATH", server.path)
        yield server
