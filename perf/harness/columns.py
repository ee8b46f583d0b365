"""Columns of CSV tables, and the distance between two curves."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Columns = dict[str, Array]
Curve = tuple[ArrayLike, ArrayLike]


def read_columns(text: str) -> Columns:
    header, *rows = (line for line in text.splitlines() if line and not line.startswith("#"))
    values = np.array([[float(cell or "nan") for cell in row.split(",")] for row in rows])
    return dict(zip(header.split(","), values.T))


def axis_field(columns: Columns, s_um: float) -> Curve:
    return columns["xi_um"], columns[f"s{s_um:g}"]


def error_before_spike(found: Curve, reference: Curve, margin_um: float = 5) -> float:
    """Relative L2 error of E_z(xi) ahead of the bubble's closure, on which no code converges."""
    xi, ez = (np.asarray(values, dtype=float) for values in reference)
    ahead = xi > xi[np.argmin(ez)] + margin_um
    found_xi, found_ez = (np.asarray(values, dtype=float) for values in found)
    order = np.argsort(found_xi)
    difference = np.interp(xi[ahead], found_xi[order], found_ez[order]) - ez[ahead]
    return float(np.linalg.norm(difference) / np.linalg.norm(ez[ahead]))
