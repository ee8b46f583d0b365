"""What only a plane has: two sides and two walls. test_uniform_wake.py has its weak wake."""

import numpy as np
import pytest
from aqwake_testing import SMALL_DECK, relative_l2
from theory import UM, LinearWake, assert_below

PLANAR = {"model.geometry": "planar"}
schemes = pytest.mark.parametrize("scheme", ["light_front", "conservative", "paper"])
PARITY = {("E", "x"): -1, ("E", "z"): 1, ("B", "y"): -1, ("rho", ""): 1}


def mirror_errors(result, image):
    errors = {}
    for field, parity in PARITY.items():
        one, other = result.mesh(*field), image.mesh(*field)
        np.testing.assert_allclose(one.x, -other.x[::-1], atol=1e-9 * UM)
        errors[" ".join(field)] = relative_l2(parity * other.values[::-1], one.values)
    return errors


@schemes
@pytest.mark.parametrize("rigid", [True, False], ids=["rigid", "particles"])
def test_a_symmetric_case_stays_symmetric(run, scheme, rigid):
    ramp = [["50 um", "1.75e17 cm^-3"], ["500 um", "2e17 cm^-3"]]
    case = {"model.scheme": scheme, "plasma.density": ramp, "beam.driver.rigid": rigid}
    result = run(SMALL_DECK, PLANAR | case | {"propagation.end": "1 mm"})
    assert_below(1e-9, mirror_errors(result, result))


@schemes
def test_an_offset_beam_carries_its_wake_along(run, scheme):
    wake, offset = LinearWake(planar=True), 10
    case = {"model.scheme": scheme, "beam.driver.x": f"{offset} um", "propagation.end": "100 um"}
    mesh = run(wake.deck(), case | {"propagation.ds": "20 um"}).mesh("E", "z")
    errors = {}
    for x in (-10, 0, 10, 20):
        node = np.argmin(abs(mesh.x - x * UM))
        expected = wake.ez(mesh.xi / UM, mesh.x[node] / UM - offset)
        errors[f"x = {x}"] = relative_l2(mesh.values[node] / 1e9, expected)
    assert_below(0.01, errors)


@pytest.mark.parametrize("ds", [10, 200])
def test_a_tilted_beam_in_a_long_window_stays_bounded(run, ds):
    """A rigid beam's wake is steady, so any mode that grows in s or ξ shows as a difference."""
    wake = LinearWake(planar=True, current_a=20)
    case = {
        "grid.length": "800 um",
        "grid.dx": "2 um",
        "grid.dxi": "1 um",
        "propagation.end": f"{100 * ds} um",
        "propagation.ds": f"{ds} um",
        "beam.driver.tilt_x": "300 mrad",
        "beam.driver.x": "5 um",
        "output.every": 25,
        "output.fields": ["E"],
    }
    result = run(wake.deck(), case)
    errors = {}
    for component in "xz":
        first, *later = (result.mesh("E", component, n * ds).values for n in range(0, 101, 25))
        errors[f"E_{component}, change in s"] = max(relative_l2(field, first) for field in later)
    assert_below(0.01, errors)
    # The size over a period of 80 layers, at the back and near the beam.
    ez = result.mesh("E", "z").values
    assert_below(0.05, {"growth in ξ": ez[:, :80].std() / ez[:, -200:-120].std() - 1})


@pytest.mark.parametrize("planar", [False, True], ids=["cylindrical", "planar"])
def test_the_papers_scheme_warns_of_a_long_window(run, planar):
    """Its plasma wave amplifies any change in s along the window, some 30-fold in 8/k_p."""
    case = {"model.scheme": "paper", "grid.length": "800 um", "grid.dx": "2 um"}
    case |= {"propagation.end": "400 um", "propagation.ds": "200 um", "output.fields": []}
    warnings = run(LinearWake(planar).deck(), case).warnings
    assert any("paper" in warning and "window" in warning for warning in warnings)


def test_a_hosing_beam_stays_bounded_and_mirrors_its_image(run):
    """Particles that swing across the axis carry a net transverse current."""
    case = PLANAR | {
        "grid.length": "500 um",
        "grid.dx": "2 um",
        "propagation.end": "6 mm",
        "propagation.ds": "100 um",
        "beam.driver.peak_current": "100 A",
        "beam.driver.gamma": 500,
    }
    aqsa, image, qsa = (
        run(SMALL_DECK, case | {"beam.driver.tilt_x": tilt, "model.approximation": model})
        for tilt, model in [(0.2, "aqsa"), (-0.2, "aqsa"), (0.2, "qsa")]
    )
    assert_below(1e-6, mirror_errors(aqsa, image))
    peak, expected = (result.table("steps")["ez_max_GVm"] for result in (aqsa, qsa))
    assert_below(0.05, {"peak E_z against QSA, at any step": abs(peak / expected - 1).max()})
