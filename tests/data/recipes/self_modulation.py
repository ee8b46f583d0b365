"""Usage: self_modulation.py

Writes lcode_smi.csv: the growth of the wake as a long proton bunch modulates itself.
"""

import numpy as np
from lcode_run import ALFVEN_A, CODE, quantiles, round_beam, sweeps
from table import write_table

DXI, END, EVERY, STEPS = 0.05, 18000, 2000, (500, 250)
HEAD, LENGTH, MASS = -0.5, 31, 1836.15267
SETTINGS = {
    "window-width": 8,
    "transverse-step": 0.025,
    "window-length": 32,
    "xi-step": DXI,
    "plasma-particles-per-cell": 4,
    "ion-model": "background",
    "beam-substepping-energy": 0,
}


def amplitudes(ds: int) -> np.ndarray:
    """The rms of E_z on the axis over two periods in the bunch's middle and two at its tail."""
    xi = HEAD - LENGTH * quantiles(2**16)
    beam = round_beam(xi, 1, 0.0175, 426 * MASS, MASS, 2 / DXI * 100 / ALFVEN_A * LENGTH)
    rows = []
    for step, sweep in enumerate(sweeps(SETTINGS | {"time-step": ds}, beam, END // ds)):
        if step * ds % EVERY == 0:
            ez = np.array(sweep.ez)[:, 0]
            rows.append([np.sqrt(np.mean(part**2)) for part in (ez[130:381], ez[380:631])])
    return np.array(rows)


def main() -> None:
    coarse, fine = map(amplitudes, STEPS)
    write_table(
        "lcode_smi.csv",
        [
            f"{CODE}; made by recipes/self_modulation.py; plasma units",
            "protons, 100 A flat from xi = -0.5 to -31.5, gamma 426, sigma_x 1, emittance 0.0175",
            "fixed ions; wall at 8, dr = 0.025, dxi = 0.05, 65536 particles",
            "rms of E_z on the axis over xi = -6.5 to -19 (middle) and -19 to -31.5 (tail)",
            "lcodePy is of first order in ds: these are extrapolated to 0 from ds = 500 and 250",
        ],
        ["s", "middle", "tail", "middle_ds250", "tail_ds250"],
        np.column_stack([np.arange(0, END + 1, EVERY), 2 * fine - coarse, fine]),
    )


if __name__ == "__main__":
    main()
