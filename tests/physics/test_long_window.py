"""AQSA over many plasma periods: against the full linear equations, and for noise."""

import numpy as np
import pytest
from aqwake_testing import relative_l2
from maxwell import Driver, ramp_ez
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


def exact_ez(zeta, low, length, probe):
    return ramp_ez(zeta, (low, length), probe, Driver(SIGMA_X, SIGMA_XI, CENTRE, AMPERES))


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
    ("scheme", "length", "ds", "window", "in_range"),
    [
        *(
            (scheme, *case)
            for scheme in ("light_front", "conservative")
            for case in [(16, 1, 40, True), (16, 1, 70, False), (16, 6, 40, False)]
        ),
        ("conservative", 64, 6, 70, True),
        ("light_front", 64, 6, 70, False),
        ("light_front", 64, 2, 70, True),
    ],
)
def test_the_warning_tells_where_a_ramp_is_wrong_by_five_percent(
    run, scheme, length, ds, window, in_range
):
    case = ramp(0.8, length, 0.75 * length, ds) | {"grid.length": f"{window} /kp"}
    zeta, ez, warnings = ez_at_the_end(run, case | {"grid.dx": "0.025 /kp", "model.scheme": scheme})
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
@pytest.mark.parametrize(("scheme", "limit"), [("conservative", 0.02), ("light_front", 0.05)])
def test_a_long_window_forgets_a_small_ramp(run, change, scheme, limit):
    """The vacuum before the wall carries a backward wave, which must not be amplified.

    In the light front, the error of these cells depends on the step, through the rate at which
    false charge is removed. Its limit is that of the cells' error against theory.
    """
    change = change | {"model.scheme": scheme}
    case = ramp(0.999, 4, 40, 2) | {"grid.dxi": "0.1 /kp", "grid.length": "150 /kp"} | change
    zeta, ez, warnings = ez_at_the_end(run, case)
    _, steady, _ = ez_at_the_end(run, case | {"propagation.start": case["propagation.end"]})
    assert not warnings
    assert_below(limit, {"E_z": error_in_the_last_period(zeta, ez, steady, 150)})


@pytest.mark.parametrize("window", [40, 70])
def test_automatic_steps_resolve_the_phase_on_a_ramp(run, window):
    case = ramp(0.8, 64, 48, 1) | {"propagation.ds": "auto", "grid.length": f"{window} /kp"}
    zeta, ez, warnings = ez_at_the_end(run, case)
    assert not warnings
    assert_below(
        0.05, {"E_z": error_in_the_last_period(zeta, ez, exact_ez(zeta, 0.8, 64, 48), window)}
    )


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
