"""The pictures of a field that `plot.wake`, `plot.movie` and `plot.cross_section` share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .openpmd import OTHER_PLANE, Mesh
from .result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHOWN_UNITS = {"V/m": "GV/m", "m^-3": "cm^-3", "V": "MV"}
_SYMBOLS = {"n_e": "$n_e$", "n_i": "$n_i$", "rho": "ρ", "psi": "ψ", "envelope": "$a_0$"}
_SYMBOLS |= {field + axis: f"${field}_{axis}$" for field in "EB" for axis in "xyzr"}
_UNSIGNED = ("n_e", "n_i", "envelope")
_ODD_IN_RADIUS = ("Er", "Et", "Br", "Bt", "focusing")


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
        """With its colour bar."""
        unsigned, limit = self.field in _UNSIGNED, self._limit or 1.0
        image = axes.pcolorfast(
            (across[0], across[-1]),
            (up[0], up[-1]),
            values,
            cmap="Blues" if unsigned else "RdBu_r",
            vmin=0 if unsigned else -limit,
            vmax=limit,
        )
        label = _SYMBOLS.get(self.field, self.field)
        label += f" ({self._unit})".replace("^-3", "⁻³").replace("^3", "³") if self._unit else ""
        axes.figure.colorbar(image, label=label, extend="max" if unsigned else "both")
        return image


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

        heights = [2.2] * len(planes) + [1]
        *self._maps, line_axes = figure.subplots(len(heights), sharex=True, height_ratios=heights)
        self._images = []
        for axes, (axis, xi, x, values) in zip(self._maps, planes):
            self._images.append(self._colours.draw(axes, xi, x, values))
            shown = max(x[0], _middle(x) - half_width), min(x[-1], _middle(x) + half_width)
            axes.set(ylabel=f"{axis} (µm)", ylim=shown)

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
        self._line.set_ydata(self._ez[self._result.output_index(s)])
        self._maps[0].set_title(f"s = {s * 1e3:.6g} mm")

    def _read(self, s: float) -> list[tuple[str, Any, Any, Any]]:
        """For each plane: its axis, ξ, the positions across, and the values."""
        field = self._colours.field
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
