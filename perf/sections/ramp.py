"""A density ramp and injection on a down-ramp against whole runs of FBPIC, at equal accuracy."""

from functools import partial

import h5py
import numpy as np
from harness.bench import DATA, PAPER, ROOT, Bench, Grid
from harness.columns import Columns, axis_field, error_before_spike, read_columns
from harness.program import Case, Run
from harness.race import Trial, race
from harness.report import Table

PLANES = (100, 170, 200, 260)
INJECTION = Case(ROOT / "inputs/examples/down_ramp_injection.toml").changed(
    {"output.fields": "[]", "output.overview": "false"}
)
DOWN_RAMP_UM = 200
# The cell and the step in um, and the jets to a cell.
RAMP_LADDER = [(2, 20, 2), (1.5, 10, 2), (1, 10, 2), (0.75, 10, 2), (0.5, 10, 2), (0.5, 5, 2)]
INJECTION_LADDER = [(1, 10, 2), (1, 5, 2), (0.5, 5, 2), (0.25, 5, 4)]


def ramp_error(found: Columns) -> float:
    expected = read_columns((DATA / "fbpic_up_ramp_ez.csv").read_text(encoding="utf-8"))
    errors = (error_before_spike(axis_field(found, s), axis_field(expected, s)) for s in PLANES)
    return 100 * max(errors)


def ramp_case(cell: float, ds: float, jets: int) -> Case:
    outputs = ", ".join(f'"{s} um"' for s in PLANES)
    settings: dict[str, object] = {"propagation.ds": f"{ds} um", "output.at": f"[{outputs}]"}
    return (
        Grid(80, cell, jets).of(PAPER).changed(settings | {"propagation.end": f"{PLANES[-1]} um"})
    )


def our_ramp(bench: Bench, cell: float, ds: float, jets: int) -> Trial:
    run = bench.program.timed(ramp_case(cell, ds, jets))
    resolution = f"cell {cell:g}, ds {ds:g}, {jets} a cell"
    return Trial("aqwake", resolution, run.seconds, ramp_error(run.table("axis_ez")))


def their_ramp(bench: Bench, cell: float) -> Trial:
    peer = bench.peer("fbpic_ramp.py", cell=cell, planes=PLANES, repeats=1)
    return Trial(peer["code"], f"cell {cell:g}", peer["seconds"], ramp_error(peer["fields"]))


def bunch_error(charge_pc: float, energy_mev: float) -> float:
    table = read_columns((DATA / "fbpic_down_ramp.csv").read_text(encoding="utf-8"))
    errors = []
    for column, found in (("charge_pC", charge_pc), ("energy_MeV", energy_mev)):
        coarse, fine = table[column][table["ramp_um"] == DOWN_RAMP_UM]
        errors.append(abs(found / (fine + (fine - coarse) / 3) - 1))
    return float(100 * max(errors))


def trapped_bunch(run: Run) -> tuple[float, float]:
    """Charge in pC and energy in MeV, by the cuts of the reference data."""
    with h5py.File(max(run.folder.glob("openpmd/*.h5"))) as file:
        (iteration,) = file["data"].values()
        beam = iteration["particles/trapped"]

        def read(name: str) -> np.ndarray:
            return np.asarray(beam[name][()] * beam[name].attrs["unitSI"])

        momentum = np.linalg.norm([read(f"momentum/{axis}") for axis in "xyz"], axis=0)
        gamma = np.hypot(1, momentum / 2.7309245e-22)
        near = np.hypot(read("position/x"), read("position/y")) < 20e-6
        weights = read("weighting") * (near & (gamma > 10))
    return 1.602176634e-7 * weights.sum(), 0.51099895 * np.average(gamma, weights=weights)


def our_injection(bench: Bench, cell: float, ds: float, jets: int) -> Trial:
    case = Grid(70, cell, jets).of(INJECTION).changed({"propagation.ds": f"{ds} um"})
    run = bench.program.timed(case)
    resolution = f"cell {cell:g}, ds {ds:g}, {jets} a cell"
    return Trial("aqwake", resolution, run.seconds, bunch_error(*trapped_bunch(run)))


def their_injection(bench: Bench, cells_per_um: int) -> Trial:
    peer = bench.peer("fbpic_injection.py", ramp=DOWN_RAMP_UM, cells_per_um=cells_per_um, repeats=1)
    error = bunch_error(peer["charge_pC"], peer["energy_MeV"])
    return Trial(peer["code"], f"cell {1 / cells_per_um:g}", peer["seconds"], error)


def measure_ramp(bench: Bench) -> list[Table]:
    return race(
        "The paper's ramp, one thread",
        [
            [partial(their_ramp, bench, cell) for cell in (2, 1, 2 / 3, 1 / 2)],
            [partial(our_ramp, bench, *each) for each in RAMP_LADDER],
        ],
        [20] if bench.quick else [1, 0.7, 0.65],
        "The L2 error of on-axis E_z up to 5 um ahead of the spike, against fbpic_up_ramp_ez.csv. "
        "FBPIC's time leaves out its imports and compilation, but not its driver's slow start.",
    )


def measure_injection(bench: Bench) -> list[Table]:
    return race(
        f"Injection on a down-ramp of {DOWN_RAMP_UM} um, one thread",
        [
            [partial(their_injection, bench, cells_per_um) for cells_per_um in (1, 2)],
            [partial(our_injection, bench, *each) for each in INJECTION_LADDER],
        ],
        [50] if bench.quick else [10],
        "The larger error of the bunch's charge and energy, against fbpic_down_ramp.csv at no cell "
        "size. FBPIC's time leaves out its imports and compilation.",
    )
