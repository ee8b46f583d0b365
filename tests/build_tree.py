"""The build under test, for tests that install it or compile against it."""

import os
import re
import subprocess
from pathlib import Path

from aqwake_testing import ROOT

BUILD = Path(os.environ.get("AQWAKE_BUILD_DIR", ROOT / "build"))


def cached(name: str) -> str:
    """An entry of CMake's cache."""
    cache = (BUILD / "CMakeCache.txt").read_text(encoding="utf-8")
    return re.search(rf"^{name}:\w+=(.*)$", cache, re.M)[1]


def compiler_flags() -> list[str]:
    """A sanitized library works only in a sanitized program."""
    return ["-fsanitize=address,undefined"] if cached("AQWAKE_SANITIZERS") == "ON" else []


def succeed(*command: str | Path, **options) -> str:
    """Runs a command, asserts that it succeeds, and returns what it printed."""
    process = subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", timeout=600, **options
    )
    assert process.returncode == 0, f"status {process.returncode}\n{process.stdout}{process.stderr}"
    return process.stdout
