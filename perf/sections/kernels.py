"""The cost of a jet in a layer, and how near that is to the machine's limits."""

import json
import os
from pathlib import Path

from harness.bench import Bench
from harness.process import Failed, Skipped, output_of
from harness.program import Run
from harness.report import Row, Table

PHASES = ("jets", "fields", "tridiagonal", "beams")


def paper_runs(bench: Bench) -> dict[str, Run]:
    return {
        "stretched": bench.program.timed(bench.paper),
        "uniform": bench.program.timed(bench.paper.changed({"grid.stretch": "false"})),
    }


def measure_phases(bench: Bench) -> list[Table]:
    rows: list[Row] = []
    for grid, run in paper_runs(bench).items():
        row: Row = {"grid": grid}
        row |= {name: run.summary[name] for name in ("jets", "nodes", "layers", "steps")}
        for phase in PHASES:
            row[f"{phase}_ns"] = run.ns_per_jet_layer(run.summary["phase_seconds"][phase])
        row["solver_ns"] = run.ns_per_jet_layer(run.summary["solver_seconds"])
        rows.append(row | {"run_seconds": run.seconds, "best_of": run.attempts})
    return [Table("ns per jet per layer, the paper's ramp on one thread", rows, f"{bench.grid}.")]


def measure_share_of_peak(bench: Bench) -> list[Table]:
    folders = [os.environ.get("AQWAKE_BIN_DIR"), bench.program.path.parent]
    probes = [Path(folder, "aqwake_perf") for folder in folders if folder]
    probe = next((path for path in probes if path.is_file()), None)
    if probe is None:
        raise Skipped("aqwake_perf is not beside aqwake or in AQWAKE_BIN_DIR; make bench builds it")
    try:
        machine = json.loads(output_of([probe]))
    except json.JSONDecodeError as problem:
        raise Failed(f"{probe} did not print JSON: {problem}") from problem

    rows: list[Row] = []
    for grid, run in paper_runs(bench).items():
        ns = run.ns_per_jet_layer(run.summary["phase_seconds"]["jets"])
        gflops, gbs = machine["flops_per_jet_layer"] / ns, machine["bytes_per_jet_layer"] / ns
        rows.append(
            {
                "grid": grid,
                "gflops": gflops,
                "peak_gflops": machine["peak_gflops"],
                "flops_percent": 100 * gflops / machine["peak_gflops"],
                "gbs": gbs,
                "bandwidth_gbs": machine["bandwidth_gbs"],
                "bandwidth_percent": 100 * gbs / machine["bandwidth_gbs"],
            }
        )
    counts = (
        f"A jet takes {machine['flops_per_jet_layer']:g} operations and "
        f"{machine['bytes_per_jet_layer']:g} bytes per layer."
    )
    solvers: list[Row] = [
        {"solver": name, "ns_per_row": ns} for name, ns in machine["tridiagonal_ns_per_row"].items()
    ]
    return [
        Table("The jets' share of the measured peak, one thread", rows, counts),
        Table("Tridiagonal solvers", solvers),
    ]
