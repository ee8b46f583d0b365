"""A laptop has a cluster's results and no compiler."""

import os
import subprocess
import sys
import zipfile

import pytest
from aqwake_testing import ROOT, SMALL_DECK

import aqwake

PURE = "--config-settings=wheel.cmake=false"


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    """Runs Python with the package that pip builds without CMake, and with no tool on PATH."""
    folder = tmp_path_factory.mktemp("laptop")
    env = os.environ | {"PATH": str(folder), "PYTHONPATH": str(folder / "site")}
    build = ["wheel", "-q", "--no-deps", "--no-index", "--no-build-isolation", PURE, ROOT]
    subprocess.run([sys.executable, "-m", "pip", *build], check=True, cwd=folder, env=env)
    (wheel,) = folder.glob("aqwake-*-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")

    def python(*arguments):
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)

    python.folder = folder
    return python


def test_the_manual_gives_the_tested_option():
    assert f"pip install {PURE} ." in (ROOT / "docs/python.md").read_text(encoding="utf-8")


def test_results_are_read_and_drawn(laptop, run):
    result = aqwake.Result(run(SMALL_DECK).folder)
    script = (
        "import sys, aqwake\n"
        "result = aqwake.Result(sys.argv[1])\n"
        "aqwake.plot.wake(result).savefig('wake.png')\n"
        "aqwake.plot.evolution(result)\n"
        "print(aqwake.__file__, aqwake.__version__, result.particles('driver').energy.mean())\n"
    )
    done = laptop("-c", script, result.folder)
    assert done.returncode == 0, done.stderr
    path, version, energy = done.stdout.rsplit(maxsplit=2)
    assert path.startswith(str(laptop.folder)) and version == aqwake.__version__
    assert float(energy) == result.particles("driver").energy.mean()
    assert (laptop.folder / "wake.png").stat().st_size > 10_000


def test_what_needs_the_solver_says_how_to_get_it(laptop):
    script = (
        "import aqwake, pytest\n"
        "for call in (aqwake.Deck, aqwake.check, lambda deck: aqwake.run(deck, 'out'),\n"
        "             lambda deck: aqwake.scan(deck, {'model.seed': [1]}, 'out')):\n"
        "    with pytest.raises(ImportError, match='solver is not installed.*pip install'):\n"
        "        call('deck.toml')\n"
    )
    done = laptop("-c", script)
    assert done.returncode == 0, done.stderr
    assert not (laptop.folder / "out").exists()
    done = laptop("-m", "aqwake", "keys")
    assert done.returncode == 1 and done.stderr.startswith("error: aqwake's solver is not")


def test_a_solver_that_does_not_load_is_named_with_the_cause(laptop):
    broken = laptop.folder / "site/aqwake/_core.so"
    broken.write_text("built for another machine")
    done = laptop("-c", "import aqwake; print(aqwake.Result.__name__); aqwake.check({})")
    broken.unlink()
    assert done.stdout == "Result\n" and f"does not load ({broken}" in done.stderr


def test_each_adapter_names_the_package_that_it_misses(laptop):
    script = (
        "import importlib, sys, aqwake, pytest\n"
        "peers = 'abel optimas picmistandard ocelot wake_t'.split()\n"
        "assert not set(peers) & set(sys.modules)\n"
        "sys.modules |= dict.fromkeys(peers)\n"
        "from aqwake.adapters import ocelot, wake_t\n"
        "for package, call, argument in [\n"
        "    ('abel-framework', importlib.import_module, 'aqwake.adapters.abel'),\n"
        "    ('optimas', importlib.import_module, 'aqwake.adapters.optimas'),\n"
        "    ('picmistandard', importlib.import_module, 'aqwake.picmi'),\n"
        "    ('ocelot-collab', ocelot.to_ocelot, None),\n"
        "    ('wake-t', wake_t.to_wake_t, None),\n"
        "]:\n"
        "    with pytest.raises(ImportError, match=f'pip install {package}`'):\n"
        "        call(argument)\n"
    )
    done = laptop("-c", script)
    assert done.returncode == 0, done.stderr
