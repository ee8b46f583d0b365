"""AQSA over many plasma periods: against the full linear equations, and for noise."""

import numpy as np
import pytest
from aqwake_testing import relative_l2
from theory import LinearWake, assert_below

PLASMA = LinearWake(density_cm3=1e17)
SIGMA_X, SIGMA_XI, CENTRE, AMPERES = 0.7, 0.8, 4, 10

DECK = f"""
[grid]
half_width = "8 /kp"
length = "100 /kp"
dx = "0.1 /kp"
dxi = "0.05 /kp"

[plasma]
particles_per_cell = 4
reference_density = "1e17 cm^-3"
density = "1 n0"

[beam.driver]
peak_current = "{AMPERES} A"
gamma = 4e4
sigma_x = "{SIGMA_X} /kp"
sigma_xi = "{SIGMA_XI} /kp"
xi = "-{CENTRE} /kp"
rigid = true

[output]
fields = []
particles = false
overview = false
"""


def exact_ez(zeta, low, length, probe, dz=0.1):
    """E_z on the axis at z = `probe` of a ramp from n = `low` at z = 0 to 1 at `length`.

    It is in plasma units, from Maxwell's equations with no quasistatic approximation. Each Bessel
    mode k and frequency ω, with ε = 1 − n/ω², obeys

        (B′/ε)′ + (ω² − k²/ε) B = −k j/ε        E_z = (j − k B)/(iωε)

    and what the ramp scatters runs outwards. ω lies above the real axis, which makes it causal.
    """
    period = 3 * zeta.max()
    omega = np.arange(0.5, 5 / SIGMA_XI * period / (2 * np.pi))[:, None] * 2 * np.pi / period
    omega = omega + 8j / period
    nodes, weights = np.polynomial.legendre.leggauss(16)
    k, dk = (nodes + 1) * 2.25 / SIGMA_X, weights * 2.25 / SIGMA_X

    def per_epsilon(z):
        return 1 / (1 - np.interp(z, [0, length], [low, 1]) / omega**2)

    def row(z):
        """Of the differenced equation, in which light in vacuum has its true speed."""
        below, above = per_epsilon(z - dz / 2) / dz**2, per_epsilon(z + dz / 2) / dz**2
        centre = (2 * np.sin(omega * dz / 2) / dz) ** 2 - k**2 * per_epsilon(z) - below - above
        return below, centre, above, -k * per_epsilon(z) * np.exp(1j * omega * (z - probe))

    def eliminate(side, edge):
        """B beside the probe, as gain·B + offset, from all the nodes on that side."""
        places = probe + side * dz * np.arange(max(side * (edge - probe), 0) // dz + 3, 0, -1)
        beside, centre, _, source = row(places[0])
        half = -centre / (2 * beside)
        gain = half + np.sqrt(half**2 - 1)
        gain = np.where(np.abs(gain) < 1, gain, 1 / gain)
        driven = source / (centre + 2 * beside * np.cos(omega * dz))
        offset = driven * (np.exp(1j * omega * side * dz) - gain)
        for z in places:
            below, centre, above, source = row(z)
            inner, outer = (below, above) if side > 0 else (above, below)
            pivot = centre + outer * gain
            gain, offset = -inner / pivot, (source - outer * offset) / pivot
        return gain, offset

    below, centre, above, source = row(probe)
    (gain_below, from_below), (gain_above, from_above) = eliminate(-1, 0), eliminate(1, length)
    b = (source - below * from_below - above * from_above) / (
        centre + below * gain_below + above * gain_above
    )
    current = -2 * AMPERES / 17045 * k * np.exp(-0.5 * (k * SIGMA_X) ** 2) * dk
    spectrum = np.sqrt(2 * np.pi) * SIGMA_XI * np.exp(-0.5 * (omega * SIGMA_XI) ** 2)
    ez = ((1 - k * b) * per_epsilon(probe) / (1j * omega) * spectrum) @ current
    return 2 / period * (np.exp(-1j * np.outer(zeta - CENTRE, omega)) @ ez).real


def ez_at_the_end(run, case):
    result = run(DECK, case)
    xi, ez = result.axis_ez()
    return -xi * PLASMA.kp, ez / PLASMA.unit_ez, result.warnings


def error_in_the_last_period(zeta, ez, reference, window):
    period = (zeta > window - 2 * np.pi) & (zeta <= window)
    return relative_l2(ez[period], reference[period])


def ramp(low, length, end, ds):
    return {
        "plasma.density": [[0, f"{low} n0"], [f"{length} /kp", "1 n0"]],
        "propagation.end": f"{end} /kp",
        "propagation.ds": f"{ds} /kp",
    }


@pytest.mark.parametrize(
    ("length", "ds", "window", "in_range"),
    [(16, 1, 40, True), (16, 1, 70, False), (16, 6, 40, False), (64, 6, 70, True)],
)
def test_the_warning_tells_where_a_ramp_is_wrong_by_five_percent(run, length, ds, window, in_range):
    case = ramp(0.8, length, 0.75 * length, ds) | {"grid.length": f"{window} /kp"}
    zeta, ez, warnings = ez_at_the_end(run, case | {"grid.dx": "0.025 /kp"})
    error = error_in_the_last_period(zeta, ez, exact_ez(zeta, 0.8, length, 0.75 * length), window)
    print(f"\nerror {error:.3g}")
    assert (error < 0.05) == in_range
    assert any("out of its range" in warning for warning in warnings) != in_range


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"propagation.ds": "0.5 /kp", "propagation.end": "16 /kp"},
        {"plasma.radius": "4 /kp"},
        {"model.geometry": "planar"},
        {"beam.driver.peak_current": "1 kA"},
    ],
    ids=["plain", "short steps", "finite radius", "planar", "nonlinear"],
)
def test_a_long_window_forgets_a_small_ramp(run, change):
    """The vacuum before the wall carries a backward wave, which must not be amplified."""
    case = ramp(0.999, 4, 40, 2) | {"grid.dxi": "0.1 /kp", "grid.length": "150 /kp"} | change
    zeta, ez, warnings = ez_at_the_end(run, case)
    _, steady, _ = ez_at_the_end(run, case | {"propagation.start": case["propagation.end"]})
    assert not warnings
    assert_below(0.02, {"E_z": error_in_the_last_period(zeta, ez, steady, 150)})


def test_an_evolving_driver_leaves_aqsa_close_to_qsa(run):
    """The two differ physically by the driver's rate of change, here a few parts in 1000."""
    case = {"beam.driver.rigid": False, "beam.driver.peak_current": "500 A"}
    case |= {"beam.driver.gamma": 2000, "beam.driver.particles": 20000, "grid.dxi": "0.1 /kp"}
    case |= {"propagation.end": "200 /kp", "propagation.ds": "5 /kp"}
    zeta, ez, warnings = ez_at_the_end(run, case)
    _, qsa, _ = ez_at_the_end(run, case | {"model.approximation": "qsa"})
    _, first, _ = ez_at_the_end(run, case | {"propagation.end": 0})
    assert not warnings and relative_l2(first, qsa) > 0.1
    assert_below(0.01, {f"ζ = {z}": error_in_the_last_period(zeta, ez, qsa, z) for z in (25, 100)})
