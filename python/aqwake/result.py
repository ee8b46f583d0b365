"""A run's folder, read as arrays with units."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from . import openpmd
from .errors import InputError
from .particles import Particles
from .quantity import Quantity, in_unit, parse
from .table import Table

Position: TypeAlias = "float | str | Quantity | None"


class Result:
    """The outputs in `folder`, read when they are asked for.

    `s` chooses an output step: metres, or text such as "135 um". By default it is the last.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).absolute()
        if not (self.folder / "steps.csv").is_file():
            raise InputError(f"{folder}: holds no steps.csv; give the output folder of a run")

    def __repr__(self) -> str:
        return f"Result({str(self.folder)!r})"

    @property
    def summary(self) -> dict[str, Any]:
        """summary.json; empty while the run is under way, or if it was killed."""
        path = self.folder / "summary.json"
        return json.loads(path.read_bytes()) if path.exists() else {}

    @property
    def status(self) -> str:
        """One of done, stopped, failed and unfinished."""
        return self.summary.get("status", "unfinished")

    @property
    def trust(self) -> str:
        """One of ok, doubtful and failed; unknown if the run is unfinished or of version 0.1.0."""
        return self.summary.get("trust", "unknown")

    @property
    def doubts(self) -> list[dict[str, Any]]:
        """Each has a cause, a message, ranges of s and ξ in µm, and the beams that it touches."""
        return self.summary.get("doubts", [])

    @property
    def warnings(self) -> list[str]:
        return self.summary.get("warnings", [])

    @property
    def beams(self) -> list[str]:
        return self._names("beam_")

    @property
    def lasers(self) -> list[str]:
        return self._names("laser_")

    def has_table(self, name: str) -> bool:
        return (self.folder / f"{name}.csv").is_file()

    def table(self, name: str) -> Table:
        """A CSV file by its name without the ending, such as "steps" or "beam_witness"."""
        if not self.has_table(name):
            raise InputError(f"{self.folder}: no table {name!r}; it has {', '.join(self._names())}")
        table = Table.read(self.folder / f"{name}.csv")
        if name == "axis_ez":
            return Table(
                {k: Quantity(column, column.unit or "GV/m") for k, column in table.items()}
            )
        return table

    @property
    def outputs(self) -> Quantity:
        """The positions s of the output steps, in m."""
        path = self.folder / "axis_ez.csv"
        if not path.exists():
            return Quantity([], "m")
        with open(path, encoding="utf-8") as file:
            names = file.readline().strip().split(",")[1:]
        return Quantity([float(name[1:]) for name in names], "um").to("m")

    def axis_ez(self, s: Position = None) -> tuple[Quantity, Quantity]:
        """ξ in µm, falling from 0, and E_z on the axis in GV/m."""
        output = self.output_index(s)
        xi, *fields = self.table("axis_ez").values()
        return xi, fields[output]

    def radiation(self, beam: str) -> tuple[Quantity, Quantity]:
        """Photon energies in keV, and the energy that the beam has radiated at each in J/keV."""
        if not self.has_table(f"radiation_{beam}"):
            raise InputError(
                f"{self.folder}: no radiation of {beam!r}; it has that of "
                f"{', '.join(self._names('radiation_')) or 'no beam'}. "
                "beam.NAME.radiation = true records it"
            )
        table = self.table(f"radiation_{beam}")
        return table["photon_keV"], table["energy_J_per_keV"]

    def field_names(self, s: Position = None) -> list[str]:
        return openpmd.field_names(self._snapshot(s))

    def field(self, name: str, s: Position = None) -> openpmd.Mesh:
        """A mesh in SI. Components are named as in "Ez", "Er" and "By"."""
        return openpmd.read_mesh(self._snapshot(s), name)

    def particles(self, beam: str, s: Position = None) -> Particles:
        """By default at the last output step that holds the beam, which may have an `end`."""
        position = self.last_output_with(beam) if s is None else s
        return openpmd.read_particles(self._snapshot(position), beam)

    def last_output_with(self, beam: str) -> float:
        """The s in m of the last output step up to the end of the beam's table."""
        outputs = self.outputs[: self.output_index() + 1]
        if self.has_table(f"beam_{beam}"):
            end = self.table(f"beam_{beam}")["s_um"].to("m").max(initial=-np.inf)
            if (within := outputs[outputs <= end + 1e-6 * abs(end)]).size:
                outputs = within
        return float(outputs[-1])

    def output_index(self, s: Position = None) -> int:
        """The place of `s` in `outputs`."""
        outputs = self.outputs
        if outputs.size == 0:
            raise InputError(f"{self.folder}: the run has not reached an output step; resume it")
        if s is None:
            return outputs.size - 1
        if (position := parse(s)) is None:
            raise InputError(f's: {s!r} is not a position; give metres, or text such as "135 um"')
        metres = float(in_unit(position, "m"))
        index = int(np.argmin(np.abs(outputs - metres)))
        if not np.isclose(outputs[index], metres, rtol=1e-6, atol=1e-12):
            raise InputError(
                f"{self.folder}: no output at s = {metres:g} m; the nearest is at "
                f"{outputs[index]:.9g} m. output.at and output.every choose them"
            )
        return index

    def _snapshot(self, s: Position) -> Path:
        position = self.outputs[self.output_index(s)]
        step = np.argmin(np.abs(self.table("steps")["s_um"].to("m") - position))
        path = self.folder / "openpmd" / f"data_{step:06}.h5"
        if not path.exists():
            raise InputError(f"{path}: was not written; see output.fields and output.particles")
        return path

    def _names(self, prefix: str = "") -> list[str]:
        return sorted(path.stem[len(prefix) :] for path in self.folder.glob(f"{prefix}*.csv"))
