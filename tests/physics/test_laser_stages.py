"""Lasers that start and end, and pulses that are saved and loaded again."""

import numpy as np
import pytest
from aqwake_testing import relative_l2
from test_envelope import within, worst
from test_parallel import assert_same
from volume import IN_3D
from ways_of_running import WAYS, run_otherwise

DECK = """\
[grid]
half_width = "130 um"
length = "90 um"
dx = "2 um"
dxi = "0.5 um"

[propagation]
end = "2 mm"
ds = "100 um"

[plasma]
particles_per_cell = 4
density = "5e17 cm^-3"

[output]
fields = []
overview = false
"""
ENVELOPE = {"model": "envelope", "wavelength": "800 nm", "waist": "30 um", "length": "8 um"}
ENVELOPE |= {"a0": 1, "xi": "-30 um"}
RESOLVED = ENVELOPE | {"model": "resolved", "wavelength": "4 um", "a0": 0.3, "waist": "40 um"}
PLANAR = {"model.geometry": "planar"}
VOLUME = IN_3D | {"grid.dx": "6 um", "grid.dxi": "1 um", "plasma.particles_per_cell": 1}
VOLUME |= {"grid.length": "60 um", "grid.half_width": "110 um"}
FINE_LAYERS = {"grid.dxi": "0.125 um", "grid.half_width": "180 um", "grid.dx": "4 um"}
FINE_LAYERS |= {"propagation.ds": "25 um"}
CASES = {
    "cylinder": ({}, ENVELOPE),
    "qsa": ({"model.approximation": "qsa"}, ENVELOPE),
    "conservative": ({"model.scheme": "conservative"}, ENVELOPE),
    "plane": (PLANAR, ENVELOPE),
    "volume": (VOLUME, ENVELOPE),
    "resolved": (PLANAR | FINE_LAYERS, RESOLVED),
    "resolved-conservative": (PLANAR | FINE_LAYERS | {"model.scheme": "conservative"}, RESOLVED),
}


def laser(name, shape=ENVELOPE, **keys):
    given = (shape | keys).items()
    return {f"laser.{name}.{key}": value for key, value in given if value is not None}


def span(start, end):
    return {"propagation.start": start, "propagation.end": end}


@pytest.mark.parametrize("name", CASES)
def test_a_pulse_between_its_start_and_end_is_a_run_by_itself(run, name):
    case, shape = CASES[name]
    case = case | {"output.at": ["300 um", "1200 um"], "propagation.end": "1.8 mm"}
    found = run(DECK, case | laser("a", shape, start="600 um", end="1200 um"))
    alone = run(DECK, case | laser("a", shape) | span("600 um", "1200 um") | {"output.at": []})
    ours, theirs = found.table("laser_a"), alone.table("laser_a")
    np.testing.assert_allclose(ours["s_um"], theirs["s_um"])
    for column in ("a0", "waist_um", "xi_um", "energy_ratio"):
        within(0.005, column, worst(ours[column], theirs[column]))
    wake = alone.axis_ez()[1]
    within(0.01, "Ez", relative_l2(found.axis_ez(1200)[1], wake))
    for s in (300, 1800):
        within(0.01, f"Ez at {s}", np.abs(found.axis_ez(s)[1]).max() / np.abs(wake).max())
    assert found.summary["trust"] == alone.summary["trust"]


def test_a_second_envelope_takes_over_from_the_first(run):
    fine = {"grid.dx": "1 um"}
    both = run(DECK, fine | laser("a", end="1 mm") | laser("second", a0=0.7, start="1 mm"))
    second = run(DECK, fine | laser("second", a0=0.7) | span("1 mm", "2 mm"))
    assert both.table("laser_a")["s_um"][-1] == both.table("laser_second")["s_um"][0] == 1000
    within(0.005, "a0", worst(both.table("laser_second")["a0"], second.table("laser_second")["a0"]))
    within(0.005, "Ez", relative_l2(both.axis_ez()[1], second.axis_ez()[1]))
    assert both.warnings == []


def stage(start):
    return [[f"{start + s} mm", f"{n}e17 cm^-3"] for s, n in ((0, 0), (0.2, 5), (1.8, 5), (2, 0))]


WITNESS = {"charge": "1 pC", "energy": "1 GeV", "sigma_x": "1 um", "sigma_xi": "1 um"}
WITNESS |= {"emittance": "0.1 um", "xi": "-60 um", "particles": 1000}
WITNESS = {f"beam.witness.{key}": value for key, value in WITNESS.items()}
AUTOMATIC = {f"grid.{key}": None for key in ("half_width", "length", "dx", "dxi")}
AUTOMATIC |= {"propagation.ds": None}


def test_two_stages_each_give_the_gain_of_one(run):
    """On automatic settings. The gap is a drift, in which no pulse limits the steps or the wall."""
    pencil = {
        "beam.witness.sigma_x": "1 nm",
        "beam.witness.emittance": 0,
        "beam.witness.test": True,
    }
    first = AUTOMATIC | WITNESS | pencil | laser("a", end="2 mm")
    one = run(DECK, first | {"plasma.density": stage(0)})
    second = laser("second", start="50 mm") | {"plasma.density": stage(0) + stage(50)}
    two = run(DECK, first | second | {"propagation.end": "52 mm"})
    gain = np.ptp(one.table("beam_witness")["energy_MeV"])
    assert gain > 10
    within(0.01, "gain", np.ptp(two.table("beam_witness")["energy_MeV"]) / (2 * gain) - 1)
    within(0.005, "a0", two.table("laser_second")["a0"][-1] / one.table("laser_a")["a0"][-1] - 1)
    assert two.summary["steps"] - 2 * one.summary["steps"] < one.summary["steps"] / 2
    assert two.warnings == one.warnings == []
    steps = two.table("steps")
    within(0.05, "imbalance", steps["imbalance_J"][-1] / steps["wake_J"][-1])


def test_a_resolved_pulse_starts_after_a_drift(run):
    case = PLANAR | FINE_LAYERS | {"propagation.ds": None}
    density = {"plasma.density": [["20.1 mm", 0], ["20.2 mm", "5e17 cm^-3"]]}
    second = case | density | laser("second", RESOLVED, start="20 mm")
    both = run(DECK, second | laser("first", RESOLVED, end="0.2 mm") | span(0, "20.4 mm"))
    alone = run(DECK, second | span("20 mm", "20.4 mm"))
    within(0.005, "Ez", relative_l2(both.axis_ez()[1], alone.axis_ez()[1]))
    assert both.warnings == alone.warnings


def test_a_witness_is_shaped_in_the_wake_of_the_pulse_that_is_there(run):
    shaped = {"loading": "flat", "profile": "flat_top", "length": "4 um", "xi": "-58 um"}
    shaped |= {"sigma_x": "3 um", "start": "1 mm"}
    case = WITNESS | {f"beam.witness.{key}": value for key, value in shaped.items()}
    del case["beam.witness.charge"], case["beam.witness.sigma_xi"]
    case |= {"propagation.end": "1.2 mm", "grid.dxi": "0.25 um"}
    both = run(DECK, case | laser("a", a0=0.5, end="1 mm") | laser("second", start="1 mm"))
    alone = run(DECK, case | laser("second") | {"propagation.start": "1 mm"})
    charges = [result.table("beam_witness")["charge_pC"][-1] for result in (both, alone)]
    assert charges[1] > 0.1 and charges[0] == pytest.approx(charges[1], rel=1e-6)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", ["cylinder", "resolved"])
def test_the_way_of_running_changes_no_result(run, name, way):
    case, shape = CASES[name]
    ds = 100 if name == "cylinder" else 25
    case = case | {"propagation.end": f"{22 * ds} um", "output.fields": ["E"]}
    case |= laser("a", shape, start=f"{2 * ds} um", end=f"{6 * ds} um")
    case |= laser("second", shape, start=f"{14 * ds} um", save=name == "cylinder")
    expected, found = run(DECK, case), run_otherwise(run, DECK, case, way)
    assert_same(expected, found)
    assert (found.folder / "laser_second.h5").exists() == (name == "cylinder")


@pytest.mark.parametrize("name", ["cylinder", "qsa", "volume"])
def test_a_saved_pulse_carries_on_as_it_would_have(run, name):
    case = CASES[name][0]
    case = case | ({"grid.dx": "3 um", "grid.dxi": "0.5 um"} if name == "volume" else {})
    end = {"propagation.end": "1.2 mm"}
    whole = run(DECK, case | end | laser("a", polarisation="circular"))
    first = laser("a", polarisation="circular", save=True, end="0.6 mm")
    saved = run(DECK, case | first | {"propagation.end": "0.8 mm"}).folder / "laser_a.h5"
    rest = run(DECK, case | end | laser("a", {}, file=str(saved), start="0.6 mm", xi="-30 um"))
    ours, theirs = rest.table("laser_a"), whole.table("laser_a")
    for column in ("a0", "waist_um", "length_um", "wavelength_um"):
        within(0.01, column, worst(ours[column], theirs[column][6:]))
    within(0.01, "Ez", rest.axis_ez()[1].min() / whole.axis_ez()[1].min() - 1)
