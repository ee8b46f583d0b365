"""Beams to and from Ocelot's ParticleArray.

Both codes describe a beam as it crosses one plane. Ocelot's τ is c times the delay behind a
reference particle, so it grows towards the tail: τ = xi − ξ, with that particle at `xi`.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import InputError
from ..particles import ELECTRON_MASS, ELEMENTARY_CHARGE, SPEED_OF_LIGHT, Particles
from . import needs
from ._beams import Scalar, number, species

__all__ = ["from_ocelot", "to_ocelot"]

_REST_EV = ELECTRON_MASS * SPEED_OF_LIGHT**2 / ELEMENTARY_CHARGE


def to_ocelot(
    particles: Particles, *, xi: Scalar = 0, energy: Scalar | None = None, s: Scalar = 0
) -> Any:
    """A ParticleArray at `s`. Its reference has the total `energy` in eV, by default the mean."""
    with needs("ocelot", "ocelot", "ocelot-collab"):
        from ocelot import ParticleArray

    charge, mass = species(particles, "Ocelot")
    if not np.allclose([abs(charge) / ELEMENTARY_CHARGE, mass / ELECTRON_MASS], 1, rtol=1e-5):
        raise InputError(
            f"Ocelot tracks electrons or positrons, and these have {charge:g} C and {mass:g} kg"
        )
    if backward := np.count_nonzero(particles.uz <= 0):
        raise InputError(f"{backward} particles have uz <= 0, unlike any in Ocelot; remove them")
    if energy is not None:
        gamma = number("energy", energy, "eV") / _REST_EV
    elif particles.weight.sum() > 0:
        gamma = float(np.average(particles.gamma, weights=particles.weight))
    else:
        raise InputError("energy: a beam without charge has no mean energy; give one")
    if not gamma > 1:
        raise InputError(f'energy: {energy!r} is below mc²; give eV, or text such as "1 GeV"')
    u = np.sqrt(gamma**2 - 1)

    array = ParticleArray(n=len(particles))
    array.E, array.s = gamma * _REST_EV / 1e9, number("s", s, "m")
    array.rparticles[:4] = particles.x, particles.ux / u, particles.y, particles.uy / u
    array.rparticles[4:] = number("xi", xi, "m") - particles.xi, (particles.gamma - gamma) / u
    array.q_array[:] = particles.weight * ELEMENTARY_CHARGE
    return array


def from_ocelot(array: Any, *, xi: Scalar = 0) -> Particles:
    """Ocelot keeps no sign of charge, so these particles are of the deck's `species`."""
    reference = array.E * 1e9 / _REST_EV
    if not reference > 1:
        raise InputError(f"ParticleArray: E = {array.E:g} is below mc²; set it in GeV")
    u = np.sqrt(reference**2 - 1)
    x, px, y, py, tau, delta = array.rparticles
    gamma = reference + delta * u
    uz_squared = gamma**2 - 1 - (px * u) ** 2 - (py * u) ** 2
    if (bad := np.flatnonzero(~((gamma > 1) & (uz_squared > 0)))).size:
        raise InputError(
            f"ParticleArray: {bad.size} particles, first number {bad[0]}, have no forward "
            "momentum; remove them with its delete_particles"
        )
    return Particles(
        x=x,
        y=y,
        xi=number("xi", xi, "m") - tau,
        ux=px * u,
        uy=py * u,
        uz=np.sqrt(uz_squared),
        weight=np.abs(array.q_array) / ELEMENTARY_CHARGE,
    )
