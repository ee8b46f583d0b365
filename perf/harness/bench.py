"""What the sections share: the program, the user's choices, the cases and the other codes."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .process import PATIENCE_SECONDS, timed_output
from .program import Case, Program

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests/data"
PEERS = ROOT / "perf/peers"

PAPER = Case(ROOT / "inputs/paper/density_ramp.toml").changed(
    {"output.at": "[]", "output.fields": "[]", "output.overview": "false"}
)
FLAT_DRIVER = Case(ROOT / "perf/flat_driver.toml")
OFFSET_WITNESS = Case(ROOT / "perf/offset_witness.toml")
STAGE = Case(ROOT / "perf/stage.toml")


@dataclass(frozen=True)
class Grid:
    """Lengths in um."""

    half_width: float
    cell: float
    jets_per_cell: int

    def of(self, case: Case) -> Case:
        return case.with_cell(self.cell).changed(
            {
                "grid.half_width": f"{self.half_width} um",
                "plasma.particles_per_cell": self.jets_per_cell,
            }
        )

    def __str__(self) -> str:
        return (
            f"{self.cell:g} um cells, wall at {self.half_width:g} um, "
            f"{self.jets_per_cell} jets per cell"
        )


@dataclass
class Bench:
    program: Program
    scratch: Path
    quick: bool
    repeats: int
    cores: int
    baseline: Path | None
    baseline_3d: Path | None
    hipace: Path | None
    cpu_program: Path | None
    earlier_program: Path | None
    peer_python: Path | None

    @property
    def grid(self) -> Grid:
        return Grid(100, 0.5, 4) if self.quick else Grid(250, 0.1, 10)

    @property
    def paper(self) -> Case:
        """The paper's ramp without meshes and pictures."""
        return self.grid.of(PAPER)

    @property
    def volume(self) -> Case:
        """That ramp in 3D, on 128 by 128 cells."""
        sizes = {"half_width": 80, "dx": 0.75, "wake_cell": 0.75, "wake_width": 35.75, "dxi": 0.5}
        sizes |= {"dx": 3, "wake_cell": 3, "dxi": 2} if self.quick else {}
        case = PAPER.changed({f"grid.{key}": f"{size} um" for key, size in sizes.items()})
        return case.changed({"model.geometry": "3d", "plasma.particles_per_cell": 1})

    def peer(self, script: str, threads: int = 1, **parameters: object) -> dict[str, Any]:
        """Runs a script of perf/peers, first installing the codes into a cached environment.

        The answer's `process_seconds` is the time of the whole process.
        """
        python: list[str | Path] = [self.peer_python] if self.peer_python else []
        python = python or ["bash", ROOT / "cmake/setup/python.sh", PEERS / "requirements.txt"]
        print(f"running {script} (its first use installs and compiles)", file=sys.stderr)
        answer = self.scratch / "peer.json"
        request = {"repeats": self.repeats, "patience": PATIENCE_SECONDS, **parameters}
        seconds, _ = timed_output(
            [*python, PEERS / script, json.dumps(request), answer],
            threads,
            {"PYTHONPATH": str(DATA / "recipes")},
        )
        return dict(json.loads(answer.read_text()), process_seconds=seconds)
