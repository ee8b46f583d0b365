"""Compares the output folders of two runs. It needs only NumPy and h5py, as the GPU kit does."""

import csv
from pathlib import Path

import h5py
import numpy as np

SINGLE_PRECISION = 2.4e-7  # two units in the last place of a mesh's largest value
# A column's change is relative to its largest value, but some hold only round-off, as a centred
# beam's centroid does. These are the least scales, by the end of the column's name.
LEAST_SCALES = {"x_um": 1, "y_um": 1, "_J": 1e-9, "": 1e-3}


def read_csv(path: Path) -> dict[str, np.ndarray]:
    """Columns by name. Lines that start with # are skipped."""
    with open(path, newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(line for line in file if not line.startswith("#"))
    values = np.array([[float(cell or "nan") for cell in row] for row in rows])
    return dict(zip(header, values.reshape(len(rows), len(header)).T))


def read_component(item: h5py.Dataset | h5py.Group) -> np.ndarray:
    stored = (
        item[()]
        if isinstance(item, h5py.Dataset)
        else np.full(item.attrs["shape"].astype(int), item.attrs["value"])
    )
    return stored.astype(float) * item.attrs["unitSI"]


def components(path):
    """Every mesh and particle component of an openPMD file, in SI. Particles are in id's order."""
    found = {}

    def visit(name, item):
        if "unitSI" in item.attrs and "particlePatches" not in name:
            found[name] = read_component(item)
            if "/particles/" in name:
                ids = file["/".join(name.split("/")[:4])]["id"][()]
                found[name] = found[name][np.argsort(ids, kind="stable")]
        for key in ("gridSpacing", "gridGlobalOffset", "time"):
            if key in item.attrs:
                found[f"{name}@{key}"] = np.atleast_1d(item.attrs[key])

    with h5py.File(path) as file:
        file.visititems(visit)
    return found


def largest(values):
    return np.abs(values).max(initial=0)


def change(old, new, scale):
    return largest(new - old) / scale if new is not None and new.shape == old.shape else np.inf


def differences(expected: Path, found: Path):
    """The name and relative change of each expected column and component; infinite if missing.

    The names of meshes and probes, which may pass through single precision, end with "(mesh)".
    """
    for path in sorted(expected.glob("*.csv")):
        old, new = read_csv(path), read_csv(found / path.name)
        for column, values in old.items():
            scale = largest(values)
            if column.endswith("_J"):  # the budget's terms are differences of one another
                scale = max(largest(old[c]) for c in old if c.endswith("_J"))
            least = next(size for end, size in LEAST_SCALES.items() if column.endswith(end))
            kind = " (mesh)" if path.name == "probes.csv" else ""
            yield f"{path.name}: {column}{kind}", change(values, new.get(column), max(scale, least))

    for path in sorted(expected.glob("openpmd/*.h5")):
        old, new = components(path), components(found / "openpmd" / path.name)
        for key, values in old.items():
            record, _, axis = key.rpartition("/")
            vector = [old[k] for k in old if len(axis) == 1 and k[:-1] == record + "/"]
            scale = max(map(largest, vector or [values])) or 1
            kind = " (mesh)" if "/meshes/" in key and "@" not in key else ""
            yield f"{path.name}: {key}{kind}", change(values, new.get(key), scale)
