"""Fixtures for every test folder. This file also puts aqwake_testing on the import path."""

import os
from pathlib import Path

import pytest
from aqwake_testing import Runner


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "long: left to `make test-long`, to keep `make test` short")


def pytest_runtest_setup(item: pytest.Item) -> None:
    if item.get_closest_marker("long") and not os.environ.get("AQWAKE_LONG_TESTS"):
        pytest.skip("`make test-long` runs this")


@pytest.fixture
def run(tmp_path: Path) -> Runner:
    """Runs decks in the test's own folder."""
    return Runner(tmp_path)


@pytest.fixture(scope="module")
def run_for_module(tmp_path_factory: pytest.TempPathFactory) -> Runner:
    """The same for fixtures whose results several tests of a file share."""
    return Runner(tmp_path_factory.mktemp("runs"))
