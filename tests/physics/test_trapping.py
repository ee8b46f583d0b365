"""Electrons that the light-front scheme traps, against FBPIC."""

import functools

import numpy as np
import pytest
from aqwake_testing import DATA, ROOT, assert_same_tables, read_csv
from scipy import constants
from test_trapping_by_phase import EXAMPLE, ramp
from theory import assert_below

QUIET = {"output.fields": [], "output.overview": False}
COARSE = {**QUIET, "grid.dx": "1 um", "grid.dxi": "1 um"}
RAMPS = [100, 200, 400]


def fbpic(length, column):
    """Extrapolated at second order from its cells of 1 and 0.5 µm."""
    table = read_csv(DATA / "fbpic_down_ramp.csv")
    coarse, fine = table[column][table["ramp_um"] == length]
    return fine + (fine - coarse) / 3


def moments(particles):
    """By FBPIC's cuts. Transverse ones are means over both planes."""
    p = particles
    gamma = np.sqrt(1 + p["ux"] ** 2 + p["uy"] ** 2 + p["uz"] ** 2)
    weights = p["w"] * ((gamma > 10) & (np.hypot(p["x"], p["y"]) < 20e-6))
    xx, xu, uu = (
        np.average(p[a + "x"] * p[b + "x"] + p[a + "y"] * p[b + "y"], weights=weights) / 2
        for a, b in (("", ""), ("", "u"), ("u", "u"))
    )
    return {
        "charge_pC": weights.sum() * constants.e * 1e12,
        "energy_MeV": np.average(gamma, weights=weights) * 0.511,
        "sigma_x_um": np.sqrt(xx) * 1e6,
        "emittance_x_um": np.sqrt(xx * uu - xu**2) * 1e6,
    }


@pytest.fixture(scope="module")
def bunch(run_for_module):
    @functools.cache
    def one(length, ds=5):
        case = {**QUIET, **ramp(length), "propagation.ds": f"{ds} um"}
        return moments(run_for_module(EXAMPLE, case).particles("trapped"))

    return one


@pytest.mark.parametrize("column", ["charge_pC", "energy_MeV"])
@pytest.mark.parametrize("length", RAMPS)
def test_charge_and_energy_are_fbpics(bunch, length, column):
    found = bunch(length)[column]
    assert_below(0.1, {f"{found:.1f}": abs(found / fbpic(length, column) - 1)})


@pytest.mark.parametrize("column", ["charge_pC", "energy_MeV"])
@pytest.mark.parametrize("length", RAMPS)
@pytest.mark.long
def test_a_slightly_shorter_step_changes_little(bunch, length, column):
    assert_below(0.03, {column: abs(bunch(length, 4.75)[column] / bunch(length)[column] - 1)})


MISSED = pytest.mark.xfail(
    reason="it scatters about the limit, or lies above it", raises=AssertionError
)


@pytest.mark.parametrize("column", ["sigma_x_um", "emittance_x_um"])
@pytest.mark.parametrize("length", [100, *(pytest.param(n, marks=MISSED) for n in RAMPS[1:])])
def test_width_and_emittance_are_fbpics(bunch, length, column):
    found = (bunch(length)[column] + bunch(length, 4.75)[column]) / 2
    assert_below(0.3, {f"{found:.2f}": abs(found / fbpic(length, column) - 1)})


def test_the_bunch_is_less_than_twice_as_wide_as_fbpics(bunch, plot):
    for name, label in [
        ("charge_pC", "charge (pC)"),
        ("energy_MeV", "mean energy (MeV)"),
        ("emittance_x_um", "emittance (µm)"),
    ]:
        theirs = ("FBPIC, extrapolated", RAMPS, [fbpic(length, name) for length in RAMPS])
        ours = ("aqwake", RAMPS, [bunch(length)[name] for length in RAMPS])
        plot("trapping", "", ("length of the ramp (µm)", label), theirs, ours)
    columns = ("sigma_x_um", "emittance_x_um")
    assert_below(2, {f"{c} at {n}": bunch(n)[c] / fbpic(n, c) for c in columns for n in RAMPS})


@pytest.mark.parametrize(("current", "ds"), [("11 kA", 5), ("20 kA", 5), ("11 kA", 200)])
@pytest.mark.parametrize(
    "density", ["2e17 cm^-3", [["50 um", "1.75e17 cm^-3"], ["220 um", "2.5e17 cm^-3"]]]
)
@pytest.mark.long
def test_uniform_plasma_and_the_up_ramp_trap_nothing(run, density, current, ds):
    case = {**QUIET, "plasma.density": density, "beam.driver.peak_current": current}
    result = run(EXAMPLE, case | {"propagation.ds": f"{ds} um", "propagation.end": f"{50 * ds} um"})
    assert result.table("steps")["trapped_pC"].max() < 1  # a thousandth of what a down-ramp traps


def test_the_outputs_count_the_same_electrons_above_the_least_energy(run):
    charges = []
    for least in (5, 20):
        result = run(EXAMPLE, COARSE | {"plasma.trapped_energy_min": f"{least} MeV"})
        p, beam = result.particles("trapped"), result.table("beam_trapped")
        assert len(set(p["id"])) == len(p["id"]) > 20
        assert least > 5 or 0 < np.median(p["birth_s"]) < 200e-6
        assert np.sqrt(1 + p["ux"] ** 2 + p["uy"] ** 2 + p["uz"] ** 2).min() * 0.511 >= least
        charges.append(beam["charge_pC"][-1] + beam["outside_pC"][-1])
        assert charges[-1] == pytest.approx(p["w"].sum() * constants.e * 1e12, rel=1e-6)
        accounted = beam["charge_pC"] + beam["outside_pC"] + beam["lost_pC"]
        np.testing.assert_allclose(accounted, result.table("steps")["trapped_pC"], rtol=1e-9)
    assert charges[1] < 0.8 * charges[0]


def test_threads_ranks_and_resuming_change_no_digit(run):
    plain = run(EXAMPLE, COARSE)
    assert_same_tables(plain, run(EXAMPLE, COARSE, "--threads", "3"))
    run(EXAMPLE, COARSE, "--stop-after", "32", output="broken", status=4)
    assert_same_tables(plain, run(EXAMPLE, COARSE, "--resume", output="broken", ranks=3))


@pytest.mark.parametrize(
    ("polarisation", "along", "across"), [("x", "ux", "uy"), ("y", "uy", "ux")]
)
def test_freed_electrons_keep_momentum_along_the_polarisation(run, polarisation, along, across):
    """FBPIC with 24 cells to a wavelength gives an rms u of 1.57 and 0.55, at 17.0 MeV."""
    deck = ROOT / "tests" / "trust" / "cases" / "ionisation_momentum.toml"
    case = QUIET | {"propagation.end": "330 um", "laser.pulse.polarisation": polarisation}
    p = run(deck, case).particles("trapped")
    rms = {name: np.sqrt(np.average(p[name] ** 2, weights=p["w"])) for name in (along, across)}
    ratios = {"along": rms[along] / 1.57, "across": rms[across] / 0.55}
    ratios["energy"] = moments(p)["energy_MeV"] / 17.0
    assert_below(0.2, {name: abs(ratio - 1) for name, ratio in ratios.items()})
