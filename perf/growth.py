"""Measures how time and memory grow with ten times the steps, cells, particles, members or rows.

Usage: growth.py [PROGRAM]

Prints a table of ratios, and exits with 1 if time or memory grows more than the method needs.
Times are CPU times on one thread, the least of three runs, so that a busy machine
matters little. No case is so small that starting the program hides the work that grows.
"""

import math
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

REPEATS = 3
# Room for the scatter of the measurement.
TIME_LIMIT, MEMORY_LIMIT = 10 * 1.1, 1.1

DECK = """
grid = {half_width = "80 um", length = "100 um", dx = "1 um", dxi = "1 um"}
propagation = {end = "2 mm", ds = "100 um"}
plasma = {particles_per_cell = 4, density = "1e17 cm^-3"}
output = {overview = false, fields = [], particles = false}

[beam.driver]
peak_current = "2 kA"
gamma = 2e5
sigma_x = "3 um"
sigma_xi = "10 um"
xi = "-45 um"
emittance = "50 um"
particles = 4000
"""


@dataclass
class Cost:
    seconds: float
    megabytes: float


def steps(count: int, _folder: Path) -> list[str]:
    return [f"propagation.end={100 * count} um"]


def particles(count: int, _folder: Path) -> list[str]:
    return [f"beam.driver.particles={count}"]


def layers(count: int, _folder: Path) -> list[str]:
    return [f"grid.dxi={100 / count} um", "propagation.end=10 mm"]


def cells(count: int, _folder: Path) -> list[str]:
    return [f"grid.dx={80 / count} um", "grid.stretch=false", "propagation.end=10 mm"]


def volume(across: float = 64) -> list[str]:
    return [
        *("model.geometry=3d", "plasma.particles_per_cell=1", "propagation.end=500 um"),
        *("grid.stretch=false", f"grid.dx={160 / across} um"),
    ]


def volume_cells(count: int, _folder: Path) -> list[str]:
    return volume(math.sqrt(count))


def volume_layers(count: int, _folder: Path) -> list[str]:
    return [*volume(), f"grid.dxi={100 / count} um"]


def volume_steps(count: int, folder: Path) -> list[str]:
    return [*volume(), *steps(count, folder)]


def members(count: int, folder: Path) -> list[str]:
    for member in range(count):
        (folder / f"deck{member or ''}.toml").write_text(DECK, encoding="utf-8")
    return []


def density_rows(count: int, folder: Path) -> list[str]:
    with open(folder / "density.csv", "w", encoding="utf-8") as file:
        file.write("s_um,density_cm3\n")
        for row in range(count):
            s = 2000 * row / (count - 1)
            file.write(f"{s:.9g},{1 + 0.2 * math.sin(s / 400) + 0.002 * math.sin(row):.6f}e17\n")
    return [
        "plasma.density=",
        f"plasma.density_file={folder / 'density.csv'}",
        "propagation.ds=auto",
    ]


def beam_rows(count: int, folder: Path) -> list[str]:
    normal = random.Random(1).gauss
    with open(folder / "beam.csv", "w", encoding="utf-8") as file:
        file.write("x_um,y_um,xi_um,uz,charge_pC\n")
        for _ in range(count):
            x, y, xi = normal(0, 2), normal(0, 2), normal(-80, 2)
            file.write(f"{x:.5f},{y:.5f},{xi:.5f},2000,{10 / count:g}\n")
    return [f"beam.witness.file={folder / 'beam.csv'}", "propagation.end=0"]


CASES: dict[str, tuple[Callable[[int, Path], list[str]], int]] = {
    "steps": (steps, 200),
    "layers": (layers, 100),
    "cells": (cells, 80),
    "steps in 3D": (volume_steps, 8),
    "layers in 3D": (volume_layers, 100),
    "cells in 3D": (volume_cells, 6400),
    "particles": (particles, 100_000),
    "members": (members, 16),
    "rows of a density table": (density_rows, 50_000),
    "rows of a beam table": (beam_rows, 100_000),
}


def run_once(program: str, folder: Path, settings: list[str]) -> Cost:
    decks = [str(deck) for deck in folder.glob("deck*.toml")]
    command = [program, "ensemble" if decks[1:] else "run", *decks]
    command += ["-o", str(folder / "out"), "--overwrite"]
    command += ["--threads", "1", *(word for setting in settings for word in ("--set", setting))]
    with open(folder / "log.txt", "w+", encoding="utf-8") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            log.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{log.read()}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def measure(program: str, folder: Path, settings: list[str]) -> Cost:
    costs = [run_once(program, folder, settings) for _ in range(REPEATS)]
    return Cost(min(cost.seconds for cost in costs), min(cost.megabytes for cost in costs))


def main() -> int:
    built = Path(__file__).resolve().parents[1] / "build" / "bin" / "aqwake"
    program = sys.argv[1] if len(sys.argv) > 1 else os.environ.get("AQWAKE", str(built))
    print("| ten times the | from | seconds | ratio | MB | ratio |\n|---|---|---|---|---|---|")
    passed = True
    with tempfile.TemporaryDirectory() as name:
        for what, (prepare, count) in CASES.items():
            folder = Path(tempfile.mkdtemp(dir=name))
            (folder / "deck.toml").write_text(DECK, encoding="utf-8")
            few, many = (measure(program, folder, prepare(n, folder)) for n in (count, 10 * count))
            time, memory = many.seconds / few.seconds, many.megabytes / few.megabytes
            print(
                f"| {what} | {count} | {few.seconds:.2f} → {many.seconds:.2f} | {time:.1f} "
                f"| {few.megabytes:.0f} → {many.megabytes:.0f} | {memory:.2f} |",
                flush=True,
            )
            # The direct solver of a volume takes the cells' number to the power 3/2.
            passed &= time <= TIME_LIMIT * (math.sqrt(10) if what == "cells in 3D" else 1)
            passed &= memory <= (
                MEMORY_LIMIT if what.startswith(("steps", "members")) else TIME_LIMIT
            )
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
