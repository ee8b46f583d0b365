"""The light front against the conservative scheme, at equal accuracy and on equal grids."""

from functools import partial

from harness.bench import DATA, PAPER, Bench, Grid
from harness.columns import axis_field, error_before_spike, read_columns
from harness.report import Row, Table

from . import stage
from .ramp import PLANES

SCHEMES = ("conservative", "light_front")
RAMP_PERCENT, STAGE_PERCENT = 1, 2


def quickest_ramp(bench: Bench, scheme: str) -> Row:
    """Of the coarsest cells that meet the target, the longest step that does."""
    reference = read_columns((DATA / "fbpic_up_ramp_ez.csv").read_text(encoding="utf-8"))
    outputs = ", ".join(f'"{s} um"' for s in PLANES)
    for cell in (2, 1) if bench.quick else (2, 1.5, 1, 0.75, 0.5, 0.25):
        for ds in (20, 10, 5):
            settings = {"model.scheme": scheme, "propagation.ds": f"{ds} um"}
            case = Grid(80, cell, 4).of(PAPER).changed({**settings, "output.at": f"[{outputs}]"})
            found = bench.program.run(case).table("axis_ez")
            error = 100 * max(
                error_before_spike(axis_field(found, s), axis_field(reference, s)) for s in PLANES
            )
            if error <= RAMP_PERCENT:
                row: Row = {"scheme": scheme, "cell_um": cell, "ds_um": ds, "error_percent": error}
                return row | {"seconds": bench.program.timed(case).seconds}
    return {
        "scheme": scheme,
        "cell_um": None,
        "ds_um": None,
        "error_percent": None,
        "seconds": None,
    }


def run_stage(bench: Bench, scheme: str, resolution: stage.Resolution) -> stage.Result:
    run = bench.program.timed(resolution.case("aqsa").changed({"model.scheme": scheme}))
    return stage.Result(scheme, run.seconds, run.attempts, stage.final_moments(run))


def measure(bench: Bench) -> list[Table]:
    codes = [partial(run_stage, bench, scheme) for scheme in SCHEMES]
    ladder = stage.LADDER[:1] if bench.quick else stage.LADDER
    searches = [stage.search(code, ladder, stage.COARSENINGS, STAGE_PERCENT) for code in codes]
    same = ladder[0] if bench.quick else stage.Resolution(1 / 2, 1 / 2, 500, 65536, 16384)
    return [
        Table(
            f"The paper's ramp within {RAMP_PERCENT}% of FBPIC ahead of the spike, one thread",
            [quickest_ramp(bench, scheme) for scheme in SCHEMES],
        ),
        stage.compared(
            f"The 5 cm stage within {STAGE_PERCENT}% of Wake-T",
            [(best, tried[best]) for best, tried in searches],
            STAGE_PERCENT,
        ),
        stage.compared("The stage at one resolution", [(same, code(same)) for code in codes]),
    ]
