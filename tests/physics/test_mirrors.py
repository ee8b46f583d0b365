"""A volume that is solved on one side of its mirrors gives the results of the whole."""

import numpy as np
import pytest
from volume import FLAT_DRIVER, LEAN, OFFSET_WITNESS, peak_error, probe

WHOLE = {"grid.mirror": False}
COARSE = {"grid.dx": "2 um", "grid.dy": "1.5 um", "grid.dxi": "2 um", "grid.length": "120 um"}
PROBES = [["9 um", "2 um"], ["-7 um", "3 um"], ["1 um", "-6 um"], ["-0.5 um", "-0.3 um"]]
RAMP = {
    "model.approximation": "aqsa",
    "plasma.density": [["0 um", "1e17 cm^-3"], ["200 um", "1.3e17 cm^-3"]],
    "propagation.end": "120 um",
    "propagation.ds": "40 um",
}
FIELDS = {
    "both mirrors": ({}, 4),
    "an offset in x": ({"beam.driver.x": "3 um"}, 2),
    "a tilt in y": ({"beam.driver.tilt_y": 0.05}, 2),
    "a ramp": (RAMP, 4),
    "four jets a cell": ({"plasma.particles_per_cell": 4}, 4),
    "ions that move": ({"plasma.ions": "mobile"}, 4),
    "positrons, which draw jets through the mirrors": (
        {"beam.driver.species": "positron", "beam.driver.charge": "0.2 nC"},
        4,
    ),
}


@pytest.mark.parametrize(("changes", "images"), FIELDS.values(), ids=FIELDS)
def test_the_fields_on_every_side_are_those_of_the_whole(run, changes, images):
    case = LEAN | COARSE | {"output.probes": PROBES} | changes
    part, whole = run(FLAT_DRIVER, case), run(FLAT_DRIVER, case | WHOLE)
    assert part.summary["jets"] * images == whole.summary["jets"]
    for index in range(len(PROBES)):
        found, expected = probe(part, index), probe(whole, index)
        for name in ("ez_GVm", "wx_GVm", "wy_GVm"):
            assert peak_error(found[name], expected[name]) < 1e-4, (index, name)
    found, expected = part.table("steps"), whole.table("steps")
    for name in (name for name in expected if name.endswith("_J_per_m") or name.endswith("_Jm")):
        assert np.allclose(found[name], expected[name], rtol=1e-4, atol=1e-6), name


def test_a_witness_hoses_alike_in_the_plane_that_has_no_mirror(run):
    case = LEAN | COARSE | {"grid.length": "150 um", "propagation.end": "4 mm"}
    part, whole = run(OFFSET_WITNESS, case), run(OFFSET_WITNESS, case | WHOLE)
    assert 2 * part.summary["jets"] == whole.summary["jets"]
    found, expected = part.table("beam_witness"), whole.table("beam_witness")
    for name in ("energy_MeV", "x_um", "emittance_x_um", "emittance_y_um"):
        assert peak_error(found[name], expected[name]) < 2e-3, name


UNLIKE = {
    "offsets": {"beam.driver.x": "1 um", "beam.driver.y": "1 um"},
    "rotation": {"beam.driver.rotation": 10},
    "a magnetic field": {"plasma.external_bz": "1 T"},
    "a warm plasma": {"plasma.temperature": "10 eV"},
    "a formula": {"plasma.density": None, "plasma.density_formula": "1e23*(1+1e3*x+1e3*y)"},
    "a grid off centre": {"grid.centre_x": "2 um", "grid.centre_y": "2 um"},
}


@pytest.mark.parametrize("changes", UNLIKE.values(), ids=UNLIKE)
def test_a_deck_without_symmetry_is_solved_whole(run, changes):
    case = LEAN | COARSE | {"grid.length": "20 um", "beam.driver.xi": "-10 um"} | changes
    assert run(FLAT_DRIVER, case).summary["jets"] == run(FLAT_DRIVER, case | WHOLE).summary["jets"]
