"""A rigid electron driver in FBPIC's moving window, seen from fixed planes z = s.

Lengths are in um and fields in GV/m. xi = z - ct is zero at the window's front.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from fbpic.main import Simulation
from numpy.typing import NDArray
from scipy.constants import c, e, m_e
from scipy.fft import next_fast_len

Array = NDArray[np.float64]
UM = 1e-6
PER_CM3 = 1e6


@dataclass(frozen=True)
class Driver:
    """A Gaussian, cut at xi = 0, whose charge rises from nothing between two planes."""

    current_ka: float = 11
    sigma_r: float = 3
    sigma_z: float = 10
    centre: float = -40
    rise: tuple[float, float] = (-280, -80)

    def describe(self) -> list[str]:
        charge = self.current_ka * 1e3 * np.sqrt(2 * np.pi) * self.sigma_z * UM / c
        return [
            f"driver: rigid Gaussian electrons, gamma=4e4, sigma_r={self.sigma_r:g} (per axis), "
            f"sigma_z={self.sigma_z:g}, peak current {self.current_ka:g} kA "
            f"({charge * 1e12:.1f} pC), centre xi={self.centre:g}, cut at xi=0",
            f"start-up: the driver's charge rises as sin^2 between z={self.rise[0]:g} "
            f"and {self.rise[1]:g}",
        ]


class EachStep:
    """Gives a function the interface of a diagnostic, which FBPIC calls at every step."""

    def __init__(self, action: Callable[[], None]) -> None:
        self.action = action

    def write(self, _iteration: int) -> None:
        self.action()


class Wake:
    """The window with its driver; add matter and probes, then run."""

    def __init__(
        self, driver: Driver, cell: float, length: float, wall: float, start: float | None = None
    ) -> None:
        np.random.seed(1)  # FBPIC draws angles and ionisation events from the global generator
        self.driver, self.cell, self.length = driver, cell, length
        self.start = driver.rise[0] if start is None else start
        cells = round(length / cell)
        # Guard and injection cells add 96; the damping cells round the sum up to a quick FFT.
        damping = (2 * next_fast_len((cells + 96) // 2 + 16, real=True) - cells - 96) // 2
        self.sim = Simulation(
            Nz=cells,
            zmin=(self.start - cells * cell) * UM,
            zmax=self.start * UM,
            Nr=round(wall / cell),
            rmax=round(wall / cell) * cell * UM,
            Nm=1,
            dt=cell * UM / c,
            boundaries={"z": "open", "r": "reflective"},
            n_guard=32,
            n_damp={"z": damping, "r": 0},
            particle_shape="cubic",
            verbose_level=0,
        )
        self._add_driver()
        self.sim.set_moving_window(v=c)

    @property
    def front(self) -> float:
        return self.start + c * self.sim.time / UM

    def _add_driver(self) -> None:
        d = self.driver

        def shape(z: Array, r: Array) -> Array:
            along = (z / UM - self.start - d.centre) / d.sigma_z
            return np.exp(-0.5 * (along**2 + (r / UM / d.sigma_r) ** 2))

        beam = self.sim.add_new_species(
            q=-e,
            m=1e20 * m_e,  # too heavy for any field to deflect
            n=d.current_ka * 1e3 / (2 * np.pi * e * c * (d.sigma_r * UM) ** 2),
            dens_func=shape,
            p_nz=1,
            p_nr=2,
            p_nt=1,
            p_zmin=(self.start + d.centre - 4.5 * d.sigma_z) * UM,
            p_zmax=self.start * UM,
            p_rmax=5 * d.sigma_r * UM,
            uz_m=4e4,
            continuous_injection=False,
        )
        full = beam.w.copy()

        def set_weights() -> None:
            progress = np.interp(beam.z / UM, d.rise, (0, 1))
            beam.w[:] = full * np.sin(0.5 * np.pi * progress) ** 2

        def raise_charge() -> None:
            if self.front - self.length < d.rise[1]:
                set_weights()
                self.accept_new_weights()

        set_weights()
        self.each_step(raise_charge)

    def accept_new_weights(self) -> None:
        """Otherwise FBPIC would supply the changed charge by a current that outruns light."""
        self.sim.deposit("rho_prev")

    def each_step(self, action: Callable[[], None]) -> None:
        self.sim.diags.append(EachStep(action))

    def add_ring(
        self,
        density_cm3: Callable[[Array], Array],
        radii: tuple[float, float],
        per_cell: tuple[int, int],
        charge: float = -e,
        mass: float = m_e,
    ) -> Any:
        """Cold particles between two radii, per_cell = (along z, along r)."""

        def profile(z: Array, r: Array) -> Array:
            return density_cm3(z / UM) * PER_CM3

        return self.sim.add_new_species(
            q=charge,
            m=mass,
            n=1.0,
            dens_func=profile,
            p_nz=per_cell[0],
            p_nr=per_cell[1],
            p_nt=1,
            p_rmin=radii[0] * UM,
            p_rmax=radii[1] * UM,
        )

    def probe_axis(self, s: float) -> list[tuple[float, float]]:
        """A list that fills with (xi, on-axis E_z) while the window passes z = s."""
        history: list[tuple[float, float]] = []

        def sample() -> None:
            xi = s - self.front
            if -self.length <= xi <= self.cell:
                grid = self.sim.fld.interp[0]
                # The nodes are at dr/2 and 3 dr/2, and E_z is even in r.
                axis = (9 * grid.Ez[:, 0].real - grid.Ez[:, 1].real) / 8
                history.append((xi, float(np.interp(s * UM, grid.z, axis)) * 1e-9))

        self.each_step(sample)
        return history

    def run_past(self, s: float) -> None:
        """Until the window's back reaches z = s."""
        self.sim.step(round((s + self.length - self.front) / self.cell) + 1, show_progress=False)


def resample(history: list[tuple[float, float]], xi: Array) -> Array:
    position, value = np.array(history[::-1]).T
    return np.interp(xi, position, value)
