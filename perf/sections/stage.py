"""The 5 cm stage against Wake-T: each code is made as coarse as the target allows."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import cache, partial

import numpy as np
from harness.bench import DATA, STAGE, Bench
from harness.columns import read_columns
from harness.program import Case, Run
from harness.report import Row, Table

DRIVER_MEV, WITNESS_MEV = 10000, 1000
Moments = dict[str, float]


@dataclass(frozen=True)
class Resolution:
    """Lengths in um."""

    dx: float
    dxi: float
    ds: float
    driver_particles: int
    witness_particles: int
    jets_per_cell: int = 2

    def case(self, approximation: str) -> Case:
        return STAGE.changed(
            {
                "model.approximation": approximation,
                "grid.dx": f"{self.dx} um",
                "grid.dxi": f"{self.dxi} um",
                "propagation.ds": f"{self.ds} um",
                "plasma.particles_per_cell": self.jets_per_cell,
                "beam.driver.particles": self.driver_particles,
                "beam.witness.particles": self.witness_particles,
            }
        )

    def row(self) -> Row:
        return {
            "dx_um": self.dx,
            "dxi_um": self.dxi,
            "ds_um": self.ds,
            "per_cell": self.jets_per_cell,
            "particles": self.driver_particles + self.witness_particles,
        }


Coarsening = Callable[[Resolution], Resolution]
TARGETS = [2, 0.3]
LADDER = [Resolution(4 / n, 4 / n, 2000, 8192, 4096) for n in (2, 3, 4, 6, 8, 12, 16, 24, 32)]
# The codes need not be limited by the same thing. The bounds still resolve the witness.
COARSENINGS: list[Coarsening] = [
    lambda old: replace(old, dxi=min(2 * old.dxi, 3)),
    lambda old: replace(old, ds=min(2 * old.ds, 8000)),
    lambda old: replace(old, jets_per_cell=1),
    lambda old: replace(old, driver_particles=max(old.driver_particles // 2, 1024)),
    lambda old: replace(old, witness_particles=max(old.witness_particles // 2, 512)),
]


@dataclass
class Result:
    code: str
    seconds: float
    attempts: int
    moments: Moments

    @property
    def error_percent(self) -> float:
        return float(np.max(list(errors_percent(self.moments).values())))


Code = Callable[[Resolution], Result]


def final_moments(run: Run) -> Moments:
    """Named as in waket_stage.csv."""
    witness = run.table("beam_witness")
    return {
        "driver_energy_MeV": run.table("beam_driver")["energy_MeV"][-1],
        "witness_core_energy_MeV": witness["core_energy_MeV"][-1],
        "witness_core_rel_spread": witness["core_energy_spread"][-1],
        "witness_core_emit_um": witness["core_emittance_x_um"][-1],
    }


def errors_percent(found: Moments) -> Moments:
    reference = read_columns((DATA / "waket_stage.csv").read_text(encoding="utf-8"))

    def error(name: str, start: float = 0) -> float:
        return float(100 * abs((found[name] - start) / (reference[name][-1] - start) - 1))

    return {
        "loss_percent": error("driver_energy_MeV", DRIVER_MEV),
        "gain_percent": error("witness_core_energy_MeV", WITNESS_MEV),
        "spread_percent": error("witness_core_rel_spread"),
        "emittance_percent": error("witness_core_emit_um"),
    }


def run_waket(bench: Bench, resolution: Resolution) -> Result:
    peer = bench.peer("waket_stage.py", **asdict(resolution))
    return Result(peer["code"], peer["seconds"], peer["attempts"], peer["moments"])


def run_aqwake(bench: Bench, approximation: str, resolution: Resolution) -> Result:
    run = bench.program.timed(resolution.case(approximation))
    return Result(f"aqwake, {approximation}", run.seconds, run.attempts, final_moments(run))


def search(
    code: Code, ladder: list[Resolution], coarsenings: list[Coarsening], target: float
) -> tuple[Resolution, dict[Resolution, Result]]:
    """Refines the cells until the target is met, then coarsens one thing at a time while it is."""
    tried: dict[Resolution, Result] = {}

    def meets(resolution: Resolution) -> bool:
        tried[resolution] = code(resolution)
        return tried[resolution].error_percent <= target

    best = next(filter(meets, ladder), None)
    if best is None:
        return ladder[-1], tried
    for coarser in coarsenings:
        while coarser(best) != best and meets(coarser(best)):
            best = coarser(best)
    return best, tried


def compared(title: str, runs: list[tuple[Resolution, Result]], target: float = np.inf) -> Table:
    """Against the first run. There is no ratio where either misses the target."""
    first = runs[0][1]
    rows: list[Row] = [
        {
            "code": result.code,
            **resolution.row(),
            "seconds": result.seconds,
            "error_percent": result.error_percent,
            "times_faster": first.seconds / result.seconds
            if result.error_percent <= target and first.error_percent <= target
            else None,
            "best_of": result.attempts,
        }
        for resolution, result in runs
    ]
    return Table(title, rows)


def whole_process(bench: Bench, resolution: Resolution) -> Result:
    """With Python's start and Wake-T's imports, but with its kernels already compiled."""
    peer = bench.peer("waket_stage.py", **asdict(resolution), warm_up=False, repeats=1)
    return Result(f"{peer['code']}, whole process", peer["process_seconds"], 1, peer["moments"])


def measure(bench: Bench) -> list[Table]:
    targets, ladder, steps = (
        ([10], LADDER[:3], []) if bench.quick else (TARGETS, LADDER, COARSENINGS)
    )
    codes: list[Code] = [cache(partial(run_waket, bench))]
    codes += [partial(run_aqwake, bench, approximation) for approximation in ("qsa", "aqsa")]
    tables = []
    every: dict[tuple[str, Resolution], Result] = {}
    for target in targets:
        searches = [search(code, ladder, steps, target) for code in codes]
        quickest = [(best, tried[best]) for best, tried in searches]
        quickest.append((quickest[0][0], whole_process(bench, quickest[0][0])))
        tables.append(
            compared(f"The coarsest with all four errors within {target}%", quickest, target)
        )
        every |= {
            (found.code, each): found for _, tried in searches for each, found in tried.items()
        }
    rows: list[Row] = [
        {"code": code, **resolution.row(), "seconds": result.seconds}
        | errors_percent(result.moments)
        for (code, resolution), result in every.items()
    ]
    note = (
        "Errors against the converged tests/data/waket_stage.csv at 5 cm: the driver's energy "
        "loss, and the gain, spread and emittance of the witness's core. Wake-T's time is that of "
        "its tracking alone, and aqwake's that of its whole process."
    )
    return [Table("The 5 cm stage at each resolution tried, one thread", rows, note), *tables]
