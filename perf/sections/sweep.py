"""One quasistatic sweep against lcodePy."""

from harness.bench import Bench, Grid
from harness.columns import Curve, axis_field, error_before_spike
from harness.report import Row, Table

REFINEMENT = 4


def measure(bench: Bench) -> list[Table]:
    grid = bench.grid
    sweep = bench.paper.changed({"propagation.end": "0 um", "model.approximation": "qsa"})
    uniform = sweep.changed({"grid.stretch": "false"})
    fine = Grid(grid.half_width, grid.cell / REFINEMENT, 4)
    converged = axis_field(bench.program.run(fine.of(uniform)).table("axis_ez"), 0)
    peer = bench.peer(
        "lcode_sweep.py", wall=grid.half_width, cell=grid.cell, per_cell=grid.jets_per_cell
    )

    def row(code: str, seconds: float, attempts: int, field: Curve) -> Row:
        return {
            "code": code,
            "seconds": seconds,
            "error_percent": 100 * error_before_spike(field, converged),
            "times_faster": peer["seconds"] / seconds,
            "best_of": attempts,
        }

    rows = [row(peer["code"], peer["seconds"], peer["attempts"], (peer["xi"], peer["ez"]))]
    for name, case in {"stretched": sweep, "uniform": uniform}.items():
        run = bench.program.timed(case)
        field = axis_field(run.table("axis_ez"), 0)
        rows.append(row(f"aqwake, {name}", run.seconds, run.attempts, field))
    note = (
        f"The paper's driver at 1.75e17 cm^-3; {grid}. The error is that of on-axis E_z up to 5 um "
        f"ahead of the spike, against aqwake with uniform cells {REFINEMENT} times smaller. "
        "lcodePy's time is that of its plasma solver alone; aqwake's is the whole run."
    )
    return [Table("One QSA sweep against lcodePy, one thread", rows, note)]
