"""The third momentum and its fields: a plasma in a uniform B_z, and a rotating beam."""

import numpy as np
import pytest
from aqwake_testing import relative_l2
from theory import UM, LinearWake, assert_below

pytestmark = [
    pytest.mark.parametrize("planar", [False, True], ids=["cylindrical", "planar"]),
    pytest.mark.parametrize("scheme", ["light_front", "conservative", "paper"]),
]
STEPS = {"propagation.end": "100 um", "propagation.ds": "20 um", "grid.dx": "0.25 um"}


def on_axis(mesh):
    return mesh.xi / UM, mesh.values[np.argmin(abs(mesh.x))]


def test_a_magnetised_wake_is_that_of_linear_theory(run, plot, planar, scheme):
    """The cyclotron frequency is 3/4 of the plasma frequency."""
    wake = LinearWake(planar, current_a=1, external_bz_t=100)
    result = run(wake.deck(), STEPS | {"model.scheme": scheme, "grid.dxi": "0.25 um"})
    xi, ez = result.axis_ez()
    assert relative_l2(LinearWake(planar, current_a=1).ez(xi), wake.ez(xi)) > 0.3
    errors = {"E_z": relative_l2(ez, wake.ez(xi))}
    if scheme == "light_front":
        curves = ("linear theory", xi, 1e3 * wake.ez(xi)), ("aqwake", xi, 1e3 * ez)
        title = "planar" if planar else "cylindrical"
        plot("magnetised", title, ("ξ (µm)", "$E_z$ (MV/m)"), *curves)
    xi, bz = on_axis(result.mesh("B", "z"))
    errors["B_z"] = relative_l2(bz - bz[-1], wake.bz(xi))
    assert_below(0.01, errors)


@pytest.mark.parametrize("rigid", [True, False], ids=["rigid", "particles"])
def test_a_rotating_beam_has_the_screened_field_of_a_solenoid(run, planar, scheme, rigid):
    wake, per_um = LinearWake(planar), 1e-4
    beam = {"beam.driver.rotation": per_um / UM, "beam.driver.rigid": rigid}
    if not rigid:
        beam |= {"beam.driver.particles": 200000, "grid.dx": "0.5 um", "propagation.end": "20 um"}
    xi, bz = on_axis(run(wake.deck(), STEPS | beam | {"model.scheme": scheme}).mesh("B", "z"))
    assert_below(0.01, {"B_z": relative_l2(bz, wake.bz(xi, rotation_per_um=per_um))})
