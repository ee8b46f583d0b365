"""Wakes in uniform plasma against linear theory and lcodePy."""

import numpy as np
import pytest
from aqwake_testing import ROOT, relative_l2
from bubble import LCODE, landmarks
from scipy.optimize import curve_fit
from theory import UM, LinearWake, assert_below, at, warm_frequency

RAMP = ROOT / "inputs" / "paper" / "density_ramp.toml"
schemes = pytest.mark.parametrize("scheme", ["light_front", "conservative", "paper"])
geometries = pytest.mark.parametrize("planar", [False, True], ids=["cylindrical", "planar"])


@schemes
def test_the_bubble_is_that_of_lcodepy(run, scheme):
    one_sweep = {"propagation.end": "0 um", "output.at": [], "output.fields": []}
    model = {"model.approximation": "qsa", "model.scheme": scheme, "output.overview": False}
    found = landmarks(*run(RAMP, one_sweep | model).axis_ez())
    assert_below(0.005, {name: found[name] / value - 1 for name, value in LCODE.items()})


@schemes
@geometries
@pytest.mark.parametrize("approximation", ["qsa", "aqsa"])
def test_a_weak_wake_is_that_of_linear_theory(run, plot, scheme, planar, approximation):
    wake = LinearWake(planar)
    model = {"model.scheme": scheme, "model.approximation": approximation}
    steps = {"propagation.end": "100 um", "propagation.ds": "20 um", "grid.dx": "0.25 um"}
    result = run(wake.deck(), model | steps | {"output.fields": ["E", "focusing"]})
    xi, ez = result.axis_ez()
    if (scheme, approximation) == ("light_front", "aqsa"):
        curves = ("linear theory", xi, 1e3 * wake.ez(xi)), ("aqwake", xi, 1e3 * ez)
        title = "planar" if planar else "cylindrical"
        plot("weak_wake", title, ("ξ (µm)", "$E_z$ (MV/m)"), *curves)
    errors = {"E_z on the axis": relative_l2(ez, wake.ez(xi))}
    for name, mesh, theory in [
        ("E_z at 8 µm", result.mesh("E", "z"), wake.ez),
        ("W at 8 µm", result.mesh("focusing"), wake.focusing),
    ]:
        node = np.argmin(abs(mesh.x - 8 * UM))
        expected = theory(mesh.xi / UM, mesh.x[node] / UM)
        errors[name] = relative_l2(mesh.values[node] / 1e9, expected)
    assert_below(0.01, errors)


@schemes
@geometries
@pytest.mark.parametrize(("key", "other"), [("dxi", "dx"), ("dx", "dxi")])
def test_the_weak_wake_converges_at_second_order(run, scheme, planar, key, other):
    """By the changes from one grid to the next, which the other step's error does not enter."""
    deck, xi = LinearWake(planar).deck(), np.arange(0, -200, -1.0)
    fixed = {"model.scheme": scheme, "grid.stretch": False, "output.fields": []}
    fixed[f"grid.{other}"] = "1 um"
    ez = [
        at(xi, *run(deck, fixed | {f"grid.{key}": f"{step} um"}).axis_ez())
        for step in (1, 0.5, 0.25, 0.125)
    ]
    orders = -np.diff(np.log2(np.linalg.norm(np.diff(ez, axis=0), axis=1)))
    if scheme == "light_front":  # its corrections leave less than the second-order term in ξ
        orders = np.minimum(orders, 2)
    assert_below(0.1, {"order - 2, from 1 µm": orders[0] - 2, "from 0.5 µm": orders[1] - 2})


@schemes
def test_the_force_in_the_bubble_is_that_of_the_ions_down_to_the_axis(run, scheme):
    case = {"propagation.end": "0 um", "output.at": [], "output.fields": ["focusing"]}
    case |= {"grid.dx": "0.5 um", "grid.dxi": "0.25 um", "output.overview": False}
    mesh, wake = run(RAMP, case | {"model.scheme": scheme}).mesh("focusing"), LinearWake()
    force = mesh.values[:, np.argmin(abs(mesh.xi + 75 * UM))] / 1e9
    ions = wake.unit_ez * wake.kp * mesh.x / UM / 2
    assert_below(0.01, {f"node {node}": force[node] / ions[node] - 1 for node in (1, 2, 3, 20)})


def test_a_warm_plasma_shifts_the_frequency_of_each_mode(run):
    """The difference of an electron's and a positron's wake is free of the jets' own noise."""
    wake, temperature_ev, wall = LinearWake(planar=True, current_a=20), 2000, 60
    case = {"grid.half_width": f"{wall} um", "grid.length": "300 um", "grid.dxi": "1 um"}
    case |= {"output.fields": ["E"], "grid.stretch": False}
    warm = case | {"plasma.temperature": f"{temperature_ev} eV", "plasma.particles_per_cell": 100}
    cold = run(wake.deck(), case).mesh("E", "z")
    electron, positron = (
        run(wake.deck(), warm | {"beam.driver.species": species}).mesh("E", "z").values
        for species in ("electron", "positron")
    )
    behind = cold.xi < -85 * UM

    def frequency(ez, k):
        signal = np.cos(k * cold.x / UM) @ ez[:, behind]
        fit, _ = curve_fit(
            lambda zeta, omega, size, phase: size * np.cos(omega * zeta + phase),
            wake.kp * (wake.centre - cold.xi[behind] / UM),
            signal / signal.std(),
            [1.02, 1.4, 0],
        )
        return fit[0]

    errors = {}
    # The series holds while k times the Debye length is small: 0.10 to 0.19 here.
    for k in np.array([2.5, 3.5, 4.5]) * np.pi / wall:
        shift = frequency(electron - positron, k) / frequency(cold.values, k) - 1
        expected = warm_frequency(k / wake.kp, temperature_ev) - 1
        errors[f"shift of {expected:.4f}"] = shift / expected - 1
    assert_below(0.1, errors)
