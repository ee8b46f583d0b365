#!/usr/bin/env bash
# Installs the last commit from a wheel and from a git URL, each into a fresh virtual environment
# with no checkout or build folder left, and runs the paper's ramp and a 3D deck.
# It compiles the whole program, so CI leaves it out.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH

# Equal relative paths let ccache serve the second build from the first.
export TMPDIR=$work CCACHE_BASEDIR=$work SKBUILD_BUILD_DIR=build/wheel

run_decks() {
  mkdir "runs_$1"
  (cd "runs_$1" && PATH=$work/$1/bin:$PATH python - <<'PYTHON')
import subprocess
import sys
from pathlib import Path

import aqwake

package = Path(aqwake.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
assert (package / "LICENSE.font").exists()

deck = aqwake.INPUTS / "paper/density_ramp.toml"
result = aqwake.run(deck, "python")
subprocess.run(["aqwake", "run", deck, "-o", "command", "-q"], check=True)
assert Path("python/axis_ez.csv").read_bytes() == Path("command/axis_ez.csv").read_bytes()
assert result.status == "done" and result.axis_ez()[1].min() < -10
aqwake.plot.wake(result).savefig("wake.png")

volume = aqwake.INPUTS / "examples/hosing_3d.toml"
subprocess.run(["aqwake", "run", volume, "-o", "volume", "-q"], check=True)
result = aqwake.Result("volume")
assert result.status == "done" and result.axis_ez()[1].min() < -10
print(f"aqwake {aqwake.__version__} in {sys.prefix} ran both decks")
PYTHON
}

git clone -q "$checkout" source
git clone -q --bare source aqwake.git

python3 -m venv from_wheel
from_wheel/bin/pip wheel -q --no-deps -w wheels ./source
rm -rf source
from_wheel/bin/pip install -q wheels/aqwake-*.whl
du -h wheels/*
run_decks from_wheel

python3 -m venv from_git
from_git/bin/pip install -q "git+file://$work/aqwake.git"
rm -rf aqwake.git
run_decks from_git
