"""Peak resident memory of the paper's case."""

from harness.bench import Bench
from harness.report import Row, Table


def measure(bench: Bench) -> list[Table]:
    qsa = bench.paper.changed({"model.approximation": "qsa"})
    runs = {"aqsa": bench.program.timed(bench.paper), "qsa": bench.program.timed(qsa)}
    rows: list[Row] = [
        {"model": model, "peak_memory_MB": run.summary["peak_memory_MB"], "seconds": run.seconds}
        for model, run in runs.items()
    ]
    note = f"{bench.grid}; no meshes written. The host's memory: a GPU's is not counted."
    return [Table("Peak memory on the paper's ramp, one thread", rows, note)]
