"""Usage: down_ramp_tables.py FOLDER

Writes the fbpic_down_ramp*.csv files from the runs that down_ramp_run.py left in the folder.
"""

import sys
from pathlib import Path
from typing import Any

import down_ramp_run as case
import numpy as np
from fbpic_wake import UM, Array, resample
from scipy.constants import c
from table import method, write_table

CHARGE, XI, GAMMA, X, Y, UX, UY, BIRTH_Z, BIRTH_R = range(9)
REST_MEV = 0.51099895
MIN_GAMMA, MAX_RADIUS = 10, 20
OTHER_GAMMAS = (5, 15, 20, 30)
XI_BIN, BIRTH_BIN = 1, 10
MOMENTS = [
    "charge_pC",
    "energy_MeV",
    "energy_rms_MeV",
    "xi_um",
    "sigma_xi_um",
    "sigma_x_um",
    "emittance_x_um",
    "birth_r_um",
    "birth_r_rms_um",
    "macroparticles",
]


def trapped(run: Any, min_gamma: float = MIN_GAMMA) -> Array:
    p = run["electrons"].reshape(-1, 9)
    return p[(p[:, GAMMA] > min_gamma) & (np.hypot(p[:, X], p[:, Y]) < MAX_RADIUS)]


def moments(p: Array) -> list[float]:
    if not len(p):
        return [0, *[np.nan] * (len(MOMENTS) - 2), 0]

    def mean(values: Array) -> float:
        return float(np.average(values, weights=p[:, CHARGE]))

    def mean_and_rms(values: Array) -> list[float]:
        return [mean(values), np.sqrt(mean((values - mean(values)) ** 2))]

    # A macroparticle stands for a ring, so each plane holds half of the radial moments.
    xx = mean(p[:, X] ** 2 + p[:, Y] ** 2) / 2
    uu = mean(p[:, UX] ** 2 + p[:, UY] ** 2) / 2
    xu = mean(p[:, X] * p[:, UX] + p[:, Y] * p[:, UY]) / 2
    return [
        p[:, CHARGE].sum(),
        *mean_and_rms(p[:, GAMMA] * REST_MEV),
        *mean_and_rms(p[:, XI]),
        np.sqrt(xx),
        np.sqrt(xx * uu - xu**2),
        *mean_and_rms(p[:, BIRTH_R]),
        len(p),
    ]


def case_notes(version: str) -> list[str]:
    inner, outer = case.FINE_RING
    return [
        *method(version),
        *case.DRIVER.describe(),
        f"electrons born before z={case.START_UP_END} are removed once u_z > {case.START_UP_UZ}",
        f"density: {case.HIGH:g} cm^-3 up to z=0, linear to {case.LOW:g} at z=ramp, then constant",
        f"final plane: z = s = ramp + {case.PLATEAU}; window {case.LENGTH} long, which ends inside "
        f"the second bucket; conducting wall at r={case.WALL}",
        f"electrons: 1 per cell along z; along r {case.FINE_PER_UM} per um for {inner}<r<{outer}, "
        f"elsewhere 2 per cell, 1 beyond r={case.COARSE_FROM}",
        f"trapped: plasma electrons that CROSS the final plane inside the window with gamma > "
        f"{MIN_GAMMA} and r < {MAX_RADIUS} (not a snapshot)",
    ]


def write_moments(runs: list[Any], notes: list[str]) -> None:
    columns = ["ramp_um", "cell_um", "s_um", *MOMENTS]
    columns += [f"charge_above_gamma{gamma}_pC" for gamma in OTHER_GAMMAS]
    rows = [
        [run["ramp"], 1 / run["cells_per_um"], run["ramp"] + case.PLATEAU]
        + moments(trapped(run))
        + [trapped(run, gamma)[:, CHARGE].sum() for gamma in OTHER_GAMMAS]
        + [run["steps"], run["seconds"]]
        for run in runs
    ]
    legend = [
        "energy is gamma*m*c^2; moments are charge-weighted; the emittance is normalised, per axis",
        "cpu_seconds: one thread of an AMD EPYC, start-up included, compilation not",
    ]
    write_table("fbpic_down_ramp.csv", notes + legend, [*columns, "steps", "cpu_seconds"], rows)


def write_profiles(runs: list[Any], notes: list[str]) -> None:
    names = [f"ramp{run['ramp']}_cell{1 / run['cells_per_um']:.2g}" for run in runs]

    def write(name: str, legend: str, label: str, axis: Array, columns: list[Array]) -> None:
        rows = zip(axis, *columns)
        write_table(f"fbpic_down_ramp_{name}.csv", [*notes, legend], [label, *names], rows)

    def binned(column: int, edges: Array) -> list[Array]:
        beams = [trapped(run) for run in runs]
        return [np.histogram(p[:, column], edges, weights=p[:, CHARGE])[0] for p in beams]

    edges = np.arange(-case.LENGTH, -90 + XI_BIN, XI_BIN, dtype=float)
    current = [charge * 1e-15 * c / (XI_BIN * UM) for charge in binned(XI, edges)]
    legend = f"current of the trapped electrons in kA, in bins {XI_BIN} wide centred on xi"
    write("current", legend, "xi_um", edges[:-1] + XI_BIN / 2, current)

    edges = np.arange(-50, max(run["ramp"] for run in runs) + 60, BIRTH_BIN, dtype=float)
    legend = f"trapped charge in pC by the z at which it rested, in bins {BIRTH_BIN} wide"
    write("birth", legend, "z_um", edges[:-1] + BIRTH_BIN / 2, binned(BIRTH_Z, edges))

    xi = -np.arange(0, case.LENGTH, 0.5)
    legend = "TIME HISTORY of on-axis Ez at the final plane, extrapolated from r=dr/2 and 3dr/2"
    write("ez", legend, "xi_um", xi, [resample(run["axis"], xi) for run in runs])


if __name__ == "__main__":
    found = [np.load(path) for path in Path(sys.argv[1]).glob("ramp*.npz")]
    found.sort(key=lambda run: (int(run["ramp"]), int(run["cells_per_um"])))
    common = case_notes(str(found[0]["version"]))
    write_moments(found, common)
    write_profiles(found, common)
