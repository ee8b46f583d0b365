"""The paper's figures 4 and 5: a resolved laser pulse, its group velocity and its diffraction.

Lengths are in µm and densities in cm⁻³.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from aqwake_testing import Result, Runner, Table
from matplotlib.axes import Axes

DECK = Path(__file__).resolve().parents[1] / "laser_pulse.toml"
WAIST, LENGTH, CENTRE, FIELD = 13.0, 9.0, -30.0, 1.26
K0 = 2 * np.pi / 0.81
RAYLEIGH = K0 * WAIST**2 / 2
END = 1311.0

DENSITIES = (0.0, 1e17, 3e17, 1e18, 3e18, 1e19)
ADVISED_STEP = "6.5 um"  # at the last of them `aqwake check` advises at most 6.57 um
STYLES = {
    "light_front": ("s", "C2", "none"),
    "conservative": ("o", "C0", "none"),
    "paper": ("+", "C3", "C3"),
}
NO_PICTURES = {"output.fields": [], "output.overview": False}


def deficit_in_theory(density: np.ndarray) -> np.ndarray:
    """1 − v_g/c on the axis at the focus."""
    kp_squared = density / 2.8239587e19
    return 1 / (WAIST * K0) ** 2 + kp_squared / (2 * K0**2)


def width_in_theory(s: np.ndarray) -> np.ndarray:
    return WAIST * np.hypot(1, s / RAYLEIGH)


def measure_deficit(run: Runner, scheme: str, density: float) -> float:
    """From the envelope's centre over the first 0.13 Rayleigh lengths, as in the paper."""
    keys = {
        "model.scheme": scheme,
        "plasma.density": f"{density} cm^-3",
        "propagation.end": f"{0.13 * RAYLEIGH:.1f} um",
    }
    if density == DENSITIES[-1]:
        keys["propagation.ds"] = ADVISED_STEP
    table = run(DECK, NO_PICTURES | keys, output=f"{scheme}_{density:.0e}").table("laser_pulse")
    return float((table["xi_um"][0] - table["xi_um"][-1]) / table["s_um"][-1])


def draw_pulse(axes: Axes, result: Result, s: float, title: str) -> None:
    mesh = result.mesh("E", "x", s)
    x, xi = mesh.x * 1e6, mesh.xi * 1e6
    image = axes.imshow(
        mesh.values * 1e-6,
        extent=(xi[0], xi[-1], x[0], x[-1]),
        origin="lower",
        aspect="auto",
        cmap="RdBu_r",
        vmin=-FIELD,
        vmax=FIELD,
    )
    angle = np.linspace(0, 2 * np.pi, 200)
    width = width_in_theory(np.array(s))
    outline = CENTRE + LENGTH * np.cos(angle), width * np.sin(angle)
    axes.plot(*outline, "k--", linewidth=1, label="1/e of the peak in theory")
    axes.set(xlim=(-46, -14), ylim=(-55, 55), xlabel="ξ (µm)", ylabel="x (µm)", title=title)
    plt.colorbar(image, ax=axes, label="$E_x$ (MV/m)")


def draw_figure_4(result: Result, path: Path) -> None:
    figure, (start, end) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    draw_pulse(start, result, 0, "(a) s = 0")
    draw_pulse(end, result, END, "(b) s = 2 $s_R$")
    start.legend(loc="upper right")
    figure.savefig(path, dpi=100)
    plt.close(figure)


def draw_figure_5(deficits: dict[str, np.ndarray], vacuum: dict[str, Table], path: Path) -> None:
    figure, ((speed, width), (speed_error, width_error)) = plt.subplots(
        2, 2, figsize=(10, 5.6), sharex="col", height_ratios=(5, 2), layout="constrained"
    )
    densities = np.array(DENSITIES)
    smooth = np.concatenate([np.linspace(0, 1e17, 20), np.geomspace(1e17, 1.3e19, 100)])
    speed.plot(smooth, deficit_in_theory(smooth), "k", linewidth=1, label="theory")
    s = np.linspace(0, END, 100)
    width.plot(s / RAYLEIGH, width_in_theory(s), "k", linewidth=1)
    for scheme, (marker, colour, face) in STYLES.items():
        s, waist = vacuum[scheme]["s_um"][::4], vacuum[scheme]["waist_um"][::4]
        for axes, x, y in (
            (speed, densities, deficits[scheme]),
            (speed_error, densities, 100 * (deficits[scheme] / deficit_in_theory(densities) - 1)),
            (width, s / RAYLEIGH, waist),
            (width_error, s / RAYLEIGH, 100 * (waist / width_in_theory(s) - 1)),
        ):
            label = f"{scheme.replace('_', '-')} scheme"
            axes.plot(x, y, marker, color=colour, markerfacecolor=face, label=label)
    speed.set_xscale("symlog", linthresh=1e17, linscale=0.5)
    speed.set(xlim=(-2e16, 1.4e19), yscale="log", ylabel="1 − $v_g$/c", title="(a) Group velocity")
    speed.legend()
    width.set(ylabel="$x_s$ (µm)", title="(b) Width in vacuum")
    for axes, label in ((speed_error, "$n_0$ (cm⁻³)"), (width_error, "s / $s_R$")):
        axes.axhline(0, color="k", linewidth=1)
        axes.set(xlabel=label, ylabel="error (%)", ylim=(-1.5, 1.5))
    figure.savefig(path, dpi=100)
    plt.close(figure)


def draw(run: Runner, folder: Path) -> dict[str, float]:
    """Writes laser_pulse.png and laser_theory.png, and returns the relative errors."""
    runs = {
        scheme: run(DECK, {"model.scheme": scheme}, output=f"{scheme}_diffraction")
        for scheme in STYLES
    }
    vacuum = {scheme: result.table("laser_pulse") for scheme, result in runs.items()}
    deficits = {
        scheme: np.array([measure_deficit(run, scheme, density) for density in DENSITIES])
        for scheme in STYLES
    }
    draw_figure_4(runs["light_front"], folder / "laser_pulse.png")
    draw_figure_5(deficits, vacuum, folder / "laser_theory.png")

    errors = {}
    for scheme, table in vacuum.items():
        off = deficits[scheme] / deficit_in_theory(np.array(DENSITIES)) - 1
        for density, error in zip(DENSITIES, off):
            errors[f"{scheme}: error of 1 - v_g/c at {density:g} cm^-3"] = float(error)
        off = table["waist_um"] / width_in_theory(table["s_um"]) - 1
        errors[f"{scheme}: largest error of the width in vacuum"] = float(np.abs(off).max())
        off = table["energy_ratio"] - 1
        errors[f"{scheme}: largest change of the energy in vacuum"] = float(np.abs(off).max())
    return errors
