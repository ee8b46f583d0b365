"""Programs that were written for the last release keep working."""

import os
import re
import sys
from pathlib import Path

import pytest
from aqwake_testing import SMALL_DECK, aqwake, program

API = Path(__file__).parent / "api"


@pytest.fixture
def call(tmp_path):
    (tmp_path / "deck.toml").write_text(SMALL_DECK)
    return lambda command, *words, **env: (
        aqwake(*words, executable=str(command), cwd=tmp_path, env=env).stdout
    )


def test_the_command_line(call):
    assert call("bash", API / "commands.sh", program()).endswith("all is there\n")


def test_the_cpp_library(call):
    assert call(Path(program()).with_name("released_program")) == (API / "program.txt").read_text()


def test_the_python_package(call):
    package = Path(os.environ["AQWAKE_BUILD_DIR"], "python")
    if not (package / "aqwake").exists():
        pytest.skip("built without the Python package")
    assert call(sys.executable, API / "script.py", PYTHONPATH=str(package)) == "all is there\n"


def test_every_key_still_takes_what_it_took(run):
    now = dict(re.findall(r"^(\S+): (.*); default", aqwake("keys").stdout, re.M))
    for line in (API / "keys.txt").read_text().splitlines():
        key, kind = line.split(": ")
        if key == "plasma.gas":  # it now takes any element
            for element in re.findall(r"[A-Z]\w*", kind):
                run.check(SMALL_DECK, {key: element, "plasma.gas_density": "1e16 cm^-3"})
            continue
        assert set(re.findall(r"\w+", kind)) <= set(re.findall(r"\w+", now[key])), key
