"""A witness's current, shaped to hold E_z."""

import numpy as np
import pytest
from aqwake_testing import assert_same_tables
from ways_of_running import WAYS, run_otherwise

DECK = """
[propagation]
end = "10 mm"

[plasma]
particles_per_cell = 4
density = "1e17 cm^-3"

[beam.driver]
charge = "1 nC"
energy = "10 GeV"
sigma_x = "4 um"
sigma_xi = "12 um"
xi = "-45 um"
rigid = true

[beam.witness]
loading = "flat"
profile = "flat_top"
length = "20 um"
xi = "-130 um"
energy = "1 GeV"
emittance = "2 um"
beta_x = "matched"
particles = 8000

[output]
fields = []
overview = false
"""
LINEAR = {
    "beam.driver.charge": "10 pC",
    "beam.driver.sigma_x": "20 um",
    "beam.witness.xi": "-88 um",
    "beam.witness.length": "10 um",
    "beam.witness.beta_x": None,
    "beam.witness.emittance": 0,
    "beam.witness.sigma_x": "1 um",
    "beam.witness.energy": "1 TeV",
    "propagation.end": "0.2 mm",
}
LASER = {
    "beam.driver": None,
    "laser.pulse.model": "envelope",
    "laser.pulse.wavelength": "0.8 um",
    "laser.pulse.a0": 3,
    "laser.pulse.waist": "55 um",
    "laser.pulse.length": "18 um",
    "laser.pulse.xi": "-60 um",
    "beam.witness.xi": "-150 um",
    "propagation.end": "0.5 mm",
}
CASES = {
    "bubble": {},
    "conservative": {"model.scheme": "conservative"},
    "planar": {
        "model.geometry": "planar",
        "beam.driver.charge": "200 pC",
        "beam.witness.depth": "10 um",
    },
    "3d": {"model.geometry": "3d", "propagation.end": "1 mm", "propagation.ds": "0.5 mm"},
    "laser": LASER,
}


def gains(result):
    """Each particle's gain in γ, and its weight."""
    first, last = result.particles("witness", 0), result.particles("witness")
    gamma = [np.sqrt(1 + p["ux"] ** 2 + p["uy"] ** 2 + p["uz"] ** 2) for p in (first, last)]
    return gamma[1] - gamma[0], last["w"]


def added_spread(result):
    """The rms spread of the gain, over the gain. It bounds the relative spread of any beam."""
    gain, weight = gains(result)
    return np.sqrt(np.cov(gain, aweights=weight)) / np.average(gain, weights=weight)


@pytest.mark.parametrize("name", ["bubble", "conservative", "planar"])
def test_a_flat_loading_adds_under_a_thousandth_of_spread(run, name):
    result = run(DECK, CASES[name] | {"output.at": [0]})
    print(f"spread of the gain: {added_spread(result):.5f}")
    assert 0 < added_spread(result) < 1e-3
    assert result.warnings == [] and "hold E_z at -" in result.stdout + result.stderr


@pytest.mark.parametrize("name", ["3d", "laser"])
def test_all_slices_gain_alike(run, name):
    """These runs are so short that a slice's own electrostatic energy spreads its gain."""
    result = run(DECK, CASES[name] | {"output.at": [0]})
    gain, weight = gains(result)
    slices = np.array_split(np.argsort(result.particles("witness", 0)["xi"]), 20)
    means = [np.average(gain[one], weights=weight[one]) for one in slices]
    print(f"spread of the slices' gains: {np.std(means) / np.mean(means):.5f}")
    assert 0 < np.std(means) < 1e-3 * np.mean(means)


def test_in_a_bubble_the_current_is_a_trapezoid(run):
    """Tzoufras et al., Phys. Rev. Lett. 101, 145002: its slope is E_z I_A/2, in plasma units."""
    driver = {
        "beam.driver.charge": "8 nC",
        "beam.driver.sigma_xi": "30 um",
        "beam.driver.xi": "-100 um",
    }
    driver |= {"beam.witness.xi": "-212 um", "propagation.end": 0}
    result = run(DECK, driver | {"beam.witness.length": "24 um", "output.slices": 10})
    slices, (xi, ez) = result.table("slices_witness"), result.axis_ez()
    line = np.polyfit(slices["xi_um"][1:], slices["current_kA"][1:], 1)
    assert np.polyval(line, slices["xi_um"][1:]) == pytest.approx(
        slices["current_kA"][1:], rel=0.02
    )
    field, depth = -np.interp(212, -xi, ez) / 30.41, result.summary["skin_depth_um"]
    assert line[0] * depth == pytest.approx(field * 17.045 / 2, rel=0.15)


@pytest.mark.parametrize("rigid", [False, True])
def test_a_given_field_is_held(run, rigid):
    field = [["-140 um", "-11 GV/m"], ["-120 um", "-10 GV/m"]]
    case = {"beam.witness.loading": None, "beam.witness.loading_field": field}
    result = run(DECK, case | {"propagation.end": 0, "beam.witness.rigid": rigid})
    xi, ez = result.axis_ez()
    held = (xi < -128) & (xi > -139)
    assert ez[held] == pytest.approx(np.interp(xi[held], [-140, -120], [-11, -10]), rel=1e-3)


def test_the_charge_ends_the_bunch(run):
    result = run(DECK, {"beam.witness.charge": "200 pC", "output.at": [0]})
    assert result.table("beam_witness")["charge_pC"][0] == pytest.approx(200, rel=1e-9)
    assert added_spread(result) < 1e-3


def test_the_current_is_shaped_for_the_plateau(run):
    ramp = {"plasma.density": [[0, 0], ["0.1 mm", "1e17 cm^-3"]], "propagation.end": "0.2 mm"}
    on_ramp = run(DECK, ramp | {"beam.witness.match_density": "1e17 cm^-3"})
    charges = [
        one.table("beam_witness")["charge_pC"][0]
        for one in (on_ramp, run(DECK, {"propagation.end": 0}))
    ]
    assert charges[0] == pytest.approx(charges[1], rel=1e-3)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"loading": "given"}, ["loading_field"]),
        ({"loading_field": "-8 GV/m"}, ["beam.witness.loading_field", "flat loading"]),
        ({"test": True}, ["test beam"]),
        ({"profile": None, "length": None, "sigma_xi": "3 um"}, ["flat_top"]),
        ({"loading": None, "loading_field": "-500 GV/m"}, ["no current gives the field"]),
    ],
)
def test_a_loading_that_cannot_be_is_refused(run, case, words):
    result = run(DECK, {f"beam.witness.{key}": value for key, value in case.items()}, status=2)
    assert all(word in result.stderr for word in words), result.stderr
    assert not result.folder.exists()


@pytest.mark.parametrize("way", WAYS)
def test_the_loading_does_not_depend_on_the_way_of_running(run, way):
    case = {"grid.dxi": "1 um", "grid.dx": "0.5 um", "propagation.end": "2 mm"}
    assert_same_tables(run(DECK, case), run_otherwise(run, DECK, case, way), 1e-6)
