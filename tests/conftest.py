"""Fixtures for every test folder. This file also puts aqwake_testing on the import path."""

from pathlib import Path

import pytest
from aqwake_testing import Runner


@pytest.fixture
def run(tmp_path: Path) -> Runner:
    """Runs decks in the test's own folder."""
    return Runner(tmp_path)


@pytest.fixture(scope="module")
def run_for_module(tmp_path_factory: pytest.TempPathFactory) -> Runner:
    """The same for fixtures whose results several tests of a file share."""
    return Runner(tmp_path_factory.mktemp("runs"))
