"""Unpacks a release's stored runs, and compares new results with them."""

import tarfile
from pathlib import Path

import h5py
import numpy as np
from aqwake_testing import Result, read_component
from store import DECKS, PLACEHOLDER, replace_path

ARCHIVE = Path(__file__).parent / "0.1.0.tar.xz"
CASES = sorted(deck.stem for deck in DECKS.glob("*.toml"))
# A later version may choose another grid and other steps for these, unless it resumes them.
AUTOMATIC = [case for case in CASES if case.startswith("automatic")]
EXPLICIT = [case for case in CASES if case not in AUTOMATIC]

TOLERANCE = 1e-9
# The release read LCODE's files, and nothing else, with an electron mass that is 1.4e-9 larger.
LCODE_TOLERANCE = 1e-8
SINGLE_PRECISION = 2.4e-7  # two units in the last place of a mesh's largest value
# A column's change is relative to its largest value, but some hold only round-off, as a centred
# beam's centroid does. These are the least scales, by the end of the column's name.
LEAST_SCALES = {"x_um": 1, "y_um": 1, "_J": 1e-9, "": 1e-3}
SAME_IN_SUMMARY = [
    "status",
    "steps",
    "planned_steps",
    "jets",
    "nodes",
    "layers",
    "beam_particles",
    "reference_density_cm3",
    "skin_depth_um",
    "depth_um",
]


def unpack(folder):
    """The decks, their inputs, and CASE/done and CASE/stopped for each case."""
    with tarfile.open(ARCHIVE) as tar:
        for entry in tar:
            path = folder / entry.name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(tar.extractfile(entry).read())
    replace_path(folder, PLACEHOLDER, str(folder.resolve()))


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


def tolerance(name):
    return LCODE_TOLERANCE if "lcode" in name else TOLERANCE


def largest(values):
    return np.abs(values).max(initial=0)


def differences(stored: Result, found: Result):
    """For each stored column and component: its name, its relative change, and the limit."""
    for path in sorted(stored.folder.glob("*.csv")):
        old, new = stored.table(path.stem), found.table(path.stem)
        for column, values in old.items():
            name = f"{path.name}: {column}"
            assert column in new and new[column].shape == values.shape, name
            scale = largest(values)
            if column.endswith("_J"):  # the budget's terms are differences of one another
                scale = max(largest(old[c]) for c in old if c.endswith("_J"))
            least = next(size for end, size in LEAST_SCALES.items() if column.endswith(end))
            yield name, largest(new[column] - values) / max(scale, least), tolerance(name)

    for path in stored.snapshots():
        old, new = components(path), components(found.folder / "openpmd" / path.name)
        for key, values in old.items():
            name = f"{path.name}: {key}"
            assert key in new and new[key].shape == values.shape, name
            record, _, axis = key.rpartition("/")
            vector = [old[k] for k in old if len(axis) == 1 and k[:-1] == record + "/"]
            scale = max(map(largest, vector or [values])) or 1
            limit = SINGLE_PRECISION if "/meshes/" in key and "@" not in key else tolerance(name)
            yield name, largest(new[key] - values) / scale, limit


def assert_reproduced(stored: Result, found: Result):
    """All that was stored is there again. Files, columns and keys may have been added."""
    for path in stored.folder.rglob("*"):
        assert (found.folder / path.relative_to(stored.folder)).exists()
    assert stored.summary.keys() <= found.summary.keys()
    for key in stored.summary.keys() & SAME_IN_SUMMARY:
        old, new = stored.summary[key], found.summary[key]
        assert new == old or np.isclose(new, old, rtol=1e-12, atol=0), key
    beyond = {
        name: f"{change:.1e}"
        for name, change, limit in differences(stored, found)
        if not change <= limit
    }
    assert not beyond, beyond
