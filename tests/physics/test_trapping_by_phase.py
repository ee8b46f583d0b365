"""Electrons trapped on density down-ramps in the conservative scheme, against FBPIC."""

import functools

import numpy as np
import pytest
from aqwake_testing import DATA, ROOT, assert_same_tables, read_csv
from scipy import constants

EXAMPLE = ROOT / "inputs" / "examples" / "down_ramp_injection.toml"
QUIET = {"model.scheme": "conservative", "output.fields": [], "output.overview": False}
COARSE = {**QUIET, "grid.dx": "0.5 um", "grid.dxi": "0.5 um"}
RUNS = {100: 15, 200: 7, 400: 3}
RAMPS = list(RUNS)


def ramp(length):
    return {
        "plasma.density": [["0 um", "2.5e17 cm^-3"], [f"{length} um", "1.75e17 cm^-3"]],
        "propagation.end": f"{length + 250} um",
    }


def fbpic(length):
    table = read_csv(DATA / "fbpic_down_ramp.csv")
    (row,) = np.flatnonzero((table["ramp_um"] == length) & (table["cell_um"] == 0.5))
    return table["charge_pC"][row], table["energy_MeV"][row]


@pytest.fixture(scope="module")
def bunch(run_for_module):
    """Charge and mean energy by FBPIC's cuts, of runs with slightly different steps.

    Trapping is chaotic, so another CPU draws another sample. Shorter ramps scatter more, and get
    enough runs for their mean to lie some three standard errors within its limit.
    """

    def one(length, ds):
        result = run_for_module(EXAMPLE, {**QUIET, **ramp(length), "propagation.ds": f"{ds} um"})
        p = result.particles("trapped")
        gamma = np.sqrt(1 + p["ux"] ** 2 + p["uy"] ** 2 + p["uz"] ** 2)
        weights = p["w"] * ((gamma > 10) & (np.hypot(p["x"], p["y"]) < 20e-6))
        return weights.sum() * constants.e * 1e12, np.average(gamma, weights=weights) * 0.511

    @functools.cache
    def runs(length, ds):
        return np.array(
            [one(length, ds * factor) for factor in np.linspace(0.9, 1.1, RUNS[length])]
        ).T

    return runs


def assert_mean_within(limit, found, expected):
    ratio = np.mean(found) / np.mean(expected)
    print(f"\n{np.round(found, 1)}, mean {np.mean(found):.1f}; limit {limit}: {ratio - 1:+.3f}")
    assert abs(ratio - 1) < limit


@pytest.mark.parametrize("length", RAMPS)
@pytest.mark.long
def test_the_trapped_charge_is_fbpics(bunch, length):
    assert_mean_within(0.25, bunch(length, 5)[0], fbpic(length)[0])


MISSED = pytest.mark.xfail(
    reason="14% high; FBPIC's own energy moves as much between its grids",
    strict=True,
    raises=AssertionError,
)


@pytest.mark.parametrize("length", [100, 200, pytest.param(400, marks=MISSED)])
@pytest.mark.long
def test_the_trapped_energy_is_fbpics(bunch, length):
    assert_mean_within(0.1, bunch(length, 5)[1], fbpic(length)[1])


@pytest.mark.parametrize(
    ("current", "ds"), [("11 kA", "10 um"), ("11 kA", "2 um"), ("20 kA", "10 um")]
)
@pytest.mark.parametrize(
    "density", ["2e17 cm^-3", [["50 um", "1.75e17 cm^-3"], ["220 um", "2.5e17 cm^-3"]]]
)
@pytest.mark.long
def test_uniform_plasma_and_the_up_ramp_trap_nothing(run, density, current, ds):
    case = {**QUIET, "plasma.density": density, "beam.driver.peak_current": current}
    result = run(EXAMPLE, {**case, "grid.length": "170 um", "propagation.ds": ds})
    assert not result.table("steps")["trapped_pC"].any()
    assert not any("traps" in warning for warning in result.warnings)


def test_trapped_electrons_have_their_own_ids_and_were_born_on_the_ramp(run):
    result = run(EXAMPLE, COARSE)
    p = result.particles("trapped")
    assert len(set(p["id"])) == len(p["id"]) > 100
    assert 0 < np.median(p["birth_s"]) < 200e-6
    beam, steps = result.table("beam_trapped"), result.table("steps")
    accounted = beam["charge_pC"] + beam["outside_pC"] + beam["lost_pC"]
    np.testing.assert_allclose(accounted, steps["trapped_pC"], rtol=1e-10, atol=1e-9)
    assert any("traps electrons" in warning for warning in result.warnings)


def test_threads_ranks_and_resuming_change_no_digit(run):
    plain = run(EXAMPLE, COARSE)
    assert_same_tables(plain, run(EXAMPLE, COARSE, "--threads", "3"))
    run(EXAMPLE, COARSE, "--stop-after", "12", output="broken", status=4)
    assert_same_tables(plain, run(EXAMPLE, COARSE, "--resume", output="broken", ranks=3))


def test_a_ramp_too_steep_for_the_model_is_warned_of(run):
    result = run(EXAMPLE, {**COARSE, **ramp(20), "propagation.end": "30 um"})
    assert any("too steep" in warning for warning in result.warnings)
