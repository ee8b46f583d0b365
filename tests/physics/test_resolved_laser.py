"""Resolved lasers against paraxial optics and linear wake theory. Lengths are in µm.

The pulse, Δξ and Δs are the paper's. The window is narrower and its cells are wider.
"""

import re

import numpy as np
import pytest
from aqwake_testing import ROOT, relative_l2
from theory import assert_below

DECK = ROOT / "inputs" / "paper" / "laser_pulse.toml"
SHORT = {
    "grid.half_width": "45 um",
    "grid.dx": "0.81 um",
    "propagation.end": "85.2 um",  # 0.13 Rayleigh lengths
    "plasma.particles_per_cell": 2,
    "output.at": [],
    "output.fields": [],
    "output.stride_x": 1,
    "output.stride_xi": 1,
    "output.x_max": None,
    "output.overview": False,
}
WAVELENGTH, WAIST, LENGTH, CENTRE, FIELD = 0.81, 13, 9, -30, 1.26e6
K0 = 2 * np.pi / WAVELENGTH
RAYLEIGH = K0 * WAIST**2 / 2
REST_ENERGY = 510.999  # mc²/e in GV/m·µm
SCHEMES = ["light_front", "conservative", "paper"]
# docs/validation-lasers.md gives the size of each miss.
STARTS_LESS_EXACTLY = pytest.mark.xfail(
    reason="the light front takes three steps to settle", raises=AssertionError
)
SETTLING = ["conservative", pytest.param("light_front", marks=STARTS_LESS_EXACTLY)]
POLARISATIONS = ["x", "y", "circular"]


def case(density=0.0, scheme="light_front", **pulse):
    """Overrides of the paper's deck; `pulse` holds keys of the laser."""
    keys = {f"laser.pulse.{key}": value for key, value in pulse.items()}
    if "a0" in pulse:
        keys["laser.pulse.field"] = None
    return SHORT | {"plasma.density": f"{density} cm^-3", "model.scheme": scheme} | keys


def plasma_wavenumber(density):
    return np.sqrt(density / 2.8239587e19)


def deficit_in_theory(density):
    """1 − v_g/c on the axis at the focus."""
    return 1 / (WAIST * K0) ** 2 + plasma_wavenumber(density) ** 2 / (2 * K0**2)


def deficit(result):
    table = result.table("laser_pulse")
    return (table["xi_um"][0] - table["xi_um"][-1]) / table["s_um"][-1]


def wake_errors(result, density, mean_square, entry=0):
    """The error of E_z behind the pulse at each step. `mean_square` is the peak ⟨a²⟩."""
    kp, errors = plasma_wavenumber(density), []
    for s in result.table("steps")["s_um"]:
        xi, ez = result.axis_ez(s)
        centre = CENTRE - s * deficit_in_theory(0) - (s - entry) * kp**2 / (2 * K0**2)
        strength = mean_square / np.hypot(1, s / RAYLEIGH) * np.exp(-((kp * LENGTH) ** 2) / 8)
        amplitude = REST_ENERGY * kp**2 * strength / 2 * LENGTH * np.sqrt(np.pi / 2)
        behind = xi < CENTRE - 2.5 * LENGTH
        errors.append(relative_l2(ez[behind], amplitude * np.cos(kp * (xi[behind] - centre))))
    return np.array(errors)


def divergence_error(result, record):
    """How far the carrier of a field's z component is from ∂ξ F_z = −∂x F_x."""
    across, along = result.mesh(record, "x"), result.mesh(record, "z")
    k = 2 * np.pi * np.fft.rfftfreq(len(along.xi), along.xi[1] - along.xi[0])
    carrier = k * 1e-6 > K0 / 2
    window = np.exp(-(((along.xi * 1e6 - CENTRE) / 24) ** 8))
    slope = np.gradient(across.values, across.x, axis=0)
    asked = 1j * np.fft.rfft(window * slope)[:, carrier] / k[carrier]
    return relative_l2(np.fft.rfft(window * along.values)[:, carrier], asked)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    ("density", "polarisation"),
    [(0, "x"), (0, "y"), (1e18, "x"), (1e18, "circular"), (3e18, "x"), (3e18, "y")],
)
def test_group_velocity(run, scheme, density, polarisation):
    result = run(DECK, case(density, scheme, polarisation=polarisation))
    assert deficit(result) == pytest.approx(deficit_in_theory(density), rel=0.015)
    assert result.warnings == []


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_dense_plasma_gets_a_warning_and_a_step_that_works(run, scheme):
    dense = case(1e19, scheme) | {"grid.dx": "0.405 um"}
    said = run.check(DECK, dense)
    advice = re.search(r"plasma's dispersion.*?lower it to ([\d.]+ um)", said.stdout + said.stderr)
    assert advice
    result = run(DECK, dense | {"propagation.ds": advice[1]})
    assert deficit(result) == pytest.approx(deficit_in_theory(1e19), rel=0.015)
    # The window is too long for the wake of the paper's scheme, which this test does not look at.
    assert [warning for warning in result.warnings if "paper's scheme" not in warning] == []


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    ("key", "coarsest", "density"), [("propagation.ds", 20.25, 1e19), ("grid.dxi", 0.02025, 1e18)]
)
@pytest.mark.long
def test_group_velocity_converges_at_second_order(run, request, scheme, key, coarsest, density):
    if (scheme, key) == ("light_front", "propagation.ds"):
        request.applymarker(STARTS_LESS_EXACTLY)
    keys = case(density, scheme) | {"propagation.end": "40.5 um"}
    coarse, middle, fine = (
        deficit(run(DECK, keys | {key: f"{coarsest / parts} um"})) for parts in (1, 2, 4)
    )
    assert np.log2((coarse - middle) / (middle - fine)) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("polarisation", POLARISATIONS)
def test_diffraction_in_vacuum(run, scheme, polarisation):
    far = {"grid.half_width": "90 um", "propagation.end": "1311 um"}
    table = run(DECK, case(0, scheme, polarisation=polarisation) | far).table("laser_pulse")
    spread = np.hypot(1, table["s_um"] / RAYLEIGH)
    np.testing.assert_allclose(table["waist_um"], WAIST * spread, rtol=0.01)
    np.testing.assert_allclose(table["energy_ratio"], 1, atol=0.002)
    a0 = FIELD * 1e-9 / (REST_ENERGY * K0)
    np.testing.assert_allclose(table["a0"], a0 / np.sqrt(spread), rtol=0.01)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("polarisation", POLARISATIONS)
def test_weak_wake_and_the_pulses_own_field_from_the_first_step(run, scheme, polarisation):
    keys = case(1e18, scheme, a0=0.1, polarisation=polarisation)
    keys |= {"grid.dx": "0.405 um", "grid.length": "80 um", "propagation.end": "81 um"}
    wake = run(DECK, keys | {"output.every": 1})
    mean_square = 0.1**2 * (1 if polarisation == "circular" else 0.5)
    assert_below(0.03, {"wake": wake_errors(wake, 1e18, mean_square).max()})

    # Ringing would show as a loss or a speed that alternates from step to step.
    table = wake.table("laser_pulse")
    if scheme == "light_front":
        longer = run(DECK, keys | {"grid.dx": "0.81 um", "propagation.end": "182.25 um"})
        table = {name: column[5:] for name, column in longer.table("laser_pulse").items()}
    assert np.ptp(np.diff(table["energy_ratio"])) < 1e-5
    speeds = -np.diff(table["xi_um"]) / np.diff(table["s_um"])
    assert np.abs(np.diff(speeds, 2)).max() < 0.005 * deficit_in_theory(1e18)

    fields = run(DECK, keys | {"grid.dx": "0.81 um", "output.fields": ["E", "B"]})
    for record in {"x": "E", "y": "B", "circular": "EB"}[polarisation]:
        assert_below(0.05, {f"div {record}": divergence_error(fields, record)})


def test_the_pulses_own_field_at_the_longest_quiet_step(run):
    result = run(DECK, case(3e18, a0=0.1) | {"output.fields": ["E"], "propagation.end": "81 um"})
    assert divergence_error(result, "E") < 0.03


@pytest.mark.long
def test_a_window_of_many_plasma_periods_stays_quiet(run):
    """An in-plane pulse seeds the mean of B over x, which must not grow along the window."""
    keys = {"grid.length": "80 um", "propagation.ds": "6.5 um", "propagation.end": "130 um"}
    steps = run(DECK, case(1e19, a0=0.1) | keys).table("steps")
    np.testing.assert_allclose(steps["ez_min_GVm"], steps["ez_min_GVm"][0], rtol=0.06)
    np.testing.assert_allclose(steps["ez_max_GVm"], steps["ez_max_GVm"][0], rtol=0.06)


@pytest.mark.parametrize("scheme", SETTLING)
@pytest.mark.parametrize("polarisation", ["x", "y"])
def test_entry_from_vacuum(run, scheme, polarisation):
    entry = 2.5 * 20.25
    keys = case(0, scheme, a0=0.1, polarisation=polarisation) | {
        "plasma.density": [[f"{entry} um", 0], [f"{entry} um", "1e18 cm^-3"]],
        "grid.dx": "0.405 um",
        "propagation.end": "243 um",
        "output.every": 1,
    }
    result = run(DECK, keys)
    assert wake_errors(result, 1e18, 0.1**2 / 2, entry)[-4:].max() < 0.03

    # Weaker, so that its own wake does not refract it.
    table = run(DECK, keys | {"laser.pulse.a0": 0.001, "grid.dx": "0.81 um"}).table("laser_pulse")
    assert np.ptp(np.diff(table["energy_ratio"][4:])) < 1e-5
    delay = table["xi_um"][0] - table["xi_um"][-1]
    in_vacuum = deficit_in_theory(0) * 243 / (1 + (243 / RAYLEIGH) ** 2)
    in_plasma = (deficit_in_theory(1e18) - deficit_in_theory(0)) * (243 - entry)
    assert delay == pytest.approx(in_vacuum + in_plasma, rel=0.015)


@pytest.mark.parametrize(("polarisation", "a0"), [("x", 1.5), ("y", 1.5), ("circular", 1.06)])
@pytest.mark.long
def test_a_nonlinear_wake_has_the_energy_that_the_laser_loses(run, polarisation, a0):
    keys = case(1e18, "conservative", a0=a0, polarisation=polarisation)
    result = run(DECK, keys | {"grid.dxi": "0.00675 um", "propagation.end": "162 um"})
    steps, laser = result.table("steps"), result.table("laser_pulse")
    assert steps["ez_min_GVm"][-1] < -0.5 * REST_ENERGY * plasma_wavenumber(1e18)
    lost = steps["window_J"][0] * (1 - laser["energy_ratio"][-1])
    assert steps["wake_J"][-1] == pytest.approx(lost, rel=0.05)
    assert abs(steps["imbalance_J"][-1]) < 0.05 * lost


def test_in_the_light_front_it_has_that_energy_once_the_pulse_has_settled(run):
    keys = {"grid.dxi": "0.00675 um", "propagation.end": "162 um"}
    result = run(DECK, case(1e18, a0=1.5) | keys)
    steps, ratio = result.table("steps"), result.table("laser_pulse")["energy_ratio"]
    lost = steps["window_J"][0] * (ratio[4] - ratio[-1])
    assert steps["wake_J"][-1] - steps["wake_J"][4] == pytest.approx(lost, rel=0.05)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("polarisation", POLARISATIONS)
def test_a_pulse_arrives_at_its_focus_as_the_deck_describes_it(run, scheme, polarisation):
    phase, chirp, offset, angle = 1.0, 0.004, 5, 0.015
    keys = case(
        0,
        scheme,
        polarisation=polarisation,
        focus="243 um",
        phase=phase,
        chirp=f"{chirp} /um",
        x=f"{offset} um",
        angle=angle,
    )
    keys |= {"grid.half_width": "55 um", "propagation.end": "243 um", "output.fields": ["E"]}
    result = run(DECK, keys)
    for axis, lead in {"x": {"x": 0}, "y": {"y": 0}, "circular": {"x": 0, "y": np.pi / 2}}[
        polarisation
    ].items():
        mesh = result.mesh("E", axis)
        x = mesh.x[:, None] * 1e6 - offset
        eta = mesh.xi * 1e6 - CENTRE + angle * x
        carrier = np.sin(K0 * eta * (1 + chirp * eta / 2) + phase + lead)
        expected = FIELD * carrier * np.exp(-((x / WAIST) ** 2) - (eta / LENGTH) ** 2)
        assert relative_l2(mesh.values, expected) < 0.015
    table = result.table("laser_pulse")
    np.testing.assert_allclose(table["x_um"], offset + angle * (table["s_um"] - 243), atol=0.06)


@pytest.mark.parametrize("scheme", SETTLING)
@pytest.mark.parametrize("polarisation", ["x", "y"])
def test_two_weak_pulses_of_different_colours_keep_their_own_speeds(run, scheme, polarisation):
    red = {
        "laser.red.wavelength": f"{1.5 * WAVELENGTH} um",
        "laser.red.waist": f"{WAIST} um",
        "laser.red.length": f"{LENGTH} um",
        "laser.red.field": FIELD / 2,
        "laser.red.xi": "-85 um",
        "laser.red.polarisation": polarisation,
    }
    result = run(
        DECK, case(1e18, scheme) | red | {"grid.length": "115 um", "propagation.end": "40.5 um"}
    )
    for name, colour in (("pulse", 1), ("red", 1.5)):
        table = result.table(f"laser_{name}")
        delay = table["xi_um"][0] - table["xi_um"][-1]
        assert delay == pytest.approx(40.5 * colour**2 * deficit_in_theory(1e18), rel=0.015)
        np.testing.assert_allclose(table["wavelength_um"], colour * WAVELENGTH, rtol=0.002)
        np.testing.assert_allclose(table["energy_ratio"], 1, atol=0.002)


def test_a_second_pulse_half_a_plasma_period_behind_cancels_the_wake(run):
    period = 2 * np.pi / plasma_wavenumber(1e18)
    keys = case(1e18, a0=0.1) | {"grid.length": "110 um", "propagation.end": "40.5 um"}
    second = {
        "laser.second.wavelength": f"{WAVELENGTH} um",
        "laser.second.waist": f"{WAIST} um",
        "laser.second.length": f"{LENGTH} um",
        "laser.second.a0": 0.1,
        "laser.second.xi": f"{CENTRE - period / 2} um",
        "laser.second.polarisation": "y",
    }
    xi, alone = run(DECK, keys).axis_ez()
    _, both = run(DECK, keys | second).axis_ez()
    assert np.abs(both[xi < -75]).max() < 0.03 * np.abs(alone[xi < -75]).max()


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ({"grid.dxi": "0.1 um"}, "set grid.dxi to"),
        ({"model.geometry": "cylindrical"}, "planar"),
        ({"model.approximation": "qsa"}, "aqsa"),
    ],
)
def test_what_cannot_carry_light_is_refused_with_the_remedy(run, keys, remedy):
    assert remedy in run.check(DECK, case() | keys, status=2).stderr
