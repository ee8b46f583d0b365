"""Speed against another build of aqwake, such as the last release."""

from dataclasses import replace
from functools import partial
from typing import Any

from harness.bench import STAGE, Bench
from harness.process import Skipped
from harness.program import Program
from harness.race import Trial, race
from harness.report import Row, Table

from .ramp import RAMP_LADDER, our_ramp


def at_equal_accuracy(bench: Bench, programs: dict[str, Program]) -> list[Table]:
    def trial(name: str, *resolution: Any) -> Trial:
        return replace(our_ramp(replace(bench, program=programs[name]), *resolution), code=name)

    return race(
        "The paper's ramp, one thread",
        [[partial(trial, name, *each) for each in RAMP_LADDER] for name in programs],
        [20] if bench.quick else [1, 0.7],
        "The L2 error of on-axis E_z up to 5 um ahead of the spike, against fbpic_up_ramp_ez.csv.",
    )


def measure(bench: Bench) -> list[Table]:
    if bench.earlier_program is None:
        raise Skipped("give another build as --earlier PROGRAM")
    programs = [bench.program, Program(bench.earlier_program, bench.scratch, bench.repeats)]
    ramp = bench.paper
    cases = {
        "ramp": ramp,
        "ramp, QSA": ramp.changed({"model.approximation": "qsa"}),
        "ramp, planar": ramp.changed({"model.geometry": "planar", "propagation.end": "150 um"}),
        "ramp, the paper's scheme": ramp.changed(
            {"model.scheme": "paper", "propagation.end": "150 um"}
        ),
        "a single sweep": ramp.changed({"propagation.end": "0 um"}),
        "stage": STAGE.changed({"propagation.end": "2 mm"} if bench.quick else {}),
    }
    rows: list[Row] = []
    for name, case in cases.items():
        # In turns, so that both meet the same load of the machine.
        turns = [[each.run(case, bench.cores) for each in programs] for _ in range(bench.repeats)]
        now, earlier = (min(run.seconds for run in runs) for runs in zip(*turns, strict=True))
        rows.append(
            {"case": name, "seconds": now, "earlier_seconds": earlier, "ratio": now / earlier}
        )
    return [
        Table(f"Against {programs[1].version}", rows, f"{bench.grid}; {bench.cores} threads."),
        *at_equal_accuracy(bench, {"earlier": programs[1], "this build": programs[0]}),
    ]
