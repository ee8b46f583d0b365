"""Every run says how far it can be trusted, from what it has measured."""

import re
from pathlib import Path

import numpy as np
import pytest
from aqwake_testing import ROOT, SMALL_DECK, relative_l2

CASES = Path(__file__).parent / "cases"
LEAN = {"output.fields": [], "output.particles": False, "output.overview": False}


@pytest.fixture
def case(run):
    return lambda name, overrides=None, *flags, **options: run(
        CASES / f"{name}.toml", LEAN | (overrides or {}), *flags, **options
    )


@pytest.fixture
def faulty(case):
    """In the conservative scheme, whose faults behind a spike the verdict must find."""
    return lambda name, overrides=None, *flags, **options: case(
        name, {"model.scheme": "conservative"} | (overrides or {}), *flags, **options
    )


def doubt(result, cause):
    assert result.summary["trust"] == ("failed" if result.status == 3 else "doubtful")
    return next(each for each in result.summary["doubts"] if each["cause"] == cause)


def assert_trusted(result):
    assert result.summary["trust"] == "ok" and result.summary["doubts"] == []
    assert result.stdout.endswith("Trust: ok\n")


def test_a_sound_run_is_trusted_and_says_nothing_else(run):
    result = run(SMALL_DECK)
    assert_trusted(result)
    assert result.summary["notes"] == [] and run(SMALL_DECK, None, "-q").stderr == ""


@pytest.mark.parametrize(
    ("name", "sign", "behind_driver"),
    [
        ("energy_lost_beam", "-", True),
        ("energy_lost_laser", "-", False),
        ("energy_made_gas", "+", True),
    ],
)
def test_a_budget_that_does_not_close_is_a_doubt_with_its_place(faulty, name, sign, behind_driver):
    result = faulty(name)
    found, steps = doubt(result, "energy"), result.table("steps")
    given = max(-steps["beam_work_J"][-1], steps["envelope_J"][0] - steps["envelope_J"][-1])
    said = re.search(r"off by ([+-]\d+)%", found["message"])[1]
    assert said[0] == sign and float(said) == pytest.approx(
        100 * steps["imbalance_J"][-1] / given, abs=1
    )
    assert found["beams"] == [] and found["s_max_um"] == steps["s_um"][-1]
    assert found["xi_min_um"] == result.axis_ez()[0][-1] < found["xi_max_um"] <= 0
    assert "Doubt: " in result.stdout and result.stdout.splitlines()[-1].startswith(
        "Trust: doubtful (energy"
    )
    if behind_driver:  # the place is right, and the advice helps
        assert_trusted(faulty(name, {"grid.length": f"{-found['xi_max_um']} um"}))


def test_a_quiet_run_ends_with_its_doubts(faulty):
    result = faulty("energy_lost_beam", None, "-q")
    assert result.stdout == "" and result.stderr.endswith("Trust: doubtful (energy)\n")


def test_a_false_charge_touches_the_witness_in_the_second_bubble_only(faulty):
    result = faulty("second_bucket_emittance")
    emittance = result.table("beam_witness")["emittance_x_um"]
    assert emittance[-1] > 2 * emittance[0] and doubt(result, "gauss")["beams"] == ["witness"]
    first = faulty(
        "second_bucket_emittance", {"beam.witness.xi": "-125 um", "grid.length": "280 um"}
    )
    assert first.table("beam_witness")["emittance_x_um"][-1] == pytest.approx(2, rel=0.05)
    assert_trusted(first)


def test_a_slabs_second_bubble_is_no_place_for_a_witness_either(faulty):
    coarse, fine = (
        faulty("slab_second_bucket"),
        faulty("slab_second_bucket", {"grid.dxi": "0.1 um"}),
    )
    first, second = (
        result.table("beam_witness")["emittance_x_um"][-1] for result in (coarse, fine)
    )
    assert second != pytest.approx(first, rel=0.1)
    assert doubt(coarse, "emittance")["beams"] == ["witness"]


def test_capped_jets_are_a_note_behind_the_last_beam_and_a_doubt_ahead_of_it(run):
    breaking = LEAN | {
        "beam.driver.rigid": True,
        "beam.driver.peak_current": "20 kA",
        "propagation.end": 0,
    }
    breaking |= {
        "grid.dx": "0.5 um",
        "grid.dxi": "0.25 um",
        "grid.length": "220 um",
        "grid.half_width": "150 um",
    }
    breaking |= {"model.max_acceleration": 1}
    alone = run(SMALL_DECK, breaking)
    assert_trusted(alone)
    assert [note["cause"] for note in alone.summary["notes"]] == ["capped"]
    behind = {
        "charge": "1 pC",
        "gamma": 2000,
        "sigma_x": "2 um",
        "sigma_xi": "2 um",
        "xi": "-205 um",
    }
    behind = {f"beam.late.{key}": value for key, value in behind.items()}
    assert doubt(run(SMALL_DECK, breaking | behind), "capped")["beams"] == ["late"]


@pytest.mark.parametrize("cell", [pytest.param("0.25 um", marks=pytest.mark.long), "0.5 um"])
def test_the_papers_ramp_is_trusted_with_a_note_on_what_lies_behind_the_spike(run, cell):
    coarse = {"grid.dx": cell, "grid.dxi": cell, "plasma.particles_per_cell": 4}
    result = run(ROOT / "inputs/paper/density_ramp.toml", LEAN | coarse)
    assert_trusted(result)
    (note,) = result.summary["notes"]
    assert note["cause"] == "energy" and note["beams"] == [] and note["xi_max_um"] < -100


@pytest.mark.parametrize(
    ("name", "end"),
    [
        ("runaway_laser", "7 um"),
        ("runaway_laser", "97.66 um"),
        pytest.param("runaway_laser", "1 mm", marks=pytest.mark.long),
        ("crash_laser", "34.62 um"),
        ("shock_runaway", "0.4 mm"),
        pytest.param("shock_runaway", "1.2 mm", marks=pytest.mark.long),
    ],
)
def test_a_run_that_goes_unstable_stops(faulty, name, end):
    result = faulty(name, {"propagation.end": end}, status=3)
    assert "unstable" in result.stderr and "finer cells" in result.stderr
    assert result.summary["status"] == result.summary["trust"] == "failed"
    assert result.summary["steps"] < result.summary["planned_steps"]


@pytest.mark.parametrize(("name", "end"), [("runaway_laser", "30 um"), ("crash_laser", "10 um")])
@pytest.mark.long
def test_the_light_front_stays_bounded_there(case, name, end):
    result = case(name, {"propagation.end": end, "propagation.ds": "2.5 um"})
    steps = result.table("steps")
    assert steps["wake_J"][-1] < steps["envelope_J"][0] - steps["envelope_J"][-1]
    first = np.percentile(np.abs(case(name, {"propagation.end": 0}).axis_ez()[1]), 95)
    assert np.percentile(np.abs(result.axis_ez()[1]), 95) < 1.2 * first


@pytest.mark.long
def test_the_advice_cures_a_runaway(faulty):
    short = {"propagation.end": "30 um"}
    behind = doubt(faulty("runaway_laser", short, status=3), "unstable")["xi_max_um"]
    for cure in ({"grid.length": f"{-behind} um"}, {"model.approximation": "qsa"}):
        assert faulty("runaway_laser", short | cure).summary["status"] == "done"


def test_a_failed_quiet_run_shows_the_warnings_of_its_deck(case):
    assert "too coarse for the wake" in case("quiet_failure", None, "-q", status=3).stderr


def test_the_wall_allows_for_light_that_a_channel_does_not_hold(case):
    result = case("laser_wall")
    pulse = result.table("laser_l")
    # Free diffraction gives 0.0157 and 255 µm.
    assert (pulse["a0"][-1], pulse["waist_um"][-1]) == pytest.approx((0.0157, 255), rel=0.02)
    assert_trusted(result)
    assert (
        "light of laser l"
        in doubt(case("laser_wall", {"grid.half_width": "160 um"}), "wall")["message"]
    )


def test_a_wall_that_changes_the_wake_is_a_doubt(run):
    far = run(SMALL_DECK, LEAN)
    near = run(SMALL_DECK, LEAN | {"grid.half_width": "27 um"})
    assert relative_l2(near.axis_ez()[1], far.axis_ez()[1]) > 0.03
    assert "near the wall" in doubt(near, "wall")["message"]


def test_no_step_jumps_over_a_plasma_lens_in_silence(case):
    assert "propagation.ds" in doubt(case("step_over_plasma"), "step")["message"]
    for ds in ("auto", [["0 mm", "1 mm"], ["4.3 mm", "10 um"], ["4.7 mm", "1 mm"]]):
        result = case("step_over_plasma", {"propagation.ds": ds})
        beam = result.table("beam_b")
        assert (beam["sigma_x_um"][-1], beam["alpha_x"][-1]) == pytest.approx((1.2, 125), rel=0.01)
        assert "step" not in [each["cause"] for each in result.summary["doubts"]]


@pytest.mark.parametrize(
    "profile",
    [
        {"plasma.density": [["101 um", "2e17 cm^-3"], ["105 um", 0], ["109 um", "2e17 cm^-3"]]},
        {
            "plasma.density": None,
            "plasma.density_formula": "2e17 cm^-3 * (1 + exp(-((s - 110 um) / 2 um)^2))",
        },
        {
            "plasma.gas": "Li",
            "plasma.gas_density": [["101 um", 0], ["105 um", "1e14 cm^-3"], ["109 um", 0]],
        },
    ],
    ids=["gap", "formula", "gas"],
)
def test_nor_over_any_other_structure(run, profile):
    assert "jumps over" in run.check(SMALL_DECK, profile).stderr
    assert "jumps over" not in run.check(SMALL_DECK, profile | {"propagation.ds": "1 um"}).stderr


def test_a_wake_that_jumps_from_step_to_step_is_a_doubt(faulty):
    result = faulty("noisy_gas")
    assert "from step to step" in doubt(result, "noise")["message"]
    assert (
        relative_l2(
            result.axis_ez()[1], faulty("noisy_gas", {"model.approximation": "qsa"}).axis_ez()[1]
        )
        > 0.15
    )


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_verdict_survives_a_checkpoint_and_other_ranks(faulty, ranks):
    whole = faulty("second_bucket_emittance", {"grid.length": "330 um"})
    faulty(
        "second_bucket_emittance",
        {"grid.length": "330 um"},
        "--stop-after",
        "9",
        output="out",
        status=4,
    )
    resumed = faulty(
        "second_bucket_emittance", {"grid.length": "330 um"}, "--resume", output="out", ranks=ranks
    )
    assert resumed.summary["doubts"] == whole.summary["doubts"] != []
    assert np.array_equal(resumed.axis_ez()[0], whole.axis_ez()[0])


@pytest.mark.parametrize("a0", [1e-4, 0.01])
@pytest.mark.parametrize("density", [0, [["0.5 mm", 0], ["1.5 mm", "1e17 cm^-3"]]])
def test_a_weak_pulse_is_not_taken_for_a_runaway(run, a0, density):
    """The grid changes its energy by more than its wake takes."""
    pulse = {
        "model": "envelope",
        "wavelength": "800 nm",
        "a0": a0,
        "waist": "20 um",
        "duration": "30 fs",
        "xi": "-35 um",
        "focus": "2 mm",
    }
    keys = {f"laser.l.{key}": value for key, value in pulse.items()} | {
        "plasma.density": density,
        "grid.dx": "1.5 um",
    }
    assert_trusted(run('[propagation]\nend = "4 mm"\n[grid]\nlength = "100 um"', LEAN | keys))
