"""PICMI's species at rest as a deck's plasma, its ions and its gas."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..particles import ELECTRON_MASS, ELEMENTARY_CHARGE, SPEED_OF_LIGHT
from ._formula import Formula
from ._reading import Draft, expect, kind, refuse, text

TARGETS = ("UniformDistribution", "AnalyticDistribution")
_PROTON_MASS = 1.67262192369e-27


@dataclass
class Target:
    """One distribution of a species at rest, with its layout."""

    species: Any
    distribution: Any
    layout: Any

    @property
    def scale(self) -> float:
        return 1 if self.species.density_scale is None else self.species.density_scale

    @property
    def charge(self) -> float:
        """Of one particle, in e."""
        if self.species.charge is not None:
            return round(self.species.charge / ELEMENTARY_CHARGE, 5)
        known = {"electron": -1, "positron": 1, "proton": 1}
        return known.get(self.species.particle_type, self.species.charge_state or 0)


def add_plasma(draft: Draft, targets: list[Target], ionised: list[Any], end: float) -> None:
    """`ionised` are the species that fields ionise, and `end` is the run's last s."""
    for target in targets:
        used = "density density_expression user_defined_kw lower_bound upper_bound rms_velocity"
        if any(target.distribution.directed_velocity):
            reason = "a plasma is at rest; give a beam as a GaussianBunchDistribution or a list"
            refuse(target.distribution, "directed_velocity", reason)
        if target.distribution.fill_in is False:
            refuse(target.distribution, "fill_in", "the window always meets new plasma; give True")
        draft.take(target.distribution, f"{used} fill_in")
    gases = [target for target in targets if target.species in ionised]
    electrons = [t for t in targets if t not in gases and t.charge < 0]
    ions = [t for t in targets if t not in gases and t.charge >= 0]
    for group, what in ((electrons, "electrons"), (ions, "ions")):
        if len(group) > 1:
            refuse(group[1].species, "", f"the plasma has one species of {what}; join the two")
    if electrons:
        _add_electrons(draft, electrons[0], end)
    if ions:
        _add_ions(draft, ions[0], electrons, end)
    for gas in gases:
        _add_gas(draft, gas, end)
    if gases and not electrons:
        draft.keys["plasma.particles_per_cell"] = _per_cell(draft, gases[0].layout)


def _add_electrons(draft: Draft, target: Target, end: float) -> None:
    mass = target.species.mass or (target.species.particle_type == "electron") * ELECTRON_MASS
    if target.charge != -1 or not math.isclose(mass, ELECTRON_MASS, rel_tol=1e-5):
        refuse(target.species, "particle_type", "a plasma's negative particles are electrons")
    draft.keys["plasma"] = _density(draft, target.distribution, target.scale, end)
    draft.keys["plasma.particles_per_cell"] = _per_cell(draft, target.layout)
    draft.keys["plasma.temperature"] = _temperature(target, ELECTRON_MASS)


def _add_ions(draft: Draft, target: Target, electrons: list[Target], end: float) -> None:
    species = target.species
    if target.charge == 0:
        reason = "neutral atoms need a FieldIonization; ions need a charge of 1 or more"
        refuse(species, "charge_state", reason)
    if not electrons or not _neutralises(draft, target, electrons[0], end):
        reason = "the plasma is neutral; give ions the electrons' distribution, with a "
        refuse(species, "initial_distribution", reason + "density_scale of 1/charge_state")
    known = {"proton": _PROTON_MASS, "positron": ELECTRON_MASS}
    mass = species.mass or known.get(species.particle_type)
    if not mass and not species.particle_type:
        refuse(species, "mass", "give it, or a particle_type")
    draft.keys |= {
        "plasma.ions": "mobile",
        "plasma.ion_mass": text(mass, "kg") if mass else species.particle_type,
        "plasma.ion_charge": int(target.charge) if target.charge % 1 == 0 else target.charge,
        "plasma.ion_particles_per_cell": _per_cell(draft, target.layout),
        "plasma.ion_temperature": _temperature(target, mass),
    }


def _neutralises(draft: Draft, ions: Target, electrons: Target, end: float) -> bool:
    def shape_and_peak(target: Target) -> tuple[Any, float]:
        peak = getattr(target.distribution, "density", 1) or 1
        return _density(draft, target.distribution, 1 / peak, end), peak * target.scale

    (shape, peak), (other_shape, other_peak) = map(shape_and_peak, (ions, electrons))
    return shape == other_shape and math.isclose(ions.charge * peak, other_peak, rel_tol=1e-6)


def _add_gas(draft: Draft, target: Target, end: float) -> None:
    species = target.species
    if any(target.distribution.rms_velocity):
        refuse(target.distribution, "rms_velocity", "a gas is cold; leave it out")
    density = _density(draft, target.distribution, target.scale, end)
    if "plasma.gas" in draft.keys or set(density) != {"density"}:
        refuse(species, "", "aqwake takes one gas, with a UniformDistribution that fills the grid")
    draft.keys |= {
        "plasma.gas": species.particle_type,
        "plasma.gas_density": density["density"],
        "plasma.gas_level": int(target.charge),
    }


def _density(draft: Draft, distribution: Any, scale: float, end: float) -> dict[str, Any]:
    """The key `density` or `density_formula`."""
    uniform = kind(distribution) == "UniformDistribution"
    first, last = distribution.lower_bound[2], distribution.upper_bound[2]
    conditions = _conditions_across(draft, distribution)
    if uniform and not conditions:
        density = f"{scale * distribution.density:.15g} m^-3"
        points = [] if first is None else [[text(first, "m"), n] for n in ("0 m^-3", density)]
        points += [] if last is None else [[text(last, "m"), n] for n in (density, "0 m^-3")]
        return {"density": points or density}
    if uniform:
        formula = f"{scale * distribution.density:.15g}"
    else:
        across = {"cylindrical": ("r", "0"), "planar": ("x", "0"), "3d": "xy"}[draft.geometry]
        expression = Formula(distribution, "density_expression")
        formula = f"{scale!r} * " + expression.text({"x": across[0], "y": across[1], "z": "s"})
        if draft.geometry == "cylindrical" and not expression.is_round(
            draft.half_widths[0], (draft.front, end)
        ):
            refuse(distribution, "density_expression", "depends on the angle; use a 3D grid")
    conditions += [f"s {sign} ({z!r})" for sign, z in ((">=", first), ("<", last)) if z is not None]
    return {
        "density_formula": f"{' && '.join(conditions)} ? {formula} : 0" if conditions else formula
    }


def _conditions_across(draft: Draft, distribution: Any) -> list[str]:
    """For the bounds that lie inside the grid."""
    lower, upper = distribution.lower_bound, distribution.upper_bound
    if draft.geometry == "cylindrical":  # those in x are of the radius
        axes = [("r", lower[0] if (lower[0] or 0) > 0 else None, upper[0])]
        radius = min(draft.half_widths[0], math.inf if upper[0] is None else upper[0])
        if upper[1] is not None and upper[1] < radius * (1 - 1e-9):
            refuse(distribution, "upper_bound", "a cylinder is as wide in y as in x; use a 3D grid")
    else:
        axes = list(zip("xy", lower, upper))
    return [
        f"{axis} {sign} ({bound!r})"
        for (axis, low, high), wall in zip(axes, draft.half_widths)
        for sign, bound, side in ((">=", low, -1), ("<", high, 1))
        if bound is not None and side * bound < wall * (1 - 1e-9)
    ]


def _temperature(target: Target, mass: float | None) -> str | None:
    speeds = target.distribution.rms_velocity
    if not any(speeds):
        return None
    if not np.allclose(speeds, speeds[0]) or speeds[0] > 0.3 * SPEED_OF_LIGHT:
        refuse(target.distribution, "rms_velocity", "give three equal speeds, well below c")
    if not mass:
        refuse(target.species, "mass", "give it, to turn rms_velocity into a temperature")
    return text(mass * speeds[0] ** 2 / ELEMENTARY_CHARGE, "eV")


def _per_cell(draft: Draft, layout: Any) -> int | None:
    """A jet crosses every layer, so the count along z has no meaning."""
    if layout is None:
        return None
    gridded = expect(layout, "GriddedLayout", "PseudoRandomLayout") == "GriddedLayout"
    draft.take(layout, "n_macroparticles_per_cell grid", numerical="seed")
    count = layout.n_macroparticles_per_cell
    if gridded:
        count = math.prod(count[:-1] or count)
    if draft.geometry == "3d" and math.isqrt(count) ** 2 != count:
        reason = f"gives {count} in a cell of x and y; in 3D that must be 1, 4, 9 or another square"
        refuse(layout, "n_macroparticles_per_cell", reason)
    return int(count)
