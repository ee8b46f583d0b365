"""What the pictures of the density ramp share: their data, colours and density maps."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from aqwake_testing import Mesh, Result, Table
from bubble import electron_density
from matplotlib.axes import Axes
from matplotlib.colors import FuncNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from scipy import constants
from scipy.ndimage import gaussian_filter

COLOURS = {"FBPIC": "0.15", "AQSA": "#0072b2", "QSA": "#e69f00"}
XI = r"$\xi$ (µm)"
EZ = r"$E_z$ on the axis (GV/m)"


@dataclass
class Ramp:
    aqsa: Result
    qsa: Result
    fbpic: Table

    def runs(self) -> dict[str, Result]:
        return {"QSA": self.qsa, "AQSA": self.aqsa}

    def curves(self, s: int) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        ours = {name: result.axis_ez(s) for name, result in self.runs().items()}
        return {"FBPIC": (self.fbpic["xi_um"], self.fbpic[f"s{s}"]), **ours}

    def plot_ez(self, axes: Axes, s: int, dot: float = 2.5) -> None:
        for name, curve in self.curves(s).items():
            if name == "FBPIC":
                axes.plot(*curve, "o", ms=dot, mew=0, c=COLOURS[name], label="FBPIC", zorder=3)
            else:
                axes.plot(*curve, lw=1.3, c=COLOURS[name], label=name)


def density_scale() -> Normalize:
    """From 0 to 30, and steepest at 1, where the tail wave is a ridge of a few per cent."""
    return FuncNorm(
        (lambda n: np.arcsinh(6 * (n - 1)), lambda y: 1 + np.sinh(y) / 6), vmin=0, vmax=30
    )


def show(axes: Axes, mesh: Mesh, side: int, **style: Any) -> AxesImage:
    """side = −1 draws the map below the axis."""
    extent = (mesh.xi[0], mesh.xi[-1], 0, side * mesh.x[-1])
    return axes.imshow(
        mesh.values, extent=extent, origin="lower", aspect="auto", interpolation="bilinear", **style
    )


def show_density(
    axes: Axes, result: Result, s: int, side: int, with_beam: bool = False
) -> AxesImage:
    """Smooths over two cells, which merges the paths of single jets."""
    mesh = electron_density(result, s)
    if with_beam:
        undisturbed = result.mesh("n_e", s_um=s).values[-1, -1]
        mesh.values = 1 - result.mesh("rho", s_um=s).values / (constants.e * undisturbed)
    mesh.values = gaussian_filter(mesh.values, 2, mode="mirror")
    return show(axes, mesh, side, cmap="magma", norm=density_scale())


def label_halves(axes: Axes, colour: str) -> None:
    for name, height in (("QSA", 0.94), ("AQSA", 0.06)):
        axes.text(
            0.98,
            height,
            name,
            c=colour,
            weight="bold",
            ha="right",
            va="center",
            transform=axes.transAxes,
        )


def add_colour_bar(figure: Figure, image: AxesImage, axes: Axes | np.ndarray, label: str) -> None:
    ticks = [0, 0.8, 1, 1.2, 2, 5, 10, 30]
    figure.colorbar(image, ax=axes, label=label, ticks=ticks, format="%g", pad=0.01)
