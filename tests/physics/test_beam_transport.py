"""A witness in the bubble of a rigid driver, against the theory of the ion channel."""

import numpy as np
import pytest
from scipy import constants
from theory import LinearWake, assert_below, at

PLASMA = LinearWake(density_cm3=1e17)
REST_MEV = 0.51099895
ELECTRON_RADIUS_UM = 1e6 * constants.physical_constants["classical electron radius"][0]

DECK = """
[grid]
half_width = "100 um"
length = "120 um"
dx = "0.5 um"
dxi = "1 um"

[propagation]
end = "4 mm"
ds = "auto"

[plasma]
particles_per_cell = 4
density = "1e17 cm^-3"

[beam.driver]
peak_current = "10 kA"
gamma = 2e4
sigma_x = "3 um"
sigma_xi = "10 um"
xi = "-40 um"
rigid = true

[beam.witness]
charge = "10 pC"
gamma = 2000
sigma_xi = "2 um"
xi = "-100 um"
emittance = "2 um"
beta_x = "matched"
particles = 4096

[output]
fields = []
overview = false
"""
PLANAR = {
    "model.geometry": "planar",
    "beam.driver.peak_current": "2 kA",
    "grid.dx": "1 um",
    "beam.witness.xi": "-107 um",
}


@pytest.mark.parametrize(
    ("planar", "approximation"), [(False, "aqsa"), (False, "qsa"), (True, "aqsa")]
)
def test_a_matched_beam_keeps_its_emittance_for_fifty_periods(run, plot, planar, approximation):
    case = {"model.approximation": approximation, "propagation.ds": "1.3 mm"}
    case |= {"propagation.end": "600 mm", "grid.length": "112 um", "beam.witness.charge": "1 pC"}
    case |= {"beam.witness.sigma_xi": "0.5 um"}
    witness = run(DECK, case | (PLANAR if planar else {})).table("beam_witness")
    gamma = witness["energy_MeV"] / REST_MEV
    wavenumber = PLASMA.kp / np.sqrt(gamma if planar else 2 * gamma)
    assert wavenumber[1:] @ np.diff(witness["s_um"]) > 50 * 2 * np.pi
    assert witness["charge_pC"][-1] == pytest.approx(1, rel=1e-3)
    emittances = {x: witness[f"emittance_{x}_um"] for x in ("x" if planar else "xy")}
    assert_below(0.005, {name: np.abs(e / e[0] - 1).max() for name, e in emittances.items()})
    damped = witness["sigma_x_um"][0] * (gamma / gamma[0]) ** -0.25
    if (planar, approximation) == (False, "aqsa"):
        s = witness["s_um"] / 1e3
        curves = ("theory", s, damped), ("aqwake", s, witness["sigma_x_um"])
        plot("transport", "", ("s (mm)", "rms size (µm)"), *curves)
    assert_below(0.03, {"size": np.abs(witness["sigma_x_um"] / damped - 1).max()})


def test_radiation_takes_the_energy_that_larmor_says(run):
    """A particle in the ion channel radiates dγ/ds = (2/3) r_e γ² (k_p² r/2)²."""
    case = {"beam.witness.gamma": 3e5, "beam.witness.emittance": "200 um"}
    case |= {"beam.witness.particles": 16384, "grid.length": "96 um", "beam.witness.test": True}
    case |= {"beam.witness.xi": "-85 um", "propagation.end": "300 mm", "propagation.ds": "3 mm"}
    quiet = run(DECK, case)
    radiating = run(DECK, case | {"beam.witness.radiation_reaction": True})
    witness = radiating.table("beam_witness")
    gamma = witness["energy_MeV"] / REST_MEV
    radius_squared = witness["sigma_x_um"] ** 2 + witness["sigma_y_um"] ** 2
    rate = ELECTRON_RADIUS_UM / 6 * gamma**2 * PLASMA.kp**4 * radius_squared
    expected = (rate[1:] + rate[:-1]) / 2 @ np.diff(witness["s_um"])

    without = quiet.table("beam_witness")
    lost_j = without["total_energy_J"][-1] - witness["total_energy_J"][-1]
    # Averaged over orbits, a round Gaussian's emittance falls 5/4 as fast as its energy.
    cooling = 1 - witness["emittance_x_um"][-1] / without["emittance_x_um"][-1]
    assert_below(0.05, {"cooling": cooling / (1.25 * expected / gamma[0]) - 1})
    assert not quiet.table("steps")["radiated_J"].any()
    assert_below(
        0.01,
        {
            "loss": (without["energy_MeV"][-1] / REST_MEV - gamma[-1]) / expected - 1,
            "radiated_J": radiating.table("steps")["radiated_J"][-1] / lost_j - 1,
        },
    )


def test_test_particles_feel_the_wake_and_drive_none(run):
    heavy = {"beam.witness.charge": "500 pC"}
    alone = run(DECK, {"beam.witness": None})
    probed = run(DECK, heavy | {"beam.witness.test": True})
    np.testing.assert_allclose(probed.axis_ez()[1], alone.axis_ez()[1], atol=2e-3)
    assert at(-105, *run(DECK, heavy).axis_ez()) > at(-105, *alone.axis_ez()) + 1

    particles = probed.particles("witness")
    gain = np.sqrt(1 + sum(particles[u] ** 2 for u in ("ux", "uy", "uz"))) - 2000
    expected = -4 * at(particles["xi"] * 1e6, *alone.axis_ez()) / REST_MEV
    assert_below(0.005, {"gain": np.abs(gain - expected).max() / expected.mean()})


@pytest.mark.parametrize("approximation", ["aqsa", "qsa"])
def test_a_late_beam_does_what_it_would_have_done_from_the_start(run, approximation):
    case = {"model.approximation": approximation, "beam.witness.charge": "200 pC"}
    case |= {"beam.witness.beta_x": "2 mm", "propagation.ds": "200 um"}
    early = run(DECK, case)
    later = {"beam.witness.start": "1 mm", "propagation.end": "5 mm", "output.at": ["0.8 mm"]}
    late = run(DECK, case | later)
    assert at(-105, *late.axis_ez(800)) < at(-105, *late.axis_ez()) - 1

    one, other = early.table("beam_witness"), late.table("beam_witness")
    np.testing.assert_allclose(other["s_um"], one["s_um"] + 1000)
    errors = {n: np.abs(other[n] / one[n] - 1).max() for n in ("sigma_x_um", "emittance_x_um")}
    # In AQSA a beam that appears pays for its own field, once: about 2 MeV at this current.
    errors["gain"] = np.ptp(other["energy_MeV"][2:]) / np.ptp(one["energy_MeV"][2:]) - 1
    assert other["energy_MeV"][2] == pytest.approx(one["energy_MeV"][2], abs=3)
    assert_below(0.002, errors)
    assert set(late.particles("witness")["id"]) == set(early.particles("witness")["id"])
