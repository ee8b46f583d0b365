"""What a run asks of a GPU, as counted on the emulated one. docs/gpu.md gives the limits."""

import pytest
from aqwake_testing import ROOT, SMALL_DECK, assert_same_tables
from emulation import counts_of, on_emulated

LINE = {
    "grid.dx": "2.5 um",
    "grid.dxi": "2.5 um",
    "grid.length": "80 um",
    "beam.driver.particles": 200,
    "propagation.end": "80 um",
}
THREE_PARTS = LINE | {"plasma.particles_per_cell": 72}
VOLUME = ROOT / "tests/gpu/decks/volume_beams.toml"
SHORT_VOLUME = {"propagation.end": "20 um", "plasma.ions": None, "plasma.ion_mass": None}
LAYERS_OF_BLOCK = 8


@pytest.fixture
def counted(run):
    def count(deck, overrides, env=None, **settings):
        result = run(deck, overrides, **on_emulated(env, statistics=1, **settings))
        counts = counts_of(result.stderr)
        assert counts.copies_in_rounds == 0
        assert all(label.startswith("aqwake::") for label in counts.functor_bytes)
        assert max(counts.functor_bytes.values()) <= 512
        return result, counts

    return count


@pytest.mark.parametrize("scheme", ["light_front", "conservative", "paper"])
def test_a_block_of_lines_takes_three_launches(counted, scheme):
    result, counts = counted(SMALL_DECK, LINE | {"model.scheme": scheme})
    assert result.summary["lanes"] > 2 and counts.most_launches == 3
    assert counts.fences_in_rounds == 2  # of the one round that is timed


def test_many_jets_get_launches_of_their_own_until_the_lanes_fill_the_device(counted):
    apart, few = counted(SMALL_DECK, THREE_PARTS)
    assert few.most_launches == 2 * LAYERS_OF_BLOCK + 3
    mixed, full = counted(SMALL_DECK, THREE_PARTS, multiprocessors=1)
    assert 3 * full.rounds < full.launches < few.launches / 2
    fused, forced = counted(SMALL_DECK, THREE_PARTS, {"AQWAKE_LAUNCH_SHAPE": "fused"})
    assert forced.most_launches == 3
    assert_same_tables(apart, mixed)
    assert_same_tables(apart, fused)


def test_teams_share_a_large_beam_and_give_the_sums_of_one(run, counted):
    slipping = {"beam.driver.gamma": 5, "beam.driver.sigma_xi": "5 um", "propagation.end": "40 um"}
    large = LINE | slipping | {"beam.driver.particles": 8192}
    shared, counts = counted(SMALL_DECK, large)
    assert counts.most_launches == 4 and "aqwake::close_spans" in counts.functor_bytes
    assert_same_tables(shared, counted(SMALL_DECK, large, {"AQWAKE_LAUNCH_SHAPE": "fused"})[0])
    assert_same_tables(run(SMALL_DECK, large), shared, 1e-7)
    large = SHORT_VOLUME | {"beam.witness.particles": 8192}
    shared, counts = counted(VOLUME, large)
    assert "aqwake::close_spans" in counts.functor_bytes
    assert_same_tables(run(VOLUME, large), shared, 1e-7)


@pytest.mark.parametrize("approximation", ["aqsa", "qsa"])
def test_a_layer_of_a_volume_takes_twenty_launches(counted, approximation):
    _, counts = counted(VOLUME, SHORT_VOLUME | {"model.approximation": approximation})
    assert counts.most_launches <= 20 * LAYERS_OF_BLOCK


def test_a_grid_too_wide_for_one_team_launches_each_pass_and_agrees(run, counted):
    wide = SHORT_VOLUME | {"grid.stretch": False, "grid.dx": "0.375 um", "grid.dy": "5 um"}
    wide |= {"propagation.end": "0 um", "grid.dxi": "4 um", "plasma.temperature": None}
    result, counts = counted(VOLUME, wide)
    assert result.summary["cells"][0] > 256 and counts.most_launches > 20 * LAYERS_OF_BLOCK
    assert_same_tables(run(VOLUME, wide), result, 1e-7)


def test_further_steps_cost_two_copies_a_round_and_no_memory(counted):
    _, short = counted(SMALL_DECK, LINE | {"propagation.end": "160 um"})
    _, long = counted(SMALL_DECK, LINE | {"propagation.end": "480 um"})
    assert long.rounds - short.rounds >= 16
    assert long.copies - short.copies <= 2 * (long.rounds - short.rounds)
    assert long.bytes_used < 1.02 * short.bytes_used
