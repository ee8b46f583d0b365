"""Every deck that the project ships passes `check` and runs, shortened."""

import numpy as np
import pytest
from aqwake_testing import ROOT

SHIPPED = [
    pytest.param(path, id=str(path.relative_to(ROOT)))
    for path in sorted(ROOT.glob("inputs/**/*.toml"))
]


@pytest.mark.parametrize("deck", SHIPPED)
def test_deck_passes_check_and_runs(run, deck):
    run.check(deck)
    result = run(deck, {"output.fields": []}, "--stop-after", "2", status=None)
    assert result.status in (0, 4), result.stderr
    assert all(np.isfinite(column).all() for column in result.table("steps").values())
