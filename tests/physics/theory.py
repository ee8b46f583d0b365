"""Linear theory of beam-driven wakes, and the means to compare runs with it.

A rigid beam of electrons with density n_b = peak · g(x) · f(ζ) drives a cold plasma in a field
B_z = Ω. In plasma units, with ζ = −ξ, X the electrons' displacement and j = −n_b:

    X″ = −E_x − Ω v_y     v_y = A_y + Ω X     Δ⊥ A_y = v_y − j_y     E_x − B_y = X
    ∂x E_z = −X′          ∂x v_z = X          Δ⊥ B_y = ∂x (j − v_z) − X″

Each transverse mode k (a plane wave, or a Bessel function in a cylinder) is then one oscillator:

    X″ + ω² X = ∂x j / (1 + k²)        ω² = 1 + Ω² k⁴ / (1 + k²)²
    B_z = div A_y = (div j_y − Ω div X) / (1 + k²)

The plasma is unbounded. Walls 6/k_p away change the field on the axis by 1e-5.
"""

from dataclasses import dataclass

import numpy as np
from scipy import constants, special

UM = 1e-6
MC_PER_E = constants.m_e * constants.c / constants.e


@dataclass(frozen=True)
class LinearWake:
    """Lengths are in µm, and the fields come as arrays over ξ, at one x."""

    planar: bool = False
    density_cm3: float = 1.75e17
    current_a: float = 0.1
    sigma_x: float = 6
    sigma_xi: float = 8
    centre: float = -48
    external_bz_t: float = 0

    def deck(self) -> str:
        return f"""
            [model]
            geometry = "{"planar" if self.planar else "cylindrical"}"
            [grid]
            half_width = "100 um"
            length = "200 um"
            dx = "0.5 um"
            dxi = "0.5 um"
            [plasma]
            particles_per_cell = 4
            density = "{self.density_cm3} cm^-3"
            external_bz = "{self.external_bz_t} T"
            [beam.driver]
            peak_current = "{self.current_a} A"
            gamma = 4e4
            sigma_x = "{self.sigma_x} um"
            sigma_xi = "{self.sigma_xi} um"
            xi = "{self.centre} um"
            rigid = true
            [output]
            overview = false
            particles = false
        """

    @property
    def kp(self) -> float:
        """In 1/µm."""
        radius = constants.physical_constants["classical electron radius"][0]
        return float(np.sqrt(4 * np.pi * radius * self.density_cm3 * 1e6)) * UM

    @property
    def unit_bz(self) -> float:
        """The field in T at which the cyclotron frequency is the plasma frequency."""
        return MC_PER_E * self.kp / UM

    @property
    def unit_ez(self) -> float:
        """In GV/m."""
        return self.unit_bz * constants.c / 1e9

    def ez(self, xi: np.ndarray, x: float = 0) -> np.ndarray:
        """In GV/m."""
        k, amplitude = self._modes(x)
        return self.unit_ez * self._response(xi, k).real @ (amplitude / (1 + k**2))

    def focusing(self, xi: np.ndarray, x: float) -> np.ndarray:
        """E_x − cB_y in GV/m."""
        k, amplitude = self._modes(x, odd=True)
        weight = k * amplitude / (1 + k**2) / self._frequency(k)
        return self.unit_ez * self._response(xi, k).imag @ weight

    def bz(self, xi: np.ndarray, x: float = 0, rotation_per_um: float = 0) -> np.ndarray:
        """In T, without the external field. A rotating beam's part holds where that is zero."""
        k, amplitude = self._modes(x)
        weight = k**2 * amplitude / (1 + k**2)
        gyration = self._response(xi, k).imag @ (weight / (1 + k**2) / self._frequency(k))
        current = np.exp(-0.5 * ((xi - self.centre) / self.sigma_xi) ** 2)
        swirl = rotation_per_um * self.kp * self.sigma_x**2 * weight.sum() * current
        return -self.external_bz_t * gyration - self.unit_bz * swirl

    def _modes(self, x: float, odd: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Wavenumbers, and what each adds to the beam's peak density at x."""
        sigma = self.kp * self.sigma_x
        nodes, weights = np.polynomial.legendre.leggauss(200)
        k, dk = (nodes + 1) * 3.5 / sigma, weights * 3.5 / sigma
        area = 2 * np.pi * (self.sigma_x * UM) ** 2
        peak = self.current_a / (constants.e * constants.c * area * self.density_cm3 * 1e6)
        phase = k * self.kp * x
        if self.planar:
            shape = np.sqrt(2 / np.pi) * sigma * (np.sin(phase) if odd else np.cos(phase))
        else:
            shape = sigma**2 * k * special.jv(int(odd), phase)
        return k, peak * shape * np.exp(-0.5 * (k * sigma) ** 2) * dk

    def _frequency(self, k: np.ndarray) -> np.ndarray:
        return np.hypot(1, self.external_bz_t / self.unit_bz * k**2 / (1 + k**2))

    def _response(self, xi: np.ndarray, k: np.ndarray) -> np.ndarray:
        """∫ f(ζ′) exp(iω(ζ − ζ′)) dζ′ from the window's front, for each ξ and k."""
        sigma, omega = self.kp * self.sigma_xi, self._frequency(k)
        behind, front = self.kp * (self.centre - xi[:, None]), self.kp * self.centre

        def integral(zeta: np.ndarray | float) -> np.ndarray:
            return special.erf((zeta / sigma + 1j * omega * sigma) / np.sqrt(2))

        wave = np.exp(1j * omega * behind - 0.5 * (omega * sigma) ** 2)
        return np.sqrt(np.pi / 2) * sigma * wave * (integral(behind) - integral(front))


def warm_frequency(k: float, temperature_ev: float) -> float:
    """ω/ω_p of a wave that moves at c along z and has the transverse wavenumber k·k_p.

    Bohm and Gross with the next term in k, and the electrons' thermal mass.
    """
    theta = temperature_ev * constants.e / (constants.m_e * constants.c**2)
    return float(np.sqrt(1 + theta * (3 * (1 + k**2) - 2.5) + 6 * (theta * k**2) ** 2))


def at(xi_wanted: np.ndarray | float, xi: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Interpolates along a falling ξ."""
    return np.interp(np.negative(xi_wanted), -xi, values)


def assert_below(limit: float, errors: dict[str, float]) -> None:
    """Also prints the errors: `pytest -s` gives the tables of docs/validation.md."""
    print(f"\nlimit {limit:g}:", ", ".join(f"{name}: {e:.3g}" for name, e in errors.items()))
    assert errors
    excess = {name: error for name, error in errors.items() if not abs(error) < limit}
    assert not excess, f"not below {limit}: {excess}"
