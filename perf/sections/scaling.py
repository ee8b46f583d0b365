"""Speed-up from threads and ranks."""

import shutil

from harness.bench import PAPER, Bench, Grid
from harness.process import Failed, Skipped
from harness.program import Case
from harness.report import Row, Table

STEPS = 256


def worker_counts(cores: int) -> list[int]:
    """2, 4, 8, ... and all cores."""
    return sorted(({2**k for k in range(cores.bit_length())} | {cores}) - {1})


def speed_ups(bench: Bench, case: Case, layouts: list[tuple[int, int]]) -> list[Row]:
    alone = bench.program.timed(case)
    rows: list[Row] = []
    for threads, ranks in [(1, 1), *layouts]:
        run = bench.program.timed(case, threads, ranks)
        if run.summary["ranks"] != ranks:
            raise Failed("the launcher started separate runs; give --launcher of the build's MPI")
        rows.append(
            {
                "threads": run.summary["threads"],
                "ranks": ranks,
                "seconds": run.seconds,
                "speed_up": alone.seconds / run.seconds,
                "solver_seconds": run.summary["solver_seconds"],
                "waiting_seconds": run.summary["phase_seconds"]["waiting"],
                "best_of": run.attempts,
            }
        )
    return rows


def many_steps(bench: Bench, layouts: list[tuple[int, int]]) -> Table:
    grid = Grid(100, 1, 2) if bench.quick else Grid(250, 0.25, 4)
    case = grid.of(PAPER).changed({"propagation.ds": f"{320 / STEPS} um"})
    return Table(f"The ramp in {STEPS} steps", speed_ups(bench, case, layouts), f"{grid}.")


def in_volume(bench: Bench, layouts: list[tuple[int, int]]) -> list[Table]:
    """The longer run shows how much of the loss is the start of MPI and of the pipeline."""
    cases = {"The ramp in 3D": bench.volume}
    if not bench.quick:
        cases["The ramp in 3D in 128 steps"] = bench.volume.changed({"propagation.ds": "2.5 um"})
    return [Table(title, speed_ups(bench, case, layouts)) for title, case in cases.items()]


def measure_threads(bench: Bench) -> list[Table]:
    if "OpenMP" not in bench.program.version:
        raise Skipped("this build does not run on OpenMP threads")
    layouts = [(n, 1) for n in worker_counts(bench.cores)]
    sweep = bench.paper.changed({"propagation.end": "0 um"})
    return [
        many_steps(bench, layouts),
        *in_volume(bench, layouts),
        Table("The ramp", speed_ups(bench, bench.paper, layouts), f"{bench.grid}."),
        Table("A single sweep", speed_ups(bench, sweep, layouts), f"{bench.grid}."),
    ]


def measure_ranks(bench: Bench) -> list[Table]:
    launcher = bench.program.launcher
    if "with MPI" not in bench.program.version:
        raise Skipped("this build has no MPI")
    if not launcher or not shutil.which(launcher[0]):
        raise Skipped('no MPI launcher was found; name one, as in --launcher "srun -n"')
    layouts = [(1, n) for n in worker_counts(bench.cores)]
    return [many_steps(bench, layouts), *in_volume(bench, layouts)]
