"""The build that keeps its jets in single precision, against the one under test."""

import numpy as np
import pytest
from aqwake_testing import ROOT, assert_same_tables, other_build, relative_l2

DECKS = ROOT / "tests/release/decks"


@pytest.mark.parametrize(
    "name",
    ["cylindrical", "planar", "paper", "magnetised", "ions", "envelope", "laser_circular", "gas"],
)
def test_it_differs_by_the_round_off_of_floats(run, name):
    double, single = (
        run(DECKS / f"{name}.toml", executable=e) for e in (None, other_build("single"))
    )
    assert single.summary["precision"] == "mixed"
    difference = relative_l2(single.axis_ez()[1], double.axis_ez()[1])
    print(f"{name}: {difference:.1e}")
    assert 0 < difference < 1000 * np.finfo(np.float32).eps


def test_it_resumes_its_checkpoints(run):
    deck, single = DECKS / "cylindrical.toml", other_build("single")
    run(deck, None, "--stop-after", "5", output="out", status=4, executable=single)
    assert_same_tables(
        run(deck, executable=single), run(deck, None, "--resume", output="out", executable=single)
    )
