"""A beam as arrays, on its way into or out of a run."""

from __future__ import annotations

import hashlib
import os
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .quantity import Quantity, in_unit

SPEED_OF_LIGHT = 299792458.0
ELEMENTARY_CHARGE = 1.602176634e-19
ELECTRON_MASS = 9.1093837015e-31
FILE_PATTERN = "particles_" + "[0-9a-f]" * 16 + ".csv"


class Particles:
    """Macro-particles: positions in m, momenta u = p/mc, and `weight` in real particles.

    One number stands for all particles. `charge` (C) and `mass` (kg) are those of one real
    particle, by default of the beam's `species`. `birth_s` is where trapped electrons were trapped.
    """

    def __init__(
        self,
        *,
        x: ArrayLike,
        xi: ArrayLike,
        uz: ArrayLike,
        weight: ArrayLike,
        y: ArrayLike = 0,
        ux: ArrayLike = 0,
        uy: ArrayLike = 0,
        charge: ArrayLike | None = None,
        mass: ArrayLike | None = None,
        id: ArrayLike | None = None,
        birth_s: ArrayLike | None = None,
    ) -> None:
        arrays = (x, xi, uz, weight, y, ux, uy)
        count = next((np.size(values) for values in arrays if np.ndim(values) > 0), 1)

        def column(name: str, values: ArrayLike, unit: str = "") -> Quantity:
            try:
                numbers = np.array(in_unit(values, unit))
            except (TypeError, ValueError) as error:
                raise InputError(f"Particles: {name}: {error}") from None
            if numbers.shape not in ((), (count,)):
                raise InputError(
                    f"Particles: {name} has the shape {numbers.shape}; give one number, or one "
                    f"for each of the {count} particles"
                )
            if (bad := np.flatnonzero(~np.isfinite(numbers))).size:
                raise InputError(f"Particles: {name}[{bad[0]}] is not finite; correct or remove it")
            return Quantity(np.broadcast_to(numbers, count), unit)

        self.x, self.y, self.xi = column("x", x, "m"), column("y", y, "m"), column("xi", xi, "m")
        self.ux, self.uy, self.uz = column("ux", ux), column("uy", uy), column("uz", uz)
        self.weight = column("weight", weight)
        self.charge = None if charge is None else column("charge", charge, "C")
        self.mass = None if mass is None else column("mass", mass, "kg")
        self.birth_s = None if birth_s is None else column("birth_s", birth_s, "m")
        self.id = None if id is None else column("id", id).astype(np.uint64).view(np.ndarray)
        if self.charge is not None and np.any(np.abs(self.charge) >= 200 * ELEMENTARY_CHARGE):
            raise InputError(
                "Particles: charge is that of one real particle, in C; give the number of them "
                "in a macro-particle as weight"
            )

    @property
    def gamma(self) -> Quantity:
        return Quantity(np.sqrt(1 + self.ux**2 + self.uy**2 + self.uz**2))

    @property
    def energy(self) -> Quantity:
        """γmc² in eV; of electrons, if there is no `mass`."""
        mass = ELECTRON_MASS if self.mass is None else self.mass
        return Quantity(self.gamma * mass * SPEED_OF_LIGHT**2 / ELEMENTARY_CHARGE, "eV")

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"<{len(self)} Particles>"

    def save(self, folder: Path) -> Path:
        """Writes a beam table that is named by its contents, so that it never replaces another."""
        names = ("x", "y", "xi", "ux", "uy", "uz", "weight", "charge", "mass", "id")
        columns = {name: values for name in names if (values := getattr(self, name)) is not None}
        header, rows = ",".join(columns), np.column_stack(list(columns.values()))
        digest = hashlib.sha256(header.encode() + rows.tobytes()).hexdigest()
        path = folder.absolute() / f"particles_{digest[:16]}.csv"
        if not path.exists():
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder) as scratch:
                unfinished = Path(scratch, path.name)
                # Fewer digits would change the numbers.
                np.savetxt(unfinished, rows, "%.17g", ",", header=header, comments="")
                os.replace(unfinished, path)
        return path
