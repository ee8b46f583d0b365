"""Beams to and from Wake-T's ParticleBunch.

Both codes use z − ct and p/mc, and move the whole beam through one plasma density at a time. Only
the origin may differ: Wake-T's lies at aqwake's ξ = `xi`.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..particles import SPEED_OF_LIGHT, Particles
from . import needs
from ._beams import Scalar, number, species

__all__ = ["from_wake_t", "to_wake_t"]


def to_wake_t(
    particles: Particles, *, xi: Scalar = 0, s: Scalar = 0, name: str | None = None
) -> Any:
    """A ParticleBunch that has come the distance `s`."""
    with needs("wake_t", "wake-t", "wake-t"):
        from wake_t import ParticleBunch

    charge, mass = species(particles, "Wake-T")
    distance = number("s", s, "m")
    return ParticleBunch(  # of copies, since it moves them in place
        w=np.array(particles.weight),
        x=np.array(particles.x),
        y=np.array(particles.y),
        xi=particles.xi - number("xi", xi, "m"),
        px=np.array(particles.ux),
        py=np.array(particles.uy),
        pz=np.array(particles.uz),
        tags=None if particles.id is None else np.array(particles.id),
        prop_distance=distance,
        t_flight=distance / SPEED_OF_LIGHT,
        name=name,
        q_species=charge,
        m_species=mass,
    )


def from_wake_t(bunch: Any, *, xi: Scalar = 0) -> Particles:
    return Particles(
        x=bunch.x,
        y=bunch.y,
        xi=bunch.xi + number("xi", xi, "m"),
        ux=bunch.px,
        uy=bunch.py,
        uz=bunch.pz,
        weight=bunch.w,
        charge=bunch.q_species,
        mass=bunch.m_species,
        id=bunch.tags,
    )
