"""These tests import the package from PYTHONPATH, which ctest points to the build folder."""

import pytest
from aqwake_testing import SMALL_DECK


@pytest.fixture
def deck(tmp_path, monkeypatch):
    """A small deck's file, in the current folder."""
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "deck.toml"
    path.write_text(SMALL_DECK, encoding="utf-8")
    return path
