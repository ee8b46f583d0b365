"""Runs FBPIC on a driver that ionises lithium, and writes the fbpic_ionised_*.csv files."""

import time
from dataclasses import dataclass

import fbpic
import numpy as np
from fbpic_wake import UM, Array, Driver, Wake, resample
from scipy.constants import e, m_e
from table import method, write_table

DRIVER = Driver(rise=(-620, -150))
DENSITY, LENGTH, WALL = 1.5e17, 150, 70
CELLS = (1.0, 2 / 3)
RINGS = {(0, 6): 8, (6, 24): 4, (24, 46): 2, (46, WALL): 1}  # atoms per cell
# Averaging over planes removes the noise of random ionisation and the start-up's radiation.
PLANES = np.arange(0, 161, 4)
# The start-up throws electrons forward, which would drift back through the bubble for long.
CLEAN_BEFORE, CLEAN_UZ = -100, 1.5
FRACTION_AT = (-20, -40, -70, -140)
XI = -np.arange(0, LENGTH, 0.5)
R_EDGES = np.arange(0.0, WALL + 1)


@dataclass
class Result:
    ez: Array  # planes x XI
    fraction: Array  # FRACTION_AT x radial bins
    seconds: float


def run(cell: float) -> Result:
    wake = Wake(DRIVER, cell, LENGTH, WALL)
    electrons = wake.sim.add_new_species(q=-e, m=m_e)
    rings = [
        wake.add_ring(lambda z: np.full_like(z, DENSITY), radii, (1, count), 0, 1e20 * m_e)
        for radii, count in RINGS.items()
    ]
    for atoms in rings:
        atoms.make_ionizable("Li", target_species=electrons, level_start=0, level_max=1)
    total, ionised = np.zeros((2, len(FRACTION_AT), len(R_EDGES) - 1))

    def count_ions() -> None:
        for k, xi in enumerate(FRACTION_AT):
            z = wake.front + xi
            if not PLANES[0] <= z <= PLANES[-1]:
                continue
            for atoms in rings:
                near = np.abs(atoms.z / UM - z) < 0.75 * cell
                r, w = np.hypot(atoms.x[near], atoms.y[near]) / UM, atoms.w[near]
                total[k] += np.histogram(r, R_EDGES, weights=w)[0]
                level = atoms.ionizer.ionization_level[near]
                ionised[k] += np.histogram(r, R_EDGES, weights=w * level)[0]

    def remove_fast() -> None:
        fast = (electrons.z / UM < CLEAN_BEFORE) & (electrons.uz > CLEAN_UZ)
        if electrons.w[fast].any():
            electrons.w[fast] = 0
            wake.accept_new_weights()

    wake.each_step(remove_fast)
    wake.each_step(count_ions)
    probes = [wake.probe_axis(float(s)) for s in PLANES]
    wake.sim.step(2, show_progress=False)  # compiles the kernels
    started = time.process_time()
    wake.run_past(PLANES[-1])
    ez = np.array([resample(probe, XI) for probe in probes])
    return Result(ez, ionised / total, time.process_time() - started)


def write(results: dict[float, Result]) -> None:
    atoms = ", ".join(f"{count} for {a}<r<{b}" for (a, b), count in RINGS.items())
    seconds = ", ".join(f"{r.seconds:.0f} at cell {cell:.2g}" for cell, r in results.items())
    notes = [
        *method(fbpic.__version__),
        *DRIVER.describe(),
        f"electrons with u_z > {CLEAN_UZ} are removed before z={CLEAN_BEFORE}",
        f"gas: neutral lithium, {DENSITY:g} cm^-3, uniform out to the conducting wall at r={WALL}; "
        "first level only; ADK rate with l=m=0",
        f"window {LENGTH} long; atoms per cell: {atoms}",
        f"CPU seconds on one thread of an AMD EPYC: {seconds}",
    ]
    legend = (
        f"TIME HISTORY of on-axis Ez at fixed z, extrapolated from r=dr/2 and 3dr/2: mean and rms "
        f"scatter over {len(PLANES)} planes from z={PLANES[0]} to {PLANES[-1]}"
    )
    columns = {"xi_um": XI}
    for cell, result in results.items():
        columns[f"ez_cell{cell:.2g}"] = result.ez.mean(axis=0)
        columns[f"scatter_cell{cell:.2g}"] = result.ez.std(axis=0)
    write_table("fbpic_ionised_ez.csv", [*notes, legend], list(columns), zip(*columns.values()))

    legend = (
        f"column xiN: the ionised fraction at xi=-N, in bins 1 wide centred on r, averaged from "
        f"z={PLANES[0]} to {PLANES[-1]}"
    )
    columns = {"r_um": R_EDGES[:-1] + 0.5}
    for cell, result in results.items():
        for xi, fraction in zip(FRACTION_AT, result.fraction):
            columns[f"xi{-xi}_cell{cell:.2g}"] = fraction
    rows = zip(*columns.values())
    write_table("fbpic_ionised_fraction.csv", [*notes, legend], list(columns), rows)


if __name__ == "__main__":
    write({cell: run(cell) for cell in CELLS})
