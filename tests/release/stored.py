"""Unpacks a release's stored runs, and compares new results with them."""

import tarfile
from pathlib import Path

import numpy as np
from aqwake_testing import Result, on_gpu
from differences import SINGLE_PRECISION, differences
from store import DECKS, PLACEHOLDER, replace_path

ARCHIVE = Path(__file__).parent / "0.1.0.tar.xz"
CASES = sorted(deck.stem for deck in DECKS.glob("*.toml"))
# A later version may choose another grid and other steps for these, unless it resumes them.
AUTOMATIC = [case for case in CASES if case.startswith("automatic")]
EXPLICIT = [case for case in CASES if case not in AUTOMATIC]

TOLERANCE = 1e-9
GPU_TOLERANCE = 1e-7  # its sums have another order
# The release read LCODE's files, and nothing else, with an electron mass that is 1.4e-9 larger.
LCODE_TOLERANCE = 1e-8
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


def tolerance(name):
    if name.endswith("(mesh)"):
        return SINGLE_PRECISION
    if on_gpu():
        return GPU_TOLERANCE
    return LCODE_TOLERANCE if "lcode" in name else TOLERANCE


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
        for name, change in differences(stored.folder, found.folder)
        if not change <= tolerance(name)
    }
    assert not beyond, beyond
