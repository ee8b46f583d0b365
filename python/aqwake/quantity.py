"""Arrays that know their unit."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

_PREFIXES = {"f": -15, "p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "c": -2, "": 0}
_PREFIXES |= {"k": 3, "M": 6, "G": 9, "T": 12}
# Each unit's base unit, and the power of ten between them.
_UNITS = {
    prefix + base: (base, -3 * power if base == "m^-3" else power)
    for base in ("m", "m^-3", "V", "V/m", "T", "C", "C/m^3", "A", "J", "eV", "s", "rad")
    for prefix, power in _PREFIXES.items()
} | {"": ("", 0), "%": ("", -2)}


class Quantity(NDArray[np.float64]):
    """A read-only array with a `unit`, written as in a deck.

    Slices keep the unit. Arithmetic and NumPy's functions return plain arrays, so a label is never
    out of date.
    """

    unit: str

    def __new__(cls, values: ArrayLike, unit: str = "") -> Quantity:
        array = np.asarray(values, dtype=float).view(cls)
        array.unit = unit
        array.flags.writeable = False
        return array

    def to(self, unit: str) -> Quantity:
        """The same values with another prefix, as in `xi.to("um")`."""
        if unit == self.unit:
            return self
        base, power = _UNITS.get(self.unit, (None, 0))
        new_base, new_power = _UNITS.get(unit, (None, 0))
        if base is None or base != new_base:
            choices = [name for name, (other, _) in _UNITS.items() if other == base] or [self.unit]
            raise InputError(f"cannot convert {self.unit!r} to {unit!r}; use one of {choices}")
        # Only positive powers of ten are exact.
        factor = 10.0 ** abs(power - new_power)
        return Quantity(self * factor if power > new_power else self / factor, unit)

    def __array_finalize__(self, source: Any) -> None:
        self.unit = getattr(source, "unit", "")

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        return getattr(ufunc, method)(*_plain(inputs), **_plain(options))

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        return super().__array_function__(function, (np.ndarray,), _plain(inputs), _plain(options))

    def __reduce__(self) -> tuple[Any, ...]:
        return Quantity, (np.asarray(self), self.unit)

    def __repr__(self) -> str:
        return f"Quantity({np.array2string(np.asarray(self), separator=', ')}, {self.unit!r})"


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    return np.asarray(value) if isinstance(value, Quantity) else value


def parse(value: object) -> Quantity | None:
    """A number, or text such as "135 um"; None for anything else."""
    if isinstance(value, Quantity):
        return value if value.ndim == 0 else None
    if isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool):
        return Quantity(value)
    number = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,*_].*?)?\s*"
    match = re.fullmatch(number, value) if isinstance(value, str) else None
    return Quantity(float(match[1]), match[2] or "") if match else None


def in_unit(values: ArrayLike, unit: str) -> Quantity:
    """Plain numbers are taken to be in that unit already."""
    if isinstance(values, Quantity) and values.unit:
        return values.to(unit)
    return Quantity(values, unit)
