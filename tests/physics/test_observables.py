"""Spin, betatron spectra, scattering and the transfer of energy, against published formulas."""

import numpy as np
import pytest
from scipy import constants
from scipy.integrate import quad
from scipy.special import kv
from test_beam_transport import DECK
from test_beamline import COARSE_VOLUME, LENGTH, PROBE, element

ANOMALY = constants.physical_constants["electron mag. mom. anomaly"][0]
ELECTRON_RADIUS = constants.physical_constants["classical electron radius"][0]
KP = np.sqrt(4 * np.pi * ELECTRON_RADIUS * 1e23)
KEV = 1e3 * constants.e

PENCIL = {"beam.probe.emittance": 0, "beam.probe.sigma_x": "1 nm", "grid.length": "200 um"}
# Test particles where the bubble neither accelerates nor slows them.
IN_BUBBLE = {
    "beam.witness.test": True,
    "beam.witness.xi": "-93 um",
    "beam.witness.sigma_xi": "1 nm",
}


def spins(result, beam):
    table = result.table(f"beam_{beam}")
    return np.array([table[f"spin_{axis}"] for axis in "xyz"])


def per_tesla(gamma, mass=constants.m_e):
    return constants.e * LENGTH / (np.sqrt(gamma**2 - 1) * mass * constants.c)


@pytest.mark.parametrize("case", [{}, {"model.geometry": "planar"}, COARSE_VOLUME])
@pytest.mark.parametrize(
    ("species", "gamma", "anomaly", "sign", "mass"),
    [("electron", 2e4, ANOMALY, 1, constants.m_e), ("proton", 400, 1.79284734, -1, constants.m_p)],
)
def test_in_a_dipole_the_spin_leads_the_momentum(run, case, species, gamma, anomaly, sign, mass):
    beam = {
        "beam.probe.gamma": gamma,
        "beam.probe.species": species,
        "beam.probe.spin": [0, 0.6, 0.8],
    }
    result = run(PROBE, PENCIL | beam | element({"type": "dipole", "field": "15 T"}) | case)
    x, y, z = spins(result, "probe")[:, -1]
    expected = sign * (1 + anomaly * gamma) * np.arcsin(15 * per_tesla(gamma, mass))
    print(f"error of the spin's angle: {np.arctan2(x, z) / expected - 1:.1e}")
    assert np.arctan2(x, z) == pytest.approx(expected, rel=1e-3)
    assert (y, np.hypot(x, z)) == pytest.approx((0.6, 0.8), abs=1e-5)


def test_a_solenoid_turns_the_spin_about_the_axis(run):
    case = PENCIL | element({"type": "solenoid", "field": "20 T"}) | {"beam.probe.spin": [1, 0, 0]}
    x, y, _ = spins(run(PROBE, case), "probe")[:, -1]
    assert np.arctan2(y, x) == pytest.approx((1 + ANOMALY) * 20 * per_tesla(400), rel=1e-4)


def test_an_electric_field_does_not_turn_the_spin_of_a_magic_muon_against_its_momentum(run):
    gamma = np.sqrt(1 + 1 / 1.16592089e-3)
    beam = {"beam.probe.gamma": gamma, "beam.probe.particle_mass": "105.658 MeV/c^2"}
    case = beam | element({"type": "field", "ex": "100 MV/m"}) | {"beam.probe.spin": [0, 0, 1]}
    result = run(PROBE, PENCIL | case)
    particles = result.particles("probe")
    x, _, z = spins(result, "probe")[:, -1]
    assert x / z == pytest.approx(np.mean(particles["ux"] / particles["uz"]), rel=1e-4)


@pytest.mark.parametrize("spin", [[0, 0, 1], [1, 0, 0]])
def test_a_bubble_depolarises_as_published(run, spin):
    """Vieira et al., Phys. Rev. ST Accel. Beams 14, 071303: a mean of (1 + s_z²)(k_p σ a)² γ/8."""
    gamma, sigma = 2e5, 2e-6
    period = 2 * np.pi * np.sqrt(2 * gamma) / KP
    beam = {"gamma": gamma, "beta_x": None, "sigma_x": sigma, "emittance": 0, "spin": spin}
    case = IN_BUBBLE | {f"beam.witness.{key}": value for key, value in beam.items()}
    result = run(DECK, case | {"propagation.end": period, "propagation.ds": period / 16})
    lost = 1 - np.linalg.norm(spins(result, "witness"), axis=0)[:-1].mean()
    expected = (1 + spin[2] ** 2) * (KP * sigma * ANOMALY) ** 2 * gamma / 8
    print(f"error of the depolarisation: {lost / expected - 1:.3f}")
    assert lost == pytest.approx(expected, rel=0.05)


def synchrotron(kev, gamma, force):
    """The energy that an electron radiates in J/keV/m, under a transverse force in V/m."""
    curvature = force * constants.e / (gamma * constants.m_e * constants.c**2)
    critical = 1.5 * constants.hbar * constants.c * gamma**3 * curvature / KEV
    power = 2 / 3 * ELECTRON_RADIUS * constants.m_e * constants.c**2 * gamma**4 * curvature**2
    x = kev / critical
    integral = quad(lambda u: kv(5 / 3, np.exp(u)) * np.exp(u), np.log(x), max(np.log(x), 0) + 5)[0]
    return power / critical * 9 * np.sqrt(3) / (8 * np.pi) * x * integral


def assert_spectrum(table, expected, plot=None):
    """From 1e-3 of the median critical energy to where the spectrum has fallen a hundredfold."""
    values = table["energy_J_per_keV"]
    rows = np.flatnonzero(values > 0.01 * values.max())[46::20]
    errors = [values[row] / expected(table["photon_keV"][row]) - 1 for row in rows]
    if plot:
        kev = table["photon_keV"][rows]
        curves = (
            ("theory", np.log10(kev), [expected(one) for one in kev]),
            ("aqwake", np.log10(kev), values[rows]),
        )
        plot("spectrum", "", ("log₁₀ of the photon's energy in keV", "energy (J/keV)"), *curves)
    print(f"error of the spectrum: {np.abs(errors).max():.4f}")
    assert len(rows) > 6 and np.abs(errors).max() < 0.05


def radiated(table):
    return np.trapezoid(table["energy_J_per_keV"], table["photon_keV"])


@pytest.mark.parametrize("case", [{}, COARSE_VOLUME])
def test_a_dipole_gives_the_synchrotron_spectrum(run, case):
    beam = {"beam.probe.gamma": 2e4, "beam.probe.radiation": True}
    beam["beam.probe.radiation_reaction"] = True
    result = run(PROBE, PENCIL | beam | element({"type": "dipole", "field": "5 T"}) | case)
    table, electrons = result.table("radiation_probe"), 1e-12 / constants.e
    assert_spectrum(table, lambda kev: electrons * LENGTH * synchrotron(kev, 2e4, 5 * constants.c))
    assert radiated(table) == pytest.approx(
        -np.diff(result.table("beam_probe")["total_energy_J"]).sum(), rel=0.01
    )


def test_a_betatron_spectrum_is_the_synchrotron_form_over_the_orbit(run, plot):
    gamma, offset = 2e4, 3e-6
    length = 4 * np.pi * np.sqrt(2 * gamma) / KP
    beam = {"gamma": gamma, "beta_x": None, "sigma_x": "1 nm", "emittance": 0, "x": offset}
    beam |= {"radiation": True, "particles": 64}
    case = IN_BUBBLE | {f"beam.witness.{key}": value for key, value in beam.items()}
    result = run(DECK, case | {"propagation.end": length})
    peak = KP**2 * offset / 2 * constants.m_e * constants.c**2 / constants.e
    forces = peak * np.cos((np.arange(24) + 0.5) / 24 * np.pi / 2)
    scale = 10e-12 / constants.e * length
    assert_spectrum(
        result.table("radiation_witness"),
        lambda kev: scale * np.mean([synchrotron(kev, gamma, force) for force in forces]),
        plot,
    )


@pytest.mark.parametrize("scheme", ["light_front", "conservative", "paper"])
def test_the_spectrum_adds_up_to_what_the_beam_loses(run, scheme):
    case = {"beam.witness.radiation": True, "beam.witness.test": True, "model.scheme": scheme}
    case |= {"beam.witness.emittance": "30 um", "propagation.end": "10 mm"}
    free = run(DECK, case)
    damped = run(DECK, case | {"beam.witness.radiation_reaction": True})
    loss = np.subtract(*(one.table("beam_witness")["total_energy_J"][-1] for one in (free, damped)))
    print(
        f"error of the spectrum's sum: {radiated(damped.table('radiation_witness')) / loss - 1:.4f}"
    )
    assert radiated(damped.table("radiation_witness")) == pytest.approx(loss, rel=0.01)
    assert damped.warnings == []


def test_a_beam_that_radiates_lines_is_warned_of(run):
    case = {"beam.witness.radiation": True, "beam.witness.emittance": "0.01 um"}
    assert "betatron strength K" in run.check(DECK, case | {"beam.witness.test": True}).stderr


@pytest.mark.parametrize("atomic_number", [3, 18])
def test_scattering_on_ions_grows_the_emittance_as_published(run, atomic_number):
    """Kirby et al., PAC 2007, 3097: Δε = √2 r_e S (√γ − √γ₀), in a bubble of radius 36 µm."""
    beam = {"scattering": True, "test": True, "emittance": "0.1 pm", "xi": "-115 um"}
    case = {f"beam.witness.{key}": value for key, value in beam.items()}
    case |= {"plasma.ion_atomic_number": atomic_number, "propagation.end": "50 mm"}
    table = run(DECK, case | {"grid.length": "130 um"}).table("beam_witness")
    z = atomic_number
    strength = np.log(36e-6 / 1e-10) + 1.78 * z * (z + 1) * np.log(287 / np.sqrt(z))
    gamma = table["energy_MeV"] / 0.51099895
    rate = KP * ELECTRON_RADIUS * strength / np.sqrt(2 * gamma)
    expected = np.trapezoid(rate, table["s_um"])
    growth = table["emittance_x_um"][-1] - table["emittance_x_um"][0]
    print(f"error of the growth: {growth / expected - 1:.3f}")
    assert growth == pytest.approx(expected, rel=0.1)


def test_the_efficiency_is_the_witness_s_gain_over_the_driver_s_loss(run):
    case = {"beam.witness.xi": "-115 um", "beam.witness.charge": "100 pC", "grid.length": "135 um"}
    case |= {"propagation.end": "0.5 mm", "beam.driver.particles": 20000}
    moving = run(DECK, case | {"beam.driver.rigid": False})
    gains = {
        name: np.diff(moving.table(f"beam_{name}")["total_energy_J"]).sum()
        for name in ("driver", "witness")
    }
    assert moving.summary["energy_gain_J"] == pytest.approx(gains, rel=1e-6)
    efficiency = -gains["witness"] / gains["driver"]
    assert 0.05 < efficiency < 1
    assert moving.summary["transfer_efficiency"] == pytest.approx(efficiency, rel=1e-6)
    for rigid in ({}, {"beam.witness.rigid": True}):
        found = run(DECK, case | rigid).summary["transfer_efficiency"]
        assert found == pytest.approx(efficiency, rel=0.05)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"witness.spin": [0, 1]}, ["beam.witness.spin", "three numbers"]),
        ({"witness.spin": [1, 1, 0]}, ["beam.witness.spin", "longer than 1"]),
        ({"witness.spin": [0, 0, 1], "witness.particle_mass": "2 u"}, ["spin_anomaly"]),
        ({"driver.spin": [0, 0, 1]}, ["beam.driver.spin", "rigid"]),
        ({"driver.radiation": True}, ["beam.driver.radiation", "rigid"]),
        ({"witness.end": "0 mm"}, ["beam.witness.end", "after the beam's start"]),
    ],
)
def test_what_cannot_be_followed_is_refused(run, keys, words):
    said = run.check(DECK, {f"beam.{key}": value for key, value in keys.items()}, status=2).stderr
    assert all(word in said for word in words), said
