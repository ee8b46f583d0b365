"""PICMI's bunches and lasers as a deck's beams and lasers.

PICMI gives them at t = 0, and a deck as they cross a plane. They get there as in vacuum.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..particles import ELEMENTARY_CHARGE, SPEED_OF_LIGHT, Particles
from ._reading import Draft, expect, refuse, text

BUNCHES = ("GaussianBunchDistribution", "ParticleListDistribution", "FromFileDistribution")
_SPECIES = ("electron", "positron", "proton")


def add_beam(draft: Draft, species: Any, bunch: Any, layout: Any, plane: float | None) -> None:
    """`plane` is the z of its injection plane, if it has one."""
    start = draft.front if plane is None else max(plane, draft.front)
    scale = 1 if species.density_scale is None else species.density_scale
    keys, charge = _particle(species)
    match expect(bunch, *BUNCHES):
        case "GaussianBunchDistribution":
            keys |= _gaussian(draft, bunch, start) | _layout(draft, layout)
            keys["charge"] = text(scale * bunch.n_physical_particles * charge, "C")
        case "ParticleListDistribution":
            keys["file"] = _list(draft, bunch, start, scale)
        case _:
            draft.take(bunch, "file_path")
            if scale != 1:
                refuse(species, "density_scale", "aqwake cannot scale a file by a factor")
            keys |= {"file": bunch.file_path, "xi_shift": text(-draft.front, "m")}
    if start > draft.front:
        keys["start"] = text(start, "m")
    if species.method == "LLRK4":
        keys["radiation_reaction"] = True
    draft.table("beam", species.name or species.particle_type or "beam", keys)


def _particle(species: Any) -> tuple[dict[str, Any], float]:
    """The keys that say what the particles are, and the magnitude of their charge."""
    keys, charge = {}, species.charge
    if charge is None and species.charge_state is not None:
        charge = species.charge_state * ELEMENTARY_CHARGE
    if species.particle_type in _SPECIES:
        keys["species"] = species.particle_type
    elif charge is None or (species.mass is None and species.particle_type is None):
        choices = ", ".join(_SPECIES)
        refuse(species, "particle_type", f"give one of {choices}; or give charge and mass")
    elif species.mass is None:
        keys["particle_mass"] = species.particle_type  # an element
    if species.mass is not None:
        keys["particle_mass"] = text(species.mass, "kg")
    if charge is not None:
        keys["particle_charge"] = text(charge, "C")
    return keys, ELEMENTARY_CHARGE if charge is None else abs(charge)


def _gaussian(draft: Draft, bunch: Any, start: float) -> dict[str, Any]:
    draft.take(
        bunch,
        "n_physical_particles rms_bunch_size rms_velocity centroid_position centroid_velocity "
        "velocity_divergence",
    )
    sizes, centre = bunch.rms_bunch_size, bunch.centroid_position
    u, spreads, rates = (
        np.divide(velocity, SPEED_OF_LIGHT)
        for velocity in (bunch.centroid_velocity, bunch.rms_velocity, bunch.velocity_divergence)
    )
    if u[2] <= 0:
        refuse(bunch, "centroid_velocity", "a beam must move along +z; give γv in m/s")
    gamma, drift = math.sqrt(1 + u @ u), start - centre[2]
    keys: dict[str, Any] = {
        "gamma": gamma,
        "energy_spread": u[2] * spreads[2] / gamma**2,
        "chirp": text(u[2] * rates[2] / gamma**2, "/m"),
        "sigma_xi": text(sizes[2], "m"),
        "xi": text(centre[2] - draft.front, "m"),
    }
    at_waist = not rates[:2].any()
    if at_waist:
        keys["focus"] = text(centre[2], "m")
    for i, axis in enumerate("xy"):
        size, emittance = sizes[i], sizes[i] * spreads[i]
        if not at_waist:
            if emittance == 0:
                refuse(bunch, "velocity_divergence", "needs an rms_velocity in x and y beside it")
            way, growth = drift / u[2], 1 + rates[i] * drift / u[2]
            correlation = size**2 * rates[i] * growth + way * spreads[i] ** 2  # ⟨x u_x⟩
            keys[f"alpha_{axis}"] = -correlation / emittance
            size = math.hypot(size * growth, way * spreads[i])
        keys[f"sigma_{axis}"] = text(size, "m")
        keys["emittance" if axis == "x" else "emittance_y"] = text(emittance, "m")
        keys[axis] = text(centre[i] + drift * u[i] / u[2], "m")
        keys[f"angle_{axis}"] = text(u[i] / u[2], "rad")
    return keys


def _layout(draft: Draft, layout: Any) -> dict[str, Any]:
    if layout is None:
        return {}
    expect(layout, "PseudoRandomLayout")
    draft.take(layout, "n_macroparticles seed grid")
    return {"particles": layout.n_macroparticles, "seed": layout.seed}


def _list(draft: Draft, bunch: Any, start: float, scale: float) -> Particles:
    draft.take(bunch, "x y z ux uy uz weight")
    ux, uy, uz = (np.divide(u, SPEED_OF_LIGHT) for u in (bunch.ux, bunch.uy, bunch.uz))
    if np.any(uz <= 0):
        refuse(bunch, "uz", "a beam must move along +z; give γv in m/s")
    way = np.subtract(start, bunch.z) / uz
    ct = way * np.sqrt(1 + ux**2 + uy**2 + uz**2)
    return Particles(
        x=bunch.x + way * ux,
        y=bunch.y + way * uy,
        xi=start - draft.front - ct,
        ux=ux,
        uy=uy,
        uz=uz,
        weight=np.broadcast_to(np.multiply(scale, bunch.weight), uz.shape),
    )


def add_laser(draft: Draft, laser: Any, injection: Any) -> None:
    expect(laser, "GaussianLaser")
    draft.take(
        laser,
        "wavelength waist duration propagation_direction polarization_direction focal_position "
        "centroid_position a0 E0 name",
        numerical="phi0 fill_in",
    )
    if injection is not None:  # the pulse is whole from the start, wherever the antenna is
        expect(injection, "LaserAntenna")
    if not along(laser.propagation_direction, 2) or laser.propagation_direction[2] < 0:
        refuse(laser, "propagation_direction", "a laser must move along +z; give [0, 0, 1]")
    axes = [axis for i, axis in enumerate("xy") if along(laser.polarization_direction, i)]
    if not axes:
        refuse(laser, "polarization_direction", "give [1, 0, 0] or [0, 1, 0]")
    *across, z = laser.centroid_position
    if not np.allclose(across, laser.focal_position[:2], rtol=0, atol=1e-6 * laser.waist):
        refuse(laser, "focal_position", "give it the x and y of centroid_position")
    keys = {
        "model": "envelope",
        "wavelength": text(laser.wavelength, "m"),
        "waist": text(laser.waist, "m"),
        "length": text(SPEED_OF_LIGHT * laser.duration, "m"),
        "a0": laser.a0,
        "polarisation": axes[0],
        "focus": text(laser.focal_position[2], "m"),
        "xi": text(z - draft.front, "m"),
    }
    keys |= {axis: text(offset, "m") for axis, offset in zip("xy", across) if offset}
    draft.table("laser", laser.name or "pulse", keys)


def along(vector: list[float], axis: int) -> bool:
    """Whether it is parallel to that axis, either way."""
    return len(vector) == 3 and math.hypot(*np.delete(vector, axis)) < 1e-9 * abs(vector[axis])
