"""Plasmas, beams and runs that trip up codes of this kind."""

import numpy as np
import pytest
from aqwake_testing import SMALL_DECK, assert_same_tables, relative_l2
from scipy import constants

N = "2e17 cm^-3"
RIGID = {"beam.driver.rigid": True}
SLOW = {
    "beam.driver.gamma": 5,
    "beam.driver.peak_current": "1 A",
    "beam.driver.emittance": "0.05 um",
    "beam.driver.xi": "-80 um",
    "propagation.end": "2 mm",
    "propagation.ds": "100 um",
}


def warned(result, words):
    return [text for text in result.warnings if words in text and text in result.stderr]


def test_a_plain_run_has_no_warning(run):
    result = run(SMALL_DECK)
    assert result.warnings == [] and result.stderr == ""


def test_a_deck_as_windows_saves_it_runs_like_the_clean_one(run):
    path = run.folder / "windows.toml"
    text = SMALL_DECK.replace(" um", "µm").replace(" cm^-3", "/cm3").replace("\n", "\r\n")
    path.write_bytes(text.encode("utf-8-sig"))
    assert_same_tables(run(SMALL_DECK), run(path))


def test_the_run_lands_on_its_end_its_outputs_and_the_corners(run):
    ramp = [["40 um", "1e17 cm^-3"], ["140 um", N]]
    result = run(
        SMALL_DECK, {"propagation.end": "187 um", "output.at": ["33.3 um"], "plasma.density": ramp}
    )
    steps = result.table("steps")
    assert {33.3, 40, 140} < set(steps["s_um"]) and steps["s_um"][-1] == 187
    expected = np.interp(steps["s_um"], [40, 140], [1e17, 2e17])
    assert steps["density_cm3"] == pytest.approx(expected, rel=1e-12)


def test_one_sweep(run):
    result = run(SMALL_DECK, {"propagation.end": 0, "output.overview": True})
    assert result.summary["steps"] == 1 and result.axis_ez(0)[1].max() > 0.1


def test_vacuum_has_no_wake(run):
    result = run(SMALL_DECK, {**RIGID, "plasma.density": 0, "output.overview": True})
    assert np.abs(result.axis_ez()[1]).max() < 1e-9
    assert all(np.isfinite(column).all() for column in result.table("steps").values())


def test_the_wake_after_a_gap_is_that_of_uniform_plasma(run):
    gap = [["20 um", 0], ["60 um", N], ["100 um", N], ["100 um", 0], ["200 um", 0], ["200 um", N]]
    longer = {**RIGID, "propagation.end": "800 um"}
    result = run(SMALL_DECK, {**longer, "plasma.density": gap})
    assert relative_l2(result.axis_ez()[1], run(SMALL_DECK, longer).axis_ez()[1]) < 0.005


def test_a_channel_on_a_ramp_is_the_product(run):
    profile = {
        "plasma.density": [[0, "1e17 cm^-3"], ["400 um", N]],
        "plasma.radial_profile": [[0, 1], ["80 um", 2]],
    }
    ions = run(SMALL_DECK, {**profile, "output.fields": ["n_i"]}).mesh("n_i")
    assert ions.values[5:50, -1] == pytest.approx(1.5e23 * (1 + ions.x[5:50] / 80e-6), rel=2e-3)


def test_a_beam_narrower_than_a_cell_keeps_its_current(run):
    narrow = {"beam.driver.sigma_x": "0.1 um", "beam.driver.emittance": 0, "plasma.density": 0}
    result = run(SMALL_DECK, {**narrow, **RIGID})
    assert warned(result, "narrower than a cell")
    field = result.mesh("B", "t")
    current = 2 * np.pi * field.x[20] * np.abs(field.values[20]).max() / constants.mu_0
    assert current == pytest.approx(1e3, rel=0.01)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"beam.driver.xi": "-120 um"}, "50"),
        ({"grid.dxi": "10 um"}, "too coarse"),
        ({"beam.driver.emittance": "5 mm"}, "outside the wall"),
        (
            {"beam.driver.gamma": 20, "beam.driver.emittance": "50 um"},
            "changed its size",
        ),
    ],
)
def test_doubtful_runs_warn(run, overrides, words):
    assert warned(run(SMALL_DECK, overrides), words)


def test_a_single_sweep_that_is_unstable_fails(run):
    coarse = {**RIGID, "grid.dxi": "60 um", "grid.length": "240 um", "propagation.end": 0}
    assert "too strong for the grid" in run(SMALL_DECK, coarse, status=3).stderr
    assert warned(run(SMALL_DECK, coarse | {"model.scheme": "conservative"}, status=3), "unstable")


BLOWOUT = {**RIGID, "beam.driver.peak_current": "20 kA", "grid.dx": "0.5 um", "grid.dxi": "0.25 um"}
BLOWOUT |= {"grid.length": "170 um", "grid.half_width": "150 um", "output.fields": []}


def test_capped_jets_are_counted_and_warn_when_they_matter(run):
    result = run(SMALL_DECK, {**BLOWOUT, "propagation.end": 0, "model.max_acceleration": 1})
    assert result.table("steps")["jets_capped"][0] > 0 and warned(result, "capped")


def test_missed_trapping_warns_on_a_down_ramp_only(run):
    def ramp(first, last):
        return run(SMALL_DECK, {**BLOWOUT, "plasma.density": [["40 um", first], ["200 um", last]]})

    assert warned(ramp("3e17 cm^-3", N), "trapping")
    assert not warned(ramp(N, "3e17 cm^-3"), "trapping")


def test_charge_that_slips_out_is_counted(run):
    result = run(SMALL_DECK, SLOW)
    beam = result.table("beam_driver")
    total = beam["charge_pC"] + beam["outside_pC"] + beam["lost_pC"]
    assert total == pytest.approx(total[0], rel=1e-10)
    assert 0.3 < beam["lost_pC"][-1] / total[0] < 0.8 and warned(result, "has lost")


@pytest.mark.parametrize("charge", [0.003, 0.007, 0.011, 0.013])
def test_round_off_does_not_decide_a_warning_at_its_threshold(run, charge):
    def warnings(leaving):
        rows = [f"1,-60,{200 * (k < leaving)},2000,{charge}" for k in range(700)]
        path = run.folder / f"{leaving}.csv"
        path.write_text("\n".join(["x_um,xi_um,ux,uz,charge_pC", *rows]))
        deck = {"beam.probe.file": str(path), "propagation.end": "1 mm"}
        return warned(run(SMALL_DECK, RIGID | deck), "of beam probe is outside")

    assert warnings(8) and not warnings(7)


def test_slipping_beams_are_the_same_on_three_ranks(run):
    three = run(SMALL_DECK, SLOW, ranks=3)
    assert three.summary["ranks"] == 3 and three.stdout.count("Done") == 1
    assert "\033" not in three.stdout
    assert_same_tables(run(SMALL_DECK, SLOW), three, 1e-7)


def test_more_threads_and_ranks_than_work(run):
    tiny = {"propagation.end": "20 um", "grid.length": "80 um", "grid.dxi": "5 um"}
    alone = run(SMALL_DECK, tiny)
    assert_same_tables(alone, run(SMALL_DECK, tiny, "--threads", "5"), 1e-7)
    assert_same_tables(alone, run(SMALL_DECK, tiny, ranks=3), 1e-7)


@pytest.mark.parametrize("flags", [["--set", "grid.dz=1"], ["--set", "dz"], ["--dz"]])
def test_ranks_report_bad_input_once(run, flags):
    assert run(SMALL_DECK, None, *flags, ranks=2, status=2).stderr.count("error: ") == 1


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_field_that_blows_up_exits_with_3_and_keeps_earlier_outputs(run, ranks):
    absurd = {"plasma.density": [["160 um", N], ["160 um", "1e24 cm^-3"]], "output.at": ["40 um"]}
    absurd |= {"plasma.reference_density": N, **RIGID}
    result = run(SMALL_DECK, absurd, ranks=ranks, status=3)
    assert "s = " in result.stderr and result.summary["status"] == "failed"
    assert np.isfinite(result.mesh("E", "z", 40).values).all()
    assert np.isfinite(result.axis_ez(40)[1]).all()
