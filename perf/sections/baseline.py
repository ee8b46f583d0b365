"""The paper's ramp against a plain scalar predictor-corrector program on the same grid."""

import time

from harness.bench import Bench
from harness.columns import axis_field, error_before_spike, read_columns
from harness.process import Skipped, best_of, output_of
from harness.report import Row, Table

from .kernels import paper_runs

# A stretch of the ramp, in um.
START, END, DS = 100, 120, 10


def time_scalar(bench: Bench, end: int) -> tuple[float, str]:
    grid = bench.grid
    keys = {"R": grid.half_width, "dx": grid.cell, "dxi": grid.cell, "ppc": grid.jets_per_cell}
    keys |= {"s0": START, "s1": end, "ds": DS}

    def attempt() -> tuple[float, str]:
        started = time.perf_counter()
        table = output_of([str(bench.baseline), *(f"{k}={v}" for k, v in keys.items())])
        return time.perf_counter() - started, table

    return best_of(bench.repeats, attempt, lambda result: result[0])[0]


def measure(bench: Bench) -> list[Table]:
    if bench.baseline is None:
        raise Skipped("give a built scalar_aqsa program as --baseline PATH")
    # The first sweep also pays for the allocation, which must not be multiplied by the steps.
    first, _ = time_scalar(bench, START)
    stretch, table = time_scalar(bench, END)
    timed_steps = (END - START) // DS
    runs = paper_runs(bench)
    steps = runs["uniform"].summary["steps"]
    scalar = first + (steps - 1) * (stretch - first) / timed_steps
    expected = axis_field(read_columns(table), END)

    rows: list[Row] = [{"code": "scalar", "seconds": scalar}]
    for grid, run in runs.items():
        same_stretch = bench.paper.changed(
            {
                "propagation.start": f"{START} um",
                "propagation.end": f"{END} um",
                "grid.stretch": "true" if grid == "stretched" else "false",
            }
        )
        found = axis_field(bench.program.run(same_stretch).table("axis_ez"), END)
        rows.append(
            {
                "code": f"aqwake, {grid}",
                "seconds": run.seconds,
                "times_faster": scalar / run.seconds,
                "difference_percent": 100 * error_before_spike(found, expected),
            }
        )
    note = (
        f"{bench.grid}. The scalar program's time is extrapolated to {steps} sweeps from its first "
        f"and the {timed_steps} after it (s = {START} to {END} um). The difference is that of "
        "on-axis E_z at the end of this stretch, up to 5 um ahead of the spike."
    )
    return [Table("The paper's ramp against the scalar baseline, one thread", rows, note)]
