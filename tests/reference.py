"""The manuals, captures and channel files that sit beside the repository."""

import json
import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared_file(name):
    path = SHARED / name
    if not path.exists():
        if os.environ.get("CI"):
            pytest.fail(f"CI needs the reference file {name}")
        pytest.skip(f"../shared/{name} is absent")
    return path


def captures(radio):
    lines = shared_file(f"captures/{radio}.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]
