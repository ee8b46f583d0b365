"""The last release's results can be exported."""

import numpy as np
import pytest
from aqwake_testing import Result, aqwake
from differences import read_csv


@pytest.mark.parametrize("case", ["cylindrical", "planar"])
def test_a_stored_beam_is_exported_whole(release, tmp_path, case):
    stored = Result(release / case / "done")
    aqwake("export", stored.folder, "--beam", "driver", "-o", tmp_path / "b.csv")
    table, expected = read_csv(tmp_path / "b.csv"), stored.particles("driver")
    for column, name in (("x_m", "x"), ("xi_m", "xi"), ("ux", "ux"), ("weight", "w")):
        np.testing.assert_allclose(table[column], expected[name], rtol=1e-12)
