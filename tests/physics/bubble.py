"""Measures of the bubble behind the paper's driver. Lengths are in µm and fields in GV/m."""

import numpy as np
from aqwake_testing import Mesh, Result
from scipy.ndimage import gaussian_filter, median_filter
from theory import UM, at

# QSA in 1.75e17 cm⁻³ behind the paper's driver, by lcodePy on a 0.1 µm grid; µm and GV/m.
LCODE = {"peak": 26.65, "at -100": -28.66, "at -110": -47.62, "spike": -118.2, "zero": -75.35}


def spike(xi: np.ndarray, ez: np.ndarray) -> float:
    """ξ of the minimum of E_z that closes the first bubble. ξ falls."""
    accelerating = np.argmax(ez < -0.25 * ez[xi > xi.min() / 2].max())
    closed = accelerating + np.argmax(ez[accelerating:] > 0)
    return float(xi[np.argmin(ez[:closed])])


def bubble_end(xi: np.ndarray, ez: np.ndarray, level: float = -80) -> float:
    """ξ at which E_z first falls to `level`, some 3 µm before the spike of the paper's bubble.

    FBPIC resolves this flank, while its spike is blurred over 2 µm and sampled every 0.5 µm.
    """
    first = int(np.argmax(ez < level))
    return float(np.interp(level, ez[[first, first - 1]], xi[[first, first - 1]]))


def landmarks(xi: np.ndarray, ez: np.ndarray) -> dict[str, float]:
    """The values that LCODE lists."""
    falling = (xi < -60) & (xi > -100)
    return {
        "peak": float(ez[xi > -100].max()),
        "at -100": float(at(-100, xi, ez)),
        "at -110": float(at(-110, xi, ez)),
        "spike": spike(xi, ez),
        "zero": float(at(0, ez[falling], xi[falling])),
    }


def electron_density(result: Result, s: float) -> Mesh:
    """In units of the undisturbed density at s."""
    mesh, steps = result.mesh("n_e", s_um=s), result.table("steps")
    undisturbed = np.interp(s, steps["s_um"], steps["density_cm3"]) * 1e6
    return Mesh(mesh.values / undisturbed, mesh.x / UM, mesh.xi / UM)


def density_behind_spike(result: Result, s: float) -> float:
    """The mean within 3 µm of the axis, from 2 to 8 µm behind the spike."""
    mesh = electron_density(result, s)
    near, behind = mesh.x < 3, abs(mesh.xi - spike(*result.axis_ez(s)) + 5) < 3
    return float(np.average(mesh.values[near][:, behind].mean(axis=1), weights=mesh.x[near]))


def ridges(result: Result, s: float) -> Mesh:
    """The density less its median over 12 µm of ξ, which leaves narrow ridges alone."""
    mesh = electron_density(result, s)
    cells = max(1, round(0.3 / (mesh.xi[1] - mesh.xi[0])))
    smooth = gaussian_filter(mesh.values, cells, mode="mirror")[::cells, ::cells]
    return Mesh(smooth - median_filter(smooth, (1, 41)), mesh.x[::cells], mesh.xi[::cells])


def tail_wave(result: Result, s: float) -> tuple[float, float]:
    """ξ of the tail wave's strongest ridge at r = 60, and its bow from the chord from r = 30."""
    mesh = ridges(result, s)
    behind = mesh.xi < spike(*result.axis_ez(s))
    front = []
    for r in (30, 45, 60):
        ridge = mesh.values[np.argmin(abs(mesh.x - r))]
        front.append(mesh.xi[behind][ridge[behind].argmax()])
    return float(front[2]), float(front[1] - (front[0] + front[2]) / 2)
