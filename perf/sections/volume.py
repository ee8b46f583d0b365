"""Three dimensions against HiPACE++, at equal accuracy."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from harness.bench import DATA, FLAT_DRIVER, OFFSET_WITNESS, Bench
from harness.columns import Columns, Curve, axis_field, read_columns
from harness.hipace import Box, Hipace
from harness.process import Skipped
from harness.program import Case
from harness.race import Trial, race
from harness.report import Table
from scipy.interpolate import CubicSpline


@dataclass(frozen=True)
class Cells:
    """Lengths in um."""

    wall: float
    dx: float
    dy: float
    wake: float
    dxi: float

    def __str__(self) -> str:
        return f"{self.dx:g} × {self.dy:g} to {self.wake:g}, dxi {self.dxi:g}, wall {self.wall:g}"

    def of(self, case: Case) -> Case:
        keys = ("half_width", "dx", "dy", "wake_cell", "dxi")
        return case.changed({f"grid.{k}": f"{v} um" for k, v in zip(keys, vars(self).values())})


# Each ladder has the cheapest sizes that a search found for its errors. HiPACE++ needs wider walls,
# with open boundaries too, and on a hosing witness it needs four particles in the cell on the axis.
FLAT_BOXES = [
    Box(96, 63, 72),
    Box(108, 95, 72, 2),
    Box(108, 111, 72, 2),
    Box(120, 127, 72),
    Box(120, 191, 144, 2),
    Box(120, 255, 144, 2),
    Box(132, 255, 216, 2),
]
FLAT_CELLS = [
    Cells(80, 6, 4, 6, 6),
    Cells(80, 5, 3, 5, 4),
    Cells(100, 3, 2, 3, 3),
    Cells(100, 3, 1.5, 3, 2),
    Cells(100, 2, 1.5, 2.5, 2),
]
HOSING_BOXES = [
    (Box(100, 23, 30, 2), 40),
    (Box(100, 31, 30, 2), 30),
    (Box(100, 31, 30, 2), 40),
    (Box(100, 31, 30, 2), 60),
    (Box(120, 47, 40, 2), 60),
]
HOSING_CELLS = [
    (Cells(80, 6, 6, 6, 5), 20),
    (Cells(80, 6, 6, 6, 3), 20),
    (Cells(80, 5, 5, 5, 3), 30),
]
OFFSET_UM, PARTICLES = 3, 4096


def reference(name: str) -> Columns:
    return read_columns((DATA / f"hipace_{name}.csv").read_text(encoding="utf-8"))


def field_error(found: Curve) -> float:
    expected = reference("flat_driver")
    xi, ez = (np.asarray(values) for values in found)
    order = np.argsort(xi)
    difference = CubicSpline(xi[order], ez[order])(expected["xi_um"]) - expected["Ez_GVm"]
    return float(100 * np.abs(difference).max() / np.abs(expected["Ez_GVm"]).max())


def hosing_error(found: Columns) -> float:
    table = reference("offset_witness")

    def expected(column: str) -> np.ndarray:
        return np.asarray(CubicSpline(table["s_um"], table[column])(found["s_um"]))

    gain = np.ptp(found["energy_MeV"]) / np.ptp(table["energy_MeV"]) - 1
    centroid = (found["x_um"] - expected("x_mean_um")) / OFFSET_UM
    emittance = found["emittance_x_um"] / expected("emit_nx_um") - 1
    return float(100 * np.abs([gain, *centroid, *emittance]).max())


def their_bubble(hipace: Hipace, box: Box) -> Trial:
    seconds, field = hipace.flat_driver(box)
    return Trial("HiPACE++", str(box), seconds, field_error(field))


def our_bubble(bench: Bench, cells: Cells) -> Trial:
    run = bench.program.timed(cells.of(FLAT_DRIVER))
    return Trial(
        "aqwake", str(cells), run.seconds, field_error(axis_field(run.table("axis_ez"), 0))
    )


def their_hosing(hipace: Hipace, box: Box, steps: int) -> Trial:
    seconds, moments = hipace.offset_witness(box, steps, 4 * PARTICLES)
    return Trial("HiPACE++", f"{box}, {steps} steps", seconds, hosing_error(moments))


def our_hosing(bench: Bench, cells: Cells, steps: int) -> Trial:
    settings = {"propagation.ds": f"{18000 / steps} um", "beam.witness.particles": PARTICLES}
    run = bench.program.timed(cells.of(OFFSET_WITNESS).changed(settings))
    error = hosing_error(run.table("beam_witness"))
    return Trial("aqwake", f"{cells}, {steps} steps", run.seconds, error)


def measure(bench: Bench) -> list[Table]:
    if bench.hipace is None:
        raise Skipped("give HiPACE++ 24.08 or later, built for CPUs, as --hipace PATH")
    hipace = Hipace(bench.hipace, bench.scratch, bench.repeats)
    bubbles = race(
        "A flat driver's bubble, one thread",
        [
            [partial(their_bubble, hipace, box) for box in FLAT_BOXES],
            [partial(our_bubble, bench, cells) for cells in FLAT_CELLS],
        ],
        [10] if bench.quick else [1, 0.3],
        "The largest error of on-axis E_z over its peak, against hipace_flat_driver.csv.",
    )
    return bubbles + race(
        "An offset witness that hoses, one thread",
        [
            [partial(their_hosing, hipace, *each) for each in HOSING_BOXES],
            [partial(our_hosing, bench, *each) for each in HOSING_CELLS],
        ],
        [100] if bench.quick else [5],
        "The largest error along s of the gain, the emittance in x, and the centroid over the "
        "first offset, against hipace_offset_witness.csv.",
    )
