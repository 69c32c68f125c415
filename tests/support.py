"""Paths and helpers that tests share."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"
JAPAN = DATA / "japan"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is absent")


def run_script(name, *arguments):
    command = [sys.executable, ROOT / "scripts" / f"{name}.py", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
