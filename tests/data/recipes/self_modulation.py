"""Usage: self_modulation.py

Writes lcode_smi.csv: the growth of the wake as a long proton bunch modulates itself.
"""

import numpy as np
from lcode_run import ALFVEN_A, CODE, quantiles, round_beam, sweeps
from table import write_table

DXI, END, EVERY, STEPS = 0.1, 16000, 2000, (250, 125)
HEAD, LENGTH, MASS = -0.5, 44, 1836.15267
SETTINGS = {
    "window-width": 10,
    "transverse-step": 0.05,
    "window-length": 45,
    "xi-step": DXI,
    "plasma-particles-per-cell": 4,
    "ion-model": "background",
    "beam-substepping-energy": 0,
}


def amplitudes(ds: int) -> np.ndarray:
    """Half the range of E_z on the axis, in a period at the bunch's middle and one at its tail."""
    xi = HEAD - LENGTH * quantiles(2**16)
    beam = round_beam(xi, 1, 0.0175, 426 * MASS, MASS, 2 / DXI * 100 / ALFVEN_A * LENGTH)
    rows = []
    for step, sweep in enumerate(sweeps(SETTINGS | {"time-step": ds}, beam, END // ds)):
        if step * ds % EVERY == 0:
            ez = np.array(sweep.ez)[:, 0]
            rows.append([np.ptp(ez[190:261]) / 2, np.ptp(ez[370:441]) / 2])
    return np.array(rows)


def main() -> None:
    coarse, fine = map(amplitudes, STEPS)
    write_table(
        "lcode_smi.csv",
        [
            f"{CODE}; made by recipes/self_modulation.py; plasma units",
            "protons, 100 A flat from xi = -0.5 to -44.5, gamma 426, sigma_x 1, emittance 0.0175",
            "fixed ions; wall at 10, dr = 0.05, dxi = 0.1, 65536 particles",
            "half the range of E_z on the axis over xi = -19 to -26 (middle) and -37 to -44 (tail)",
            "lcodePy is of first order in ds: these are extrapolated to 0 from ds = 250 and 125",
        ],
        ["s", "middle", "tail", "middle_ds125", "tail_ds125"],
        np.column_stack([np.arange(0, END + 1, EVERY), 2 * fine - coarse, fine]),
    )


if __name__ == "__main__":
    main()
