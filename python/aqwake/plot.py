"""Pictures of results. Each function takes a Result or its folder, and returns the figure."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .errors import InputError
from .evolution import draw as draw_evolution
from .particles import ELEMENTARY_CHARGE, Particles
from .quantity import Quantity, in_unit, parse
from .result import Position, Result
from .wake_map import Colours, WakeMap, verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "centroids",
    "compare",
    "cross_section",
    "evolution",
    "movie",
    "phase_space",
    "radiation",
    "wake",
]

Source: TypeAlias = "Result | str | os.PathLike[str]"

_COORDINATES = {
    "xi": ("um", "ξ (µm)"),
    "x": ("um", "x (µm)"),
    "y": ("um", "y (µm)"),
    "ux": ("", "$p_x/mc$"),
    "uy": ("", "$p_y/mc$"),
    "uz": ("", "$p_z/mc$"),
    "energy": ("MeV", "energy (MeV)"),
}


def wake(result: Source, field: str | None = None, s: Position = None) -> Figure:
    """A map of `field`, by default the plasma's density, above E_z on the axis.

    A 3D run shows both planes. A map of the plasma also shows the beams and envelope lasers.
    """
    result = _open(result)
    s = result.outputs[result.output_index(s)]
    figure = _figure(8, 5.5)
    WakeMap(figure, result, field, [s]).show(s)
    return figure


def cross_section(
    result: Source, xi: float | str, field: str | None = None, s: Position = None
) -> Figure:
    """A map in x and y of the layer nearest to `xi`, from a 3D run with output.volume."""
    result = _open(result)
    s = result.outputs[result.output_index(s)]
    colours = Colours(result, field, s)
    mesh = result.field(colours.field, s)
    if mesh.y is None:
        raise InputError(
            f"{result.folder}: holds no volumes; "
            'run it with model.geometry = "3d" and output.volume = true'
        )
    if (position := parse(xi)) is None:
        raise InputError(f'xi: {xi!r} is not a position; give metres, or text such as "-80 um"')
    distances = np.abs(mesh.xi - float(in_unit(position, "m")))
    layer = int(np.argmin(distances))
    if distances[layer] > np.diff(mesh.xi).max(initial=0):
        ends = " to ".join(f"{end:.4g}" for end in mesh.xi.to("um")[[0, -1]])
        raise InputError(f"xi: {xi!r} is outside the mesh, which covers {ends} um")
    values = colours.values(mesh)[:, :, layer].T
    colours.cover(values)
    figure = _figure(6.4, 5.2)
    axes = figure.subplots()
    colours.add_bar([colours.draw(axes, mesh.x.to("um"), mesh.y.to("um"), values)])
    title = f"s = {s * 1e3:.6g} mm, ξ = {mesh.xi.to('um')[layer]:.4g} µm{verdict(result)}"
    axes.set(xlabel="x (µm)", ylabel="y (µm)", title=title, aspect="equal")
    return figure


def centroids(result: Source, beam: str) -> Figure:
    """The centroids in x and y of the beam's slices, at each output step."""
    from matplotlib import cm, colors

    result = _open(result)
    table = result.table(f"slices_{beam}")
    if not np.any(table["charge_pC"] > 0):
        raise InputError(f"{result.folder}: {beam} has no particles at any output step")
    s = table["s_um"].to("mm")
    scale = cm.ScalarMappable(colors.Normalize(s.min(), s.max()), "viridis")
    figure = _figure(8, 5.5)
    both = figure.subplots(2, sharex=True, sharey=True)
    for axes, axis in zip(both, "xy"):
        for position in np.unique(s):
            rows = (s == position) & (table["charge_pC"] > 0)
            axes.plot(table["xi_um"][rows], table[f"{axis}_um"][rows], c=scale.to_rgba(position))
        axes.set_ylabel(f"{axis} (µm)")
        axes.grid(alpha=0.3)
    least = 0.05 * np.median(table["sigma_x_um"][table["charge_pC"] > 0])
    if np.ptp(both[0].get_ylim()) < 2 * least:  # or round-off would look like hosing
        both[0].set_ylim(np.mean(both[0].get_ylim()) + least * np.array([-1, 1]))
    both[0].set_title(f"The slices of {beam}{verdict(result)}")
    both[1].set_xlabel("ξ (µm)")
    figure.colorbar(scale, ax=both, label="s (mm)")
    return figure


def phase_space(
    result: Source,
    beam: str,
    s: Position = None,
    *,
    planes: tuple[str, ...] = ("xi-energy", "x-ux", "y-uy"),
) -> Figure:
    """The beam's charge in each of `planes`: pairs of xi, x, y, ux, uy, uz and energy."""
    result = _open(result)
    s = result.last_output_with(beam) if s is None else result.outputs[result.output_index(s)]
    particles = result.particles(beam, s)
    pairs = [plane.split("-") for plane in planes]
    if not pairs or any(len(pair) != 2 or set(pair) - set(_COORDINATES) for pair in pairs):
        raise InputError(f"planes: {planes!r}; give pairs of {', '.join(_COORDINATES)}, as in x-ux")
    figure = _figure(4.6 * len(pairs), 3.9)
    for axes, (across, up) in zip(figure.subplots(1, len(pairs), squeeze=False)[0], pairs):
        axes.set(xlabel=_COORDINATES[across][1], ylabel=_COORDINATES[up][1])
        if len(particles):
            charge = particles.weight * 1e12
            charge = charge * (
                ELEMENTARY_CHARGE if particles.charge is None else abs(particles.charge)
            )
            values = [_coordinate(particles, name) for name in (across, up)]
            bins = int(np.clip(np.sqrt(len(particles)) / 2, 30, 200))
            extent = [_extent(column) for column in values]
            *_, image = axes.hist2d(
                *values, bins, range=extent, weights=charge, cmin=1e-300, rasterized=True
            )
            figure.colorbar(image, label="charge in a bin (pC)")
    figure.suptitle(f"{beam} at s = {s * 1e3:.6g} mm{verdict(result)}")
    return figure


def evolution(result: Source, *names: str) -> Figure:
    """Moments along s of the named beams and lasers, by default of all but rigid beams."""
    result = _open(result)
    figure = _figure(9, 7)
    draw_evolution(figure, result, names)
    figure.suptitle(verdict(result).strip())
    return figure


def radiation(result: Source, *beams: str) -> Figure:
    """The spectra that the named beams have radiated, by default of all that record one."""
    result = _open(result)
    recorded = [name for name in result.beams if result.has_table(f"radiation_{name}")]
    if not (beams or recorded):
        raise InputError(f"{result.folder}: holds no radiation; set beam.NAME.radiation = true")
    spectra = {name: result.radiation(name) for name in beams or recorded}
    figure = _figure(6.4, 4.4)
    axes = figure.subplots()
    for name, spectrum in spectra.items():
        axes.plot(*spectrum, label=name)
    axes.set(xlabel="photon energy (keV)", ylabel="radiated energy (J/keV)", xscale="log")
    if (peak := max(density.max(initial=0) for _, density in spectra.values())) > 0:
        axes.set(yscale="log", ylim=(1e-5 * peak, 2 * peak))
    axes.set_title(f"Radiated over the run{verdict(result)}")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def compare(aqsa: Source, qsa: Source, s: Position = None) -> Figure:
    """E_z on the axis of two runs and its difference, by default where they differ most."""
    aqsa, qsa = _open(aqsa), _open(qsa)

    def fields(position: Position) -> tuple[Any, Any, Any]:
        (xi, ez), (other_xi, other_ez) = aqsa.axis_ez(position), qsa.axis_ez(position)
        return xi, ez, np.interp(-xi, -other_xi, other_ez, right=np.nan)

    def distance(position: float) -> float:
        _, ez, other_ez = fields(position)
        return float(np.nansum(np.abs(ez - other_ez)))

    if s is None:
        s = max(np.intersect1d(aqsa.outputs, qsa.outputs), key=distance, default=None)
        if s is None:
            raise InputError(f"{aqsa.folder} and {qsa.folder} share no output step; see output.at")
    xi, ez, other_ez = fields(s)
    figure = _figure(8, 5.5)
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    top.plot(xi, ez, label="AQSA")
    top.plot(*qsa.axis_ez(s), "--", label="QSA")
    top.legend()
    top.set_ylabel("$E_z$ on the axis (GV/m)")
    top.set_title(f"s = {aqsa.outputs.to('mm')[aqsa.output_index(s)]:.6g} mm")
    bottom.plot(xi, ez - other_ez, color="black")
    bottom.set(xlabel="ξ (µm)", ylabel="AQSA − QSA (GV/m)", xlim=(xi[-1], xi[0]))
    for axes in (top, bottom):
        axes.grid(alpha=0.3)
    return figure


def movie(
    result: Source, path: str | os.PathLike[str], field: str | None = None, *, fps: int = 10
) -> Path:
    """Saves `wake` at every output step, on fixed scales. Any type but .gif needs ffmpeg."""
    from matplotlib import animation, figure

    result, path = _open(result), Path(path)
    writer = animation.PillowWriter if path.suffix.lower() == ".gif" else animation.FFMpegWriter
    if not writer.isAvailable():
        raise InputError(f"{path}: needs ffmpeg; install it, or choose a name that ends in .gif")
    positions = result.outputs[: result.output_index() + 1].tolist()
    canvas = figure.Figure((8, 5.5), layout="constrained")
    picture = WakeMap(canvas, result, field, positions)
    with writer(fps=fps).saving(canvas, path, dpi=100) as film:
        for s in positions:
            picture.show(s)
            film.grab_frame()
            canvas.set_layout_engine("none")  # or the axes would shake from frame to frame
    return path


def _open(source: Source) -> Result:
    return source if isinstance(source, Result) else Result(source)


def _figure(width: float, height: float) -> Figure:
    from matplotlib import pyplot  # slow to import, and most runs draw nothing

    return pyplot.figure(figsize=(width, height), layout="constrained")


def _coordinate(particles: Particles, name: str) -> Any:
    values: Quantity = getattr(particles, name)
    return np.asarray(values.to(_COORDINATES[name][0]))


def _extent(values: Any) -> tuple[float, float]:
    """With a margin, so that a cold beam has one too."""
    low, high = values.min(), values.max()
    margin = max(0.05 * (high - low), 1e-4 * abs(high)) or 1.0
    return low - margin, high + margin
