"""Meshes and particles from a run's openPMD files."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .particles import SPEED_OF_LIGHT, Particles
from .quantity import Quantity

OTHER_PLANE = "_yz"
"""Ends the names of the meshes in the y–ξ plane of a 3D run."""

# By the powers of length, mass, time and current.
_UNITS = {
    (1, 1, -3, -1): "V/m",
    (2, 1, -3, -1): "V",
    (0, 1, -2, -1): "T",
    (-3, 0, 1, 1): "C/m^3",
    (-3, 0, 0, 0): "m^-3",
    (0, 0, 0, 0): "",
}


@dataclass(frozen=True)
class Mesh:
    """`values[i, n]` lies at `x[i]` and `xi[n]`, both rising. In a cylinder x is the radius.

    In the y–ξ plane of a 3D run, `axis` is "y" and `x` holds y. A volume has `values[i, j, n]`,
    which lies at `x[i]`, `y[j]` and `xi[n]`.
    """

    values: Quantity
    x: Quantity
    xi: Quantity
    cylindrical: bool
    y: Quantity | None = None
    axis: str = "x"

    def plane(self, axis: str = "x") -> Mesh:
        """A volume's cut along `axis` through its middle. Any other mesh is its own plane."""
        if self.y is None:
            return self
        along_x = axis == "x"
        cut = self.values[:, len(self.y) // 2] if along_x else self.values[len(self.x) // 2]
        across = self.x if along_x else self.y
        return Mesh(Quantity(cut, self.values.unit), across, self.xi, False, axis=axis)


def field_names(path: Path) -> list[str]:
    with h5py.File(path) as file:
        return list(_meshes(_iteration(file)))


def read_mesh(path: Path, name: str) -> Mesh:
    with h5py.File(path) as file:
        iteration = _iteration(file)
        meshes = _meshes(iteration)
        if name not in meshes:
            raise InputError(
                f"{path}: no field {name!r}; it has {', '.join(meshes) or 'none'}. "
                "output.fields chooses them"
            )
        record, component = meshes[name]
        labels = [label.decode() for label in record.attrs["axisLabels"]]
        values = _read(component)
        values = values.reshape(values.shape[-len(labels) :])
        unit = _UNITS[tuple(record.attrs["unitDimension"][:4])]
        offset, spacing = record.attrs["gridGlobalOffset"], record.attrs["gridSpacing"]
        scale = record.attrs["gridUnitSI"]
        x, *across, z = (
            (offset[axis] + spacing[axis] * np.arange(values.shape[axis])) * scale
            for axis in range(values.ndim)
        )
        return Mesh(
            Quantity(values, unit),
            Quantity(x, "m"),
            Quantity(z - _position(iteration), "m"),
            cylindrical=bool(record.attrs["geometry"] == b"thetaMode"),
            y=Quantity(across[0], "m") if across else None,
            axis="y" if labels[0] == "y" else "x",
        )


def read_particles(path: Path, beam: str) -> Particles:
    with h5py.File(path) as file:
        iteration = _iteration(file)
        beams = iteration.get("particles", {})
        if beam not in beams:
            raise InputError(
                f"{path}: no beam {beam!r}; it has {', '.join(beams) or 'none'}. "
                "output.particles writes them"
            )
        species = beams[beam]
        mass = _read(species["mass"])
        origin = {"x": 0, "y": 0, "z": _position(iteration)}
        x, y, xi = (
            _read(species["position"][axis]) + (_read(species["positionOffset"][axis]) - shift)
            for axis, shift in origin.items()
        )
        ux, uy, uz = (_read(species["momentum"][axis]) / (mass * SPEED_OF_LIGHT) for axis in "xyz")
        others = {
            name: _read(species[name]) for name in ("charge", "id", "birth_s") if name in species
        }
        weight = _read(species["weighting"])
        return Particles(x=x, y=y, xi=xi, ux=ux, uy=uy, uz=uz, weight=weight, mass=mass, **others)


def _iteration(file: h5py.File) -> h5py.Group:
    return next(iter(file["data"].values()))


def _position(iteration: h5py.Group) -> float:
    return SPEED_OF_LIGHT * float(iteration.attrs["time"] * iteration.attrs["timeUnitSI"])


def _meshes(iteration: h5py.Group) -> dict[str, tuple[h5py.HLObject, h5py.HLObject]]:
    """The record and the component for each name, such as "rho", "Ez" or "Ez_yz"."""
    meshes: dict[str, tuple[h5py.HLObject, h5py.HLObject]] = {}
    for name, record in iteration.get("meshes", {}).items():
        components = {"": record} if "unitSI" in record.attrs else record
        stem = name.removesuffix(OTHER_PLANE)
        meshes |= {
            stem + axis + name[len(stem) :]: (record, part) for axis, part in components.items()
        }
    return meshes


def _read(component: h5py.HLObject) -> NDArray[np.float64]:
    if isinstance(component, h5py.Dataset):
        values = component[()]
    else:
        values = np.full(component.attrs["shape"].astype(int), component.attrs["value"])
    return np.asarray(values, float) * float(component.attrs["unitSI"])
