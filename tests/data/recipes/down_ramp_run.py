"""Usage: down_ramp_run.py RAMP_UM CELLS_PER_UM FOLDER

Runs FBPIC on one density down-ramp and saves the fast electrons as they cross the final plane.
down_ramp_tables.py turns the folder into the fbpic_down_ramp*.csv files.
"""

import sys
import time
from pathlib import Path
from typing import Any

import fbpic
import numpy as np
from fbpic_wake import UM, Array, Driver, Wake
from scipy.constants import e

DRIVER = Driver(current_ka=20)
HIGH, LOW = 2.5e17, 1.75e17
PLATEAU, LENGTH, WALL = 250, 160, 70
# Trapped electrons start in a thin shell, which the middle ring samples finely.
FINE_RING, FINE_PER_UM = (18, 26), 8
COARSE_FROM = 32
# Electrons born before this plane are removed once they are this fast.
START_UP_END, START_UP_UZ = -50, 12


class Ring:
    """Plasma electrons that remember where they started."""

    def __init__(self, wake: Wake, species: Any, plane: float) -> None:
        self.wake, self.species, self.plane = wake, species, plane
        species.track(wake.sim.comm)
        self.birth = np.full((0, 2), np.nan)
        self.known = 0
        self.crossed: dict[int, list[float]] = {}
        self.removed_pc = 0.0
        wake.each_step(self.follow)

    def note_births(self) -> None:
        p, ids = self.species, self.species.tracker.id
        new = np.flatnonzero(ids >= self.known)
        if new.size:
            self.known = int(ids[new].max()) + 1
            if self.known > len(self.birth):
                self.birth = np.resize(self.birth, (2 * self.known, 2))
            self.birth[ids[new]] = np.c_[p.z[new], np.hypot(p.x[new], p.y[new])] / UM

    def follow(self) -> None:
        self.note_births()
        p, ids = self.species, self.species.tracker.id
        fast = np.flatnonzero((p.uz > 2) & (p.w > 0))
        early = fast[(self.birth[ids[fast], 0] < START_UP_END) & (p.uz[fast] > START_UP_UZ)]
        if early.size:
            self.removed_pc += p.w[early].sum() * e * 1e12
            p.w[early] = 0
            self.wake.accept_new_weights()
        beyond = p.z[fast] / UM - self.plane
        for i in fast[(beyond >= 0) & (beyond < 1.01 * self.wake.cell)]:
            row = [p.w[i] * e * 1e12, p.z[i] / UM - self.wake.front, 1 / p.inv_gamma[i]]
            row += [p.x[i] / UM, p.y[i] / UM, p.ux[i], p.uy[i], *self.birth[ids[i]]]
            self.crossed.setdefault(int(ids[i]), row)


def run(ramp: int, cells_per_um: int, folder: Path) -> None:
    def density(z: Array) -> Array:
        return np.interp(z, (0, ramp), (HIGH, LOW))

    wake = Wake(DRIVER, 1 / cells_per_um, LENGTH, WALL)
    plane = ramp + PLATEAU
    rings = [
        Ring(wake, wake.add_ring(density, radii, (1, per_cell)), plane)
        for radii, per_cell in [
            ((0, FINE_RING[0]), 2),
            (FINE_RING, round(FINE_PER_UM / cells_per_um)),
            ((FINE_RING[1], COARSE_FROM), 2),
        ]
    ]
    wake.add_ring(density, (COARSE_FROM, WALL), (1, 1))
    axis = wake.probe_axis(plane)
    wake.sim.step(2, show_progress=False)  # compiles the kernels
    started = time.process_time()
    wake.run_past(plane)
    folder.mkdir(parents=True, exist_ok=True)
    np.savez(
        folder / f"ramp{ramp}_{cells_per_um}.npz",
        ramp=ramp,
        cells_per_um=cells_per_um,
        # charge in pC, xi, gamma, x, y, ux, uy, birth z, birth r
        electrons=[row for ring in rings for row in ring.crossed.values()],
        axis=axis,
        removed_pc=sum(ring.removed_pc for ring in rings),
        seconds=time.process_time() - started,
        steps=wake.sim.iteration,
        version=fbpic.__version__,
    )


if __name__ == "__main__":
    run(int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]))
