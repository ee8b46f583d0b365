"""A run's outputs under the names that ABEL's plots read, in SI and eV."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..result import Result

# The method of ABEL's Beam that gives each.
_MOMENTS = {"x": "x_offset", "y": "y_offset", "z": "z_offset", "xp": "x_angle", "yp": "y_angle"}
_MOMENTS |= {f"emit_n{axis}": f"norm_emittance_{axis}" for axis in "xy"}
_MOMENTS |= {f"spin_{axis}": f"spin_polarization_{axis}" for axis in "xyz"}
_MOMENTS |= {name: name for name in ("charge", "energy", "energy_spread", "rel_energy_spread")}
_MOMENTS |= {name: name for name in ("beam_size_x", "beam_size_y", "beta_x", "beta_y")}
_MOMENTS |= {name: name for name in ("bunch_length", "peak_current")}
_OF_SPECTRUM = ("peak_spectral_density", "energy_spread_fwhm", "rel_energy_spread_fwhm")


def moments(beam: Any) -> dict[str, float]:
    """By ABEL's own definitions, so that they join up with those of its other elements."""
    if len(beam) < 2:
        return dict.fromkeys([*_MOMENTS, *_OF_SPECTRUM], np.nan) | {"charge": beam.charge()}
    row = {name: getattr(beam, method)() for name, method in _MOMENTS.items()}
    peak, width = np.nan, 0.0
    if row["rel_energy_spread"] > 1e-9:
        bins = int(np.sqrt(len(beam)) / 2) + 1
        charges, edges = np.histogram(beam.Es(), bins, weights=np.abs(beam.qs()))
        high = np.flatnonzero(charges >= charges.max() / 2)
        peak, width = charges.max() / (edges[1] - edges[0]), edges[high[-1] + 1] - edges[high[0]]
    return row | dict(zip(_OF_SPECTRUM, (peak, width, width / row["energy"])))


def evolution(result: Result, rows: Sequence[dict[str, float]], location: float) -> SimpleNamespace:
    """`rows` are the moments at the output steps, and the stage starts at `location`."""
    steps = result.table("steps")
    density = np.interp(result.outputs, steps["s_um"].to("m"), steps["density_cm3"].to("m^-3"))
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return SimpleNamespace(location=location + result.outputs, plasma_density=density, **columns)


def slices(
    result: Result, name: str, sign: float, place: Callable[..., tuple[Any, Any, Any]]
) -> SimpleNamespace:
    """Arrays over output steps and slices, if the beam has slices at all of those steps."""
    if not result.has_table(f"slices_{name}"):
        return SimpleNamespace()
    table, count = result.table(f"slices_{name}"), len(result.outputs)
    if len(np.unique(table["s_um"])) != count:
        return SimpleNamespace()

    def column(heading: str, unit: str = "m") -> Any:
        return np.array(table[heading].to(unit)).reshape(count, -1)

    x, y, z = place(column("x_um"), column("y_um"), column("xi_um"), column("s_um"))
    return SimpleNamespace(
        x=x,
        y=y,
        z=z,
        charge=sign * column("charge_pC", "C"),
        energy=column("energy_MeV", "eV"),
        energy_spread=column("energy_MeV", "eV") * column("energy_spread", ""),
        rel_energy_spread=column("energy_spread", ""),
        beam_size_x=column("sigma_x_um"),
        beam_size_y=column("sigma_y_um"),
        emit_nx=column("emittance_x_um"),
        emit_ny=column("emittance_y_um"),
    )


def fill_wake(state: SimpleNamespace, result: Result, s: float, front: float, x0: float) -> None:
    """E_z and the densities in a stage's `initial` or `final`. The run's axis lies at `x0`."""
    xi, ez = result.axis_ez(s)
    state.plasma.wakefield.onaxis.zs = front + xi.to("m")[::-1]
    state.plasma.wakefield.onaxis.Ezs = np.array(ez.to("V/m")[::-1])
    if "n_e" not in result.field_names(s):
        return
    mesh = result.field("n_e", s).plane()
    x, electrons = np.asarray(mesh.x), np.array(mesh.values, np.float32)
    if mesh.cylindrical:
        x, electrons = np.r_[-x[:0:-1], x], np.r_[electrons[:0:-1], electrons]
    limits = [(x[0], x[-1]), (mesh.xi[0], mesh.xi[-1])]
    cell = np.prod(np.ptp(limits, axis=1) / electrons.shape)
    beams = np.zeros_like(electrons)
    for name in ("driver", "beam"):
        beam = result.particles(name, s)
        if len(beam) > 1 and (depth := beam.y.std()) > 0:  # of a slab through its middle
            weights = beam.weight * (np.abs(beam.y - beam.y.mean()) < depth / 2) / (cell * depth)
            beams += np.histogram2d(beam.x, beam.xi, electrons.shape, limits, weights=weights)[0]
    extent = np.array([*np.add(limits[1], front), *np.add(limits[0], x0)])
    state.plasma.density.rho, state.plasma.density.extent = electrons, extent
    state.beam.density.rho, state.beam.density.extent = beams, extent
