"""Checks that a build, typically for a GPU, gives the results of a CPU build."""

import numpy as np
from harness.bench import PAPER, Bench, Grid
from harness.columns import axis_field, error_before_spike
from harness.process import Skipped
from harness.program import Program, Run
from harness.report import Row, Table

from .stage import Resolution, final_moments

# Sums are taken in another order, and the bubble amplifies the round-off.
TOLERANCE_DOUBLE, TOLERANCE_OTHERWISE = 1e-6, 1e-2


def field_difference(found: Run, expected: Run) -> float:
    curves = (axis_field(run.table("axis_ez"), 320) for run in (found, expected))
    return error_before_spike(next(curves), next(curves))


def beam_difference(found: Run, expected: Run) -> float:
    ours, theirs = final_moments(found), final_moments(expected)
    return float(np.max([abs(ours[name] / theirs[name] - 1) for name in ours]))


def measure(bench: Bench) -> list[Table]:
    if bench.cpu_program is None:
        raise Skipped("give a CPU build as --compare-with CPU_PROGRAM")
    cpu = Program(bench.cpu_program, bench.scratch)
    ramp = (Grid(100, 1, 4) if bench.quick else Grid(250, 0.25, 4)).of(PAPER)
    stage = Resolution(1, 1, 500, 8192, 4096).case("aqsa").changed({"propagation.end": "10 mm"})
    cases = {
        "ramp": (ramp, field_difference),
        "ramp, QSA": (ramp.changed({"model.approximation": "qsa"}), field_difference),
        "ramp, planar": (ramp.changed({"model.geometry": "planar"}), field_difference),
        "stage": (stage, beam_difference),
    }
    rows: list[Row] = []
    for name, (case, difference_of) in cases.items():
        found, expected = (program.run(case, bench.cores) for program in (bench.program, cpu))
        double = found.summary["precision"] == expected.summary["precision"] == "double"
        tolerance = TOLERANCE_DOUBLE if double else TOLERANCE_OTHERWISE
        difference = difference_of(found, expected)
        rows.append(
            {
                "case": name,
                "difference": difference,
                "tolerance": tolerance,
                "agrees": difference <= tolerance,
                "seconds": found.seconds,
                "cpu_seconds": expected.seconds,
            }
        )
    note = (
        "Relative differences at the last step: of on-axis E_z up to 5 um ahead of its minimum, "
        "and for the stage the largest among the beams' energies, spread and emittance."
    )
    return [Table(f"Against {cpu.version}", rows, note, all(row["agrees"] for row in rows))]
