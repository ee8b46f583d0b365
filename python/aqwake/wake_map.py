"""The pictures of a field that `plot.wake`, `plot.movie` and `plot.cross_section` share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError
from .openpmd import OTHER_PLANE, Mesh
from .result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHOWN_UNITS = {"V/m": "GV/m", "m^-3": "cm^-3", "V": "MV"}
_SYMBOLS = {"n_e": "$n_e$", "n_i": "$n_i$", "rho": "ρ", "psi": "ψ", "envelope": "$a_0$"}
_SYMBOLS |= {field + axis: f"${field}_{axis}$" for field in "EB" for axis in "xyzr"}
_SYMBOLS |= {"Er": "$E_x$", "Et": "$E_y$", "Br": "$B_x$", "Bt": "$B_y$"}  # in the cut y = 0
_UNSIGNED = ("n_e", "n_i", "envelope")
_ODD_IN_RADIUS = ("Er", "Et", "Br", "Bt", "focusing")
_DOTS = 2000  # of each beam
_BEAM_COLOURS = ("orangered", "darkviolet", "forestgreen", "goldenrod", "deeppink")


def verdict(result: Result) -> str:
    """Ends a title, so that a picture of a doubtful run says so."""
    return f" ({result.trust} run)" if result.trust in ("doubtful", "failed") else ""


class Colours:
    """The scale of one field's maps."""

    def __init__(self, result: Result, field: str | None, s: float) -> None:
        names = result.field_names(s)
        self.field = field or next((n for n in ("n_e", "rho", "Ez", *names) if n in names), "n_e")
        self._limit, self._unit = 0.0, ""

    def values(self, mesh: Mesh) -> Any:
        self._unit = _SHOWN_UNITS.get(mesh.values.unit, mesh.values.unit)
        return np.asarray(mesh.values.to(self._unit))

    def cover(self, values: Any) -> None:
        limit = values.max() if self.field == "envelope" else _colour_limit(values)
        self._limit = max(self._limit, limit)

    def draw(self, axes: Axes, across: Any, up: Any, values: Any) -> Any:
        unsigned, limit = self.field in _UNSIGNED, self._limit or 1.0
        return axes.pcolorfast(
            (across[0], across[-1]),
            (up[0], up[-1]),
            values,
            cmap="Blues" if unsigned else "RdBu_r",
            vmin=0 if unsigned else -limit,
            vmax=limit,
        )

    def add_bar(self, images: Sequence[Any]) -> None:
        label = _SYMBOLS.get(self.field, self.field)
        label += f" ({self._unit})".replace("^-3", "⁻³").replace("^3", "³") if self._unit else ""
        extend = "max" if self.field in _UNSIGNED else "both"
        maps = [image.axes for image in images]
        maps[0].figure.colorbar(images[0], ax=maps, label=label, extend=extend, pad=0.02)


class WakeMap:
    """A field above E_z on the axis, with scales that suit all of `positions`.

    A 3D run shows it in both planes.
    """

    def __init__(
        self, figure: Figure, result: Result, field: str | None, positions: Sequence[float]
    ) -> None:
        self._result, self._colours = result, Colours(result, field, positions[0])
        half_width = 0.0
        for s in positions:
            planes = self._read(s)
            for _, _, x, values in planes:
                width = _wake_width(x - _middle(x), values)
                self._colours.cover(values[np.abs(x - _middle(x)) <= (width or np.inf)])
                half_width = max(half_width, width)
        half_width = half_width or np.inf

        figure.set_figheight(3 + 2.5 * len(planes))
        heights = [2.2] * len(planes) + [1]
        *self._maps, line_axes = figure.subplots(len(heights), sharex=True, height_ratios=heights)
        self._images = []
        for axes, (axis, xi, x, values) in zip(self._maps, planes):
            self._images.append(self._colours.draw(axes, xi, x, values))
            shown = max(x[0], _middle(x) - half_width), min(x[-1], _middle(x) + half_width)
            axes.set(ylabel=f"{axis} (µm)", ylim=shown)
        self._colours.add_bar(self._images)
        self._overlay: list[Any] = []

        self._xi, *self._ez = result.table("axis_ez").values()
        fields = [self._ez[result.output_index(s)] for s in positions]
        (self._line,) = line_axes.plot(self._xi, fields[0], color="black")
        line_axes.update_datalim([(xi[0], np.min(fields)), (xi[0], np.max(fields))])
        line_axes.autoscale_view()
        line_axes.set(xlabel="ξ (µm)", ylabel="$E_z$ on the axis (GV/m)", xlim=(xi[0], xi[-1]))
        line_axes.grid(alpha=0.3)

    def show(self, s: float) -> None:
        for image, (*_, values) in zip(self._images, self._read(s)):
            image.set_array(values)
        while self._overlay:
            self._overlay.pop().remove()
        if self._colours.field in ("n_e", "n_i"):
            self._add_beams(s)
            self._add_lasers(s)
        self._line.set_ydata(self._ez[self._result.output_index(s)])
        self._maps[0].set_title(f"s = {s * 1e3:.6g} mm{verdict(self._result)}")

    def _add_beams(self, s: float) -> None:
        """Seen from the side, as dots of equal charge."""
        dots = []
        for number, name in enumerate(self._result.beams):
            try:
                beam = self._result.particles(name, s)
            except InputError:  # it has not started, has ended, or was not written
                continue
            if not beam.weight.sum() > 0:
                continue
            random = np.random.default_rng(0)
            chosen = random.choice(len(beam), _DOTS, p=beam.weight / beam.weight.sum())
            style = {"color": _BEAM_COLOURS[number % len(_BEAM_COLOURS)], "label": name}
            for axes, across in zip(self._maps, (beam.x, beam.y)):
                points = beam.xi.to("um")[chosen], across.to("um")[chosen]
                self._overlay += axes.plot(*points, ".", ms=2, mew=0, alpha=0.6, **style)
            dots.append(self._overlay[-1])
        if dots:
            self._overlay.append(self._maps[0].legend(handles=dots, loc=1, markerscale=6))

    def _add_lasers(self, s: float) -> None:
        """Contours of a₀."""
        if "envelope" in self._result.field_names(s):
            for axes, (_, xi, x, a0) in zip(self._maps, self._read(s, "envelope")):
                if a0.max() > 0:
                    levels = a0.max() * np.array([0.25, 0.5, 0.75])
                    contours = axes.contour(xi, x, a0, levels, colors="red", linewidths=0.8)
                    self._overlay.append(contours)

    def _read(self, s: float, field: str | None = None) -> list[tuple[str, Any, Any, Any]]:
        """For each plane: its axis, ξ, the positions across, and the values."""
        field = field or self._colours.field
        meshes = [self._result.field(field, s)]
        if meshes[0].y is not None:
            meshes = [meshes[0].plane(axis) for axis in "xy"]
        elif field + OTHER_PLANE in self._result.field_names(s):
            meshes.append(self._result.field(field + OTHER_PLANE, s))
        planes = []
        for mesh in meshes:
            x, values = np.asarray(mesh.x.to("um")), self._colours.values(mesh)
            if mesh.cylindrical:  # cut through its axis
                sign = -1 if field in _ODD_IN_RADIUS else 1
                x, values = np.r_[-x[:0:-1], x], np.r_[sign * values[:0:-1], values]
            planes.append((mesh.axis, np.asarray(mesh.xi.to("um")), x, values))
        return planes


def _middle(x: Any) -> float:
    return float(x[0] + x[-1]) / 2


def _colour_limit(values: Any) -> float:
    """Leaves out the spike behind a bubble, which would make all else pale."""
    size = np.abs(values)
    return float(np.percentile(size, 99) or size.max())


def _wake_width(x: Any, values: Any) -> float:
    """How far from the axis the field varies along ξ."""
    active = np.ptp(values, axis=1) > 0.1 * _colour_limit(values)
    return 1.2 * float(np.abs(x[active]).max(initial=0))
