"""Cells that widen far from the axis leave the wake as it is on an even grid."""

import pytest
from aqwake_testing import ROOT, relative_l2
from bubble import spike
from theory import UM, LinearWake, assert_below

RAMP = ROOT / "inputs" / "paper" / "density_ramp.toml"


def stretched_and_even(run, deck, case):
    results = [run(deck, case | {"grid.stretch": stretch}) for stretch in (True, False)]
    assert results[0].summary["nodes"] < 0.7 * results[1].summary["nodes"]
    return results


@pytest.mark.parametrize("planar", [False, True], ids=["cylindrical", "planar"])
@pytest.mark.parametrize("scheme", ["light_front", "conservative", "paper"])
def test_a_weak_wake(run, planar, scheme):
    case = {"model.scheme": scheme, "grid.dx": "0.25 um", "grid.half_width": "150 um"}
    results = stretched_and_even(run, LinearWake(planar).deck(), case | {"output.fields": ["E"]})
    errors = {"E_z on the axis": relative_l2(*(result.axis_ez()[1] for result in results))}
    for component in ("x" if planar else "r", "z"):
        one, other = (result.mesh("E", component) for result in results)
        assert one.x == pytest.approx(other.x, abs=1e-6 * UM)
        errors[f"E_{component} everywhere"] = relative_l2(one.values, other.values)
    assert_below(1e-3, errors)


def test_the_bubble_on_the_ramp(run):
    case = {"grid.dx": "0.25 um", "grid.dxi": "0.25 um", "plasma.particles_per_cell": 4}
    case |= {"propagation.start": "50 um", "propagation.end": "170 um", "output.at": []}
    case |= {"output.fields": [], "output.overview": False}
    (xi, ez), (_, even) = (result.axis_ez() for result in stretched_and_even(run, RAMP, case))
    ahead = xi >= spike(xi, even) + 4
    assert spike(xi, ez) == pytest.approx(spike(xi, even), abs=0.3)
    assert_below(1e-3, {"ahead of the spike": relative_l2(ez[ahead], even[ahead])})
    assert_below(0.05, {"behind it": relative_l2(ez[~ahead], even[~ahead])})
