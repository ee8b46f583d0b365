"""A few quick decks of `make sweep`, sound and unsound."""

import pytest
from aqwake_testing import skip_if_emulated
from sweep import try_deck


@pytest.mark.parametrize(
    ("seed", "index", "sound"),
    [
        (1, 0, True),
        pytest.param(1, 7, True, marks=pytest.mark.long),
        pytest.param(1, 11, True, marks=pytest.mark.long),
        (1, 5, False),
    ],
)
def test_the_verdict_is_that_of_the_judges(tmp_path, seed, index, sound):
    skip_if_emulated()
    outcome = try_deck(seed, index, tmp_path)
    assert (outcome.faults == []) == (outcome.trust == "ok") == sound, str(outcome)
