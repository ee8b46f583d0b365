"""The 5 cm stage against Wake-T: each code is refined until it is as accurate as the target."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial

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

    cell: float
    ds: float
    driver_particles: int
    witness_particles: int

    def case(self, approximation: str) -> Case:
        return STAGE.with_cell(self.cell).changed(
            {
                "model.approximation": approximation,
                "propagation.ds": f"{self.ds} um",
                "beam.driver.particles": self.driver_particles,
                "beam.witness.particles": self.witness_particles,
            }
        )


CELLS = (2, 4 / 3, 1, 2 / 3, 1 / 2, 1 / 3, 1 / 4)
WITNESS_PARTICLES = (1024, 2048, 2048, 4096, 4096, 4096, 8192)
# Cells and steps vary separately, since the codes need not be limited by the same one. The order
# is that of the number of cells solved.
LADDER = sorted(
    (
        Resolution(cell, ds, 2 * particles, particles)
        for cell, particles in zip(CELLS, WITNESS_PARTICLES)
        for ds in (2000, 625)
    ),
    key=lambda resolution: 1 / (resolution.cell**2 * resolution.ds),
)


# Enough cells and particles to show a beam's slices and tails, which moments alone do not need.
DETAILED = Resolution(1 / 4, 250, 65536, 16384)


@dataclass
class Result:
    code: str
    seconds: float
    attempts: int
    moments: Moments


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
    return Result(**bench.peer("waket_stage.py", **asdict(resolution)))


def run_aqwake(bench: Bench, approximation: str, resolution: Resolution) -> Result:
    run = bench.program.timed(resolution.case(approximation))
    return Result(f"aqwake, {approximation}", run.seconds, run.attempts, final_moments(run))


def at_one_resolution(codes: list[Callable[[Resolution], Result]], resolution: Resolution) -> Table:
    results = [code(resolution) for code in codes]
    rows: list[Row] = [
        {
            "code": result.code,
            "seconds": result.seconds,
            "error_percent": max(errors_percent(result.moments).values()),
            "times_faster": results[0].seconds / result.seconds,
            "best_of": result.attempts,
        }
        for result in results
    ]
    return Table("The same resolution in every code", rows, f"{resolution}")


def measure(bench: Bench) -> list[Table]:
    target, ladder = (10, LADDER[:4]) if bench.quick else (2, LADDER)
    codes: list[Callable[[Resolution], Result]] = [partial(run_waket, bench)]
    codes += [partial(run_aqwake, bench, approximation) for approximation in ("qsa", "aqsa")]
    tried: list[Row] = []
    last: list[tuple[Result, float, Row]] = []
    for code in codes:
        for resolution in ladder:
            result = code(resolution)
            errors = errors_percent(result.moments)
            row: Row = {"code": result.code, "cell_um": resolution.cell, "ds_um": resolution.ds}
            row["seconds"] = result.seconds
            tried.append({**row, **errors})
            worst = float(np.max(list(errors.values())))
            if worst <= target:
                break
        last.append((result, worst, row))

    waket, waket_error, _ = last[0]
    chosen: list[Row] = [
        row
        | {
            "error_percent": worst,
            "within_target": worst <= target,
            "times_faster": waket.seconds / result.seconds
            if worst <= target and waket_error <= target
            else None,
            "best_of": result.attempts,
        }
        for result, worst, row in last
    ]
    note = (
        "Errors against the converged tests/data/waket_stage.csv at 5 cm: the driver's energy "
        "loss, and the gain, spread and emittance of the witness's core."
    )
    return [
        Table("The 5 cm stage as the resolution rises, one thread", tried, note),
        Table(f"The first resolution with all four errors within {target}%", chosen),
        at_one_resolution(codes, LADDER[0] if bench.quick else DETAILED),
    ]
