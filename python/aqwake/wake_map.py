"""The picture of a wake that `plot.wake` and `plot.movie` share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN_UNITS = {"V/m": "GV/m", "m^-3": "cm^-3", "V": "MV"}
_SYMBOLS = {"n_e": "$n_e$", "n_i": "$n_i$", "rho": "ρ", "psi": "ψ", "envelope": "$a_0$"}
_SYMBOLS |= {field + axis: f"${field}_{axis}$" for field in "EB" for axis in "xyzr"}
_UNSIGNED = ("n_e", "n_i", "envelope")
_ODD_IN_RADIUS = ("Er", "Et", "Br", "Bt", "focusing")


class WakeMap:
    """A field above E_z on the axis, with scales that suit all of `positions`."""

    def __init__(
        self, figure: Figure, result: Result, field: str | None, positions: Sequence[float]
    ) -> None:
        self._result = result
        names = result.field_names(positions[0])
        self._field = field or next((n for n in ("n_e", "rho", "Ez", *names) if n in names), "n_e")
        limit = half_width = 0.0
        for s in positions:
            xi, x, values, unit = self._read(s)
            width = _wake_width(x, values)
            inside = values[np.abs(x) <= (width or np.inf)]
            limit = max(limit, inside.max() if self._field == "envelope" else _colour_limit(inside))
            half_width = max(half_width, width)
        limit, half_width = limit or 1.0, half_width or np.inf

        self._map, line_axes = figure.subplots(2, sharex=True, height_ratios=(2.2, 1))
        unsigned = self._field in _UNSIGNED
        self._image = self._map.pcolorfast(
            (xi[0], xi[-1]),
            (x[0], x[-1]),
            values,
            cmap="Blues" if unsigned else "RdBu_r",
            vmin=0 if unsigned else -limit,
            vmax=limit,
        )
        self._map.set(ylabel="x (µm)", ylim=(max(x[0], -half_width), min(x[-1], half_width)))
        label = _SYMBOLS.get(self._field, self._field)
        label += f" ({unit})".replace("^-3", "⁻³").replace("^3", "³") if unit else ""
        figure.colorbar(self._image, label=label, extend="max" if unsigned else "both")

        self._xi, *self._ez = result.table("axis_ez").values()
        shown = [self._ez[result.output_index(s)] for s in positions]
        (self._line,) = line_axes.plot(self._xi, shown[0], color="black")
        line_axes.update_datalim([(xi[0], np.min(shown)), (xi[0], np.max(shown))])
        line_axes.autoscale_view()
        line_axes.set(xlabel="ξ (µm)", ylabel="$E_z$ on the axis (GV/m)", xlim=(xi[0], xi[-1]))
        line_axes.grid(alpha=0.3)

    def show(self, s: float) -> None:
        self._image.set_array(self._read(s)[2])
        self._line.set_ydata(self._ez[self._result.output_index(s)])
        self._map.set_title(f"s = {s * 1e3:.6g} mm")

    def _read(self, s: float) -> tuple[Any, Any, Any, str]:
        """A cylinder is cut through its axis."""
        mesh = self._result.field(self._field, s)
        unit = _SHOWN_UNITS.get(mesh.values.unit, mesh.values.unit)
        x, values = np.asarray(mesh.x.to("um")), np.asarray(mesh.values.to(unit))
        if mesh.cylindrical:
            sign = -1 if self._field in _ODD_IN_RADIUS else 1
            x, values = np.r_[-x[:0:-1], x], np.r_[sign * values[:0:-1], values]
        return np.asarray(mesh.xi.to("um")), x, values, unit


def _colour_limit(values: Any) -> float:
    """Leaves out the spike behind a bubble, which would make all else pale."""
    size = np.abs(values)
    return float(np.percentile(size, 99) or size.max())


def _wake_width(x: Any, values: Any) -> float:
    """How far from the axis the field varies along ξ."""
    active = np.ptp(values, axis=1) > 0.1 * _colour_limit(values)
    return 1.2 * float(np.abs(x[active]).max(initial=0))
