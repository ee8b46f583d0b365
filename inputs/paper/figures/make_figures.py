"""Runs the paper's cases, draws its figures 4 to 7 and prints the error of each.

Each module that draws has `draw(run, folder) -> dict[str, float]`. `run` is the Runner of
tests/aqwake_testing.py, the pictures go to `folder`, and the result names what was measured.
The variable AQWAKE names the program.
"""

import argparse
import importlib
import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]
sys.path[1:1] = [str(ROOT / "tests"), str(ROOT / "tests" / "physics")]

from aqwake_testing import Result, Runner  # noqa: E402

MODULES = {"laser": "laser_figures", "ramp": "ramp_figures"}


class FigureRunner(Runner):
    """Replaces the runs of an earlier `make paper`, and says what it is waiting for."""

    def __call__(
        self,
        deck: str | Path,
        overrides: Mapping[str, Any] | None = None,
        *flags: str,
        output: str | None = None,
        **options: Any,
    ) -> Result:
        print(f"running {self.folder / (output or f'run{self.count + 1}')}", flush=True)
        options.setdefault("timeout", None)
        return super().__call__(deck, overrides, *flags, "--overwrite", output=output, **options)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", choices=MODULES, help="laser: figures 4 and 5; ramp: 6 and 7")
    parser.add_argument("-o", "--output", type=Path, default=Path("results/paper"), metavar="DIR")
    arguments = parser.parse_args()
    os.environ.setdefault("MPLBACKEND", "Agg")
    # Without this the Runner takes one thread, as tests should. OpenMP would take all of these.
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    os.environ.setdefault("OMP_NUM_THREADS", str(cores or 1))

    for case in [arguments.only] if arguments.only else MODULES:
        runs = arguments.output / case
        runs.mkdir(parents=True, exist_ok=True)
        errors = importlib.import_module(MODULES[case]).draw(FigureRunner(runs), arguments.output)
        (runs / "errors.json").write_text(json.dumps(errors, indent=2) + "\n", encoding="utf-8")
        for name, value in errors.items():
            print(f"{value:10.4g}  {name}")
    print(f"The figures are in {arguments.output}")


if __name__ == "__main__":
    main()
