"""The paper's ramp against plain scalar programs on the same grid, in 2D and in 3D."""

from harness.bench import Bench
from harness.columns import axis_field, error_before_spike, read_columns
from harness.process import Skipped, best_of, timed_output
from harness.report import Row, Table

from .kernels import paper_runs
from .ramp import PLANES, ramp_error

# A stretch of the ramp, in um.
START, END, DS = 100, 120, 10


def time_program(bench: Bench, command: list[str]) -> tuple[float, str]:
    return best_of(bench.repeats, lambda: timed_output(command), lambda result: result[0])[0]


def time_scalar(bench: Bench, end: int) -> tuple[float, str]:
    grid = bench.grid
    keys = {"R": grid.half_width, "dx": grid.cell, "dxi": grid.cell, "ppc": grid.jets_per_cell}
    keys |= {"s0": START, "s1": end, "ds": DS}
    return time_program(bench, [str(bench.baseline), *(f"{k}={v}" for k, v in keys.items())])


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


def measure_volume(bench: Bench) -> list[Table]:
    if bench.baseline_3d is None:
        raise Skipped("give a built scalar_3d program as --baseline-3d PATH")
    grid = ["N=32", "dx=3", "dxi=2"] if bench.quick else ["N=128", "dx=0.75", "dxi=0.5"]
    places = ",".join(map(str, PLANES))
    scalar, table = time_program(bench, [str(bench.baseline_3d), *grid, "R=80", f"at={places}"])
    error = ramp_error(read_columns(table.replace("Ez_", "")))
    rows: list[Row] = [{"code": "scalar", "seconds": scalar, "error_percent": error}]
    # The scalar program starts a step before the ramp.
    stretch: dict[str, object] = {
        "propagation.start": "40 um",
        "propagation.end": f"{PLANES[-1]} um",
    }
    stretch["output.at"] = str([f"{s} um" for s in PLANES])
    for name, mirror in (("aqwake", "true"), ("aqwake without mirrors", "false")):
        run = bench.program.timed(bench.volume.changed(stretch | {"grid.mirror": mirror}))
        rows.append(
            {
                "code": name,
                "seconds": run.seconds,
                "error_percent": ramp_error(run.table("axis_ez")),
                "cells": "{} × {}".format(*run.summary["cells"]),
                "times_faster": scalar / run.seconds,
            }
        )
    note = "Whole runs. The error is that of on-axis E_z ahead of the spike, against FBPIC."
    return [Table("The paper's ramp in 3D against the scalar baseline, one thread", rows, note)]
