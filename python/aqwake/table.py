"""Columns by name, as in the CSV files."""

from __future__ import annotations

import csv
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .quantity import Quantity

_ENDINGS = {"pC_per_um": "pC/um", "pC_per_MeV": "pC/MeV", "cm3": "cm^-3", "GVm": "GV/m"}
_ENDINGS |= {"J_per_keV": "J/keV"}
_ENDINGS |= {unit: unit for unit in ("um", "pC", "keV", "MeV", "kA", "J")}


def unit_of(column: str) -> str:
    return next((unit for end, unit in _ENDINGS.items() if f"_{column}".endswith(f"_{end}")), "")


class Table(Mapping[str, Any]):
    """Columns of equal length: each a Quantity, or an array of text."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self._columns = dict(columns)

    @classmethod
    def read(cls, path: Path) -> Table:
        """One of a run's tables. A row that the run is still writing is left out."""
        header, *rows = csv.reader(path.read_text(encoding="utf-8").split("\n")[:-1] or [""])
        values = np.array([[float(cell or "nan") for cell in row] for row in rows])
        columns = values.reshape(len(rows), len(header)).T
        return cls({name: Quantity(column, unit_of(name)) for name, column in zip(header, columns)})

    def write(self, path: str | os.PathLike[str]) -> None:
        """Saves it as CSV, with the units in the header."""
        with open(path, "w", newline="", encoding="utf-8", errors="surrogateescape") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(map(self._heading, self))
            writer.writerows(zip(*(column.tolist() for column in self.values())))

    def _heading(self, name: str) -> str:
        unit = getattr(self[name], "unit", "")
        return name if unit in ("", unit_of(name)) else f"{name} ({unit})"

    def __getitem__(self, name: str) -> Any:
        if name not in self._columns:
            raise KeyError(f"no column {name!r}; there are {', '.join(self)}")
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        rows = len(next(iter(self.values()), ()))
        return f"<Table of {rows} rows: {', '.join(map(self._heading, self))}>"
