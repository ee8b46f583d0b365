"""What the conversions of beams share."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from ..errors import InputError
from ..particles import ELECTRON_MASS, ELEMENTARY_CHARGE, Particles
from ..quantity import Quantity, in_unit, parse

Scalar: TypeAlias = "float | str | Quantity"


def number(name: str, value: Scalar, unit: str) -> float:
    quantity = parse(value)
    if quantity is None or not np.isfinite(quantity):
        raise InputError(f'{name}: {value!r} is no quantity; give {unit}, or text as in "2 {unit}"')
    try:
        return float(in_unit(quantity, unit))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def species(particles: Particles, code: str) -> tuple[float, float]:
    """The charge and mass that all share; those of electrons if they have none."""
    values = []
    for name, default in (("charge", -ELEMENTARY_CHARGE), ("mass", ELECTRON_MASS)):
        column = getattr(particles, name)
        if column is None or column.size == 0:
            values.append(default)
        elif np.allclose(column, column[0], rtol=1e-9, atol=0):
            values.append(float(column[0]))
        else:
            raise InputError(
                f"the particles differ in {name}, and a beam of {code} has one kind; "
                "convert each kind on its own"
            )
    return values[0], values[1]
