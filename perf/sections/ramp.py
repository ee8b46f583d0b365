"""The paper's ramp against FBPIC on the same grid and cores."""

import re

from harness.bench import DATA, PAPER, Bench, Grid
from harness.columns import axis_field, error_before_spike, read_columns
from harness.report import Row, Table

PLANES = (100, 170, 200, 260)
END, WINDOW = 320, 170


def recorded_uncertainty(text: str) -> float:
    """FBPIC's relative change between two grids, from the lines that open its file."""
    lines = [line for line in text.splitlines() if "ahead of the spike: " in line]
    change, size = (dict(re.findall(r"s(\d+)=([\d.]+)", line)) for line in lines)
    return max(float(change[str(s)]) / float(size[str(s)]) for s in PLANES)


def measure(bench: Bench) -> list[Table]:
    text = (DATA / "fbpic_up_ramp_ez.csv").read_text(encoding="utf-8")
    reference = read_columns(text)
    # The paper's wall, and the nearest that the wake allows, which suits FBPIC better.
    grids = [Grid(80, 1, 4)] if bench.quick else [Grid(250, 0.25, 4), Grid(80, 0.25, 4)]
    timed_steps = 6 if bench.quick else 18
    outputs = ", ".join(f'"{s} um"' for s in PLANES)
    rows: list[Row] = []
    for grid in grids:
        peer = bench.peer(
            "fbpic_ramp.py",
            bench.cores,
            wall=grid.half_width,
            window=WINDOW,
            cell=grid.cell,
            steps=timed_steps,
        )
        steps = round((END + WINDOW) / grid.cell)
        seconds = peer["seconds"] * steps / timed_steps
        run = bench.program.timed(
            grid.of(PAPER).changed({"output.at": f"[{outputs}]"}), bench.cores
        )
        found = run.table("axis_ez")
        error = max(
            error_before_spike(axis_field(found, s), axis_field(reference, s)) for s in PLANES
        )
        rows += [
            {
                "code": peer["code"],
                "wall_um": grid.half_width,
                "steps": steps,
                "seconds": seconds,
                "error_percent": 100 * recorded_uncertainty(text),
                "best_of": peer["attempts"],
            },
            {
                "code": "aqwake",
                "wall_um": grid.half_width,
                "steps": run.summary["steps"],
                "seconds": run.seconds,
                "error_percent": 100 * error,
                "best_of": run.attempts,
                "times_faster": seconds / run.seconds,
            },
        ]
    note = (
        f"FBPIC's time is extrapolated from {timed_steps} steps to those in which the window "
        f"passes z = 0 to {END} um, without any for starting the driver; it has one mode and 1 or "
        f"2 particles per cell, and aqwake {grids[0].jets_per_cell} jets. The error is that of "
        "on-axis E_z up to 5 um ahead of the spike: aqwake's against "
        "tests/data/fbpic_up_ramp_ez.csv; FBPIC's is not measured here, but is that file's change "
        "between cells of 0.5 and 0.33 um."
    )
    title = f"The ramp against FBPIC, {grids[0].cell:g} um cells, {bench.cores} thread(s)"
    return [Table(title, rows, note)]
