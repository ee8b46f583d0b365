"""Usage: ions.py

Writes lcode_ions.csv and lcode_ions_fields.csv: a witness behind a driver that moves the ions.
"""

import numpy as np
from lcode_run import ALFVEN_A, CODE, MOMENT, PR, PZ, R, quantiles, round_beam, sweeps
from scipy.special import ndtri
from table import write_table

DR, DXI, DS, STEPS = 0.005, 0.02, 50, 24
SETTINGS = {
    "window-width": 5,
    "transverse-step": DR,
    "window-length": 7,
    "xi-step": DXI,
    "time-step": DS,
    "plasma-particles-per-cell": 4,
    "ion-model": "mobile",
    "ion-mass": 1836,
    "beam-substepping-energy": 32**2 * 2000,
}
NOTES = [
    f"{CODE}; made by recipes/ions.py; plasma units",
    f"mobile hydrogen ions; wall at 5, dr = {DR}, dxi = {DXI}, ds = {DS} in 32 sub-steps",
    "driver: electrons, 10 kA, gamma 1e12, sigma_x 0.08, sigma_xi 0.6, xi = -2.4, no emittance",
    "witness: 2 kA, gamma 2000, sigma_x 0.05, sigma_xi 0.15, xi = -6, matched to fixed ions",
]


def gaussian(
    count: int, amperes: float, gamma: float, size: float, length: float, xi: float, matched: bool
) -> np.ndarray:
    charge = -2 / DXI * amperes / ALFVEN_A * np.sqrt(2 * np.pi) * length
    emittance = size**2 * np.sqrt(gamma / 2) if matched else 0
    return round_beam(xi - length * ndtri(quantiles(count)), size, emittance, gamma, 1, charge)


def witness_moments(beam: np.ndarray) -> tuple[float, float, float]:
    witness = beam[beam[:, PZ] < 1e6]
    r, pr, pf = witness[:, R], witness[:, PR], witness[:, MOMENT] / witness[:, R]
    xx, pp, xp = np.mean(r**2) / 2, np.mean(pr**2 + pf**2) / 2, np.mean(r * pr) / 2
    return witness[:, PZ].mean(), np.sqrt(xx), np.sqrt(xx * pp - xp**2)


def main() -> None:
    driver = gaussian(2**17, 10e3, 1e12, 0.08, 0.6, -2.4, False)
    witness = gaussian(2**14, 2e3, 2000, 0.05, 0.15, -6, True)
    beam = np.concatenate([driver[driver[:, 0] < 0], witness])
    rows = []
    for step, sweep in enumerate(sweeps(SETTINGS, beam, STEPS)):
        rows.append((step * DS, *witness_moments(sweep.beam)))
        if step == 0:
            ez, focusing = np.array(sweep.ez), np.array(sweep.focusing)
            columns = [-DXI * np.arange(len(ez)), ez[:, 0], *focusing[:, [10, 20, 40]].T]
            write_table(
                "lcode_ions_fields.csv",
                [*NOTES, "at s = 0: E_z on the axis, and E_r - B_phi at r = 0.05, 0.1 and 0.2"],
                ["xi", "ez", "w0.05", "w0.1", "w0.2"],
                np.column_stack(columns)[::5],
            )
    write_table("lcode_ions.csv", NOTES, ["s", "gamma", "sigma_x", "emittance"], rows)


if __name__ == "__main__":
    main()
