"""Shapes a witness so that it flattens the field that accelerates it.

A flat-top witness of 500 pC gains an energy that varies along it. SciPy keeps its charge and
length, and looks for the place and the slope of current that give the least energy spread.

    python optimise_loading.py [FOLDER]
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import aqwake

LENGTH_UM = 20
STAGE = aqwake.Deck(
    {
        "grid": {"half_width": "130 um", "length": "150 um", "dx": "0.5 um", "dxi": "0.5 um"},
        "propagation": {"end": "10 mm", "ds": "0.5 mm"},
        "plasma": {"density": "1e17 cm^-3", "particles_per_cell": 4},
        "beam.driver": {
            "charge": "1 nC",
            "energy": "10 GeV",
            "sigma_x": "4 um",
            "sigma_xi": "12 um",
            "xi": "-45 um",
            "rigid": True,
        },
        "beam.witness": {
            "charge": "500 pC",
            "energy": "1 GeV",
            "emittance": "2 um",
            "beta_x": "matched",
            "particles": 4000,
        },
        "output": {"fields": ["E", "n_e"], "slices": 20, "overview": False},
    }
)


def run_stage(shape: NDArray[np.float64], folder: Path) -> aqwake.Result:
    """`shape` is the witness's middle in µm, and its current at the head over that at the tail."""
    middle, head = shape
    ends = [middle - LENGTH_UM / 2, middle + LENGTH_UM / 2]
    current = aqwake.profile(ends, [1, head], ("um", "kA"))  # the charge rescales it
    deck = aqwake.Deck(STAGE, {"beam.witness.current_profile": current})
    return aqwake.run(deck, folder, overwrite=True)


def energy_errors(shape: NDArray[np.float64], folder: Path) -> NDArray[np.float64]:
    """One for each slice; their squares add up to that of the correlated energy spread."""
    slices = run_stage(shape, folder).table("slices_witness")
    share, energy = slices["charge_pC"] / slices["charge_pC"].sum(), slices["energy_MeV"]
    return np.sqrt(share) * (energy / np.average(energy, weights=share) - 1)


def report(name: str, shape: NDArray[np.float64], folder: Path) -> float:
    result = run_stage(shape, folder / name)
    aqwake.plot.wake(result).savefig(folder / f"{name}_wake.png")
    aqwake.plot.phase_space(result, "witness").savefig(folder / f"{name}_phase_space.png")
    witness = result.table("beam_witness")
    spread = witness["energy_spread"].to("%")[-1]
    print(
        f"{name}: middle at {shape[0]:.1f} um, head/tail current {shape[1]:.2f}: "
        f"{witness['charge_pC'][-1]:.0f} pC, {witness['energy_MeV'][-1]:.0f} MeV, "
        f"spread {spread:.3f} %"
    )
    return float(spread)


def main(folder: Path) -> None:
    flat_top = np.array([-120.0, 1.0])
    before = report("before", flat_top, folder)
    best = least_squares(
        energy_errors,
        flat_top,
        bounds=([-135, 0.2], [-110, 5]),
        x_scale=[10, 1],
        diff_step=0.005,  # about a cell in ξ; a shorter step would measure the grid
        ftol=0.01,
        max_nfev=12,
        args=(folder / "trial",),
    )
    after = report("after", best.x, folder)
    print(f"The spread is {before / after:.1f} times smaller. The pictures are in {folder}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "results/optimise_loading"))
