"""These tests run with the other codes of requirements.txt, and the package on PYTHONPATH."""

import importlib.util
import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def abel(tmp_path_factory):
    """The module. Its import reads and writes in the home folder, so it gets one of its own."""
    found = importlib.util.find_spec("abel")
    if not found:
        pytest.skip("ABEL is not made for this version of Python")
    home = tmp_path_factory.mktemp("home")
    shutil.copy(Path(found.origin).with_name("abelconfig.toml"), home / ".abelconfig.toml")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(home))
        module = importlib.import_module("abel")
    module.CONFIG.run_data_path = f"{home}/runs/"
    module.CONFIG.temp_path = f"{home}/temporary/"
    return module
