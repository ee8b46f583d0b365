"""What the beams lose is found in the wake, at the walls and in the window."""

import pytest
from theory import assert_below

DECK = """
[grid]
half_width = "110 um"
length = "145 um"
dx = "0.5 um"
dxi = "0.5 um"

[propagation]
end = "8 mm"
ds = "250 um"

[plasma]
particles_per_cell = 4
density = [["0 mm", "5e16 cm^-3"], ["3 mm", "1e17 cm^-3"]]

[beam.driver]
charge = "1 nC"
energy = "2 GeV"
sigma_x = "4 um"
sigma_xi = "12 um"
emittance = "20 um"
xi = "-45 um"
particles = 10000

[beam.witness]
charge = "300 pC"
energy = "1 GeV"
sigma_x = "1.5 um"
sigma_xi = "3 um"
emittance = "2 um"
xi = "-125 um"
particles = 4000

[output]
fields = []
particles = false
overview = false
"""
WEAK = {"beam.driver.charge": "100 pC", "beam.witness.charge": "20 pC"}
CASES = {
    "bubble": {},
    "past the spike": {
        "grid.dx": "0.25 um",
        "grid.dxi": "0.25 um",
        "grid.length": "200 um",
        "plasma.density": "1e17 cm^-3",
        "propagation.end": "3 mm",
    },
    "weak": WEAK,
    "planar": WEAK
    | {"model.geometry": "planar", "beam.driver.depth": "10 um", "beam.witness.depth": "10 um"},
    "mobile ions": {"plasma.ions": "mobile", "plasma.ion_mass": "0.1 mp"},
    "narrow tube": {
        "grid.dx": "0.25 um",
        "grid.dxi": "0.25 um",
        "propagation.end": "4 mm",
        "grid.half_width": "45 um",
        "grid.length": "100 um",
        "beam.witness.xi": "-70 um",
    },
    "short ramp": {
        "plasma.density": [["50 um", "0.7e17 cm^-3"], ["350 um", "1e17 cm^-3"]],
        "propagation.end": "300 um",
        "propagation.ds": "10 um",
    },
}


@pytest.mark.parametrize("approximation", ["aqsa", "qsa"])
@pytest.mark.parametrize("case", CASES)
def test_the_budget_closes(run, plot, case, approximation):
    """Errors are fractions of what the driver gives."""
    result = run(DECK, CASES[case] | {"model.approximation": approximation})
    steps = {name: column[-1] - column[0] for name, column in result.table("steps").items()}
    driver, witness = (
        table["total_energy_J"][-1] + table["lost_energy_J"][-1] - table["total_energy_J"][0]
        for table in map(result.table, ("beam_driver", "beam_witness"))
    )
    plasma = steps["wake_J"] + steps["wall_J"] + (approximation == "aqsa") * steps["window_J"]
    if approximation == "aqsa" and case in ("bubble", "narrow tube"):
        rows = result.table("steps")
        s, held = rows["s_um"] / 1e3, rows["wake_J"] + rows["wall_J"] + rows["window_J"]
        curves = (
            ("given by the beams", s, -rows["beam_work_J"]),
            ("in the plasma", s, held - held[0]),
        )
        plot("energy", case, ("s (mm)", "energy (J)"), *curves)
    assert abs(witness) > 0.01 * -driver > 0
    assert steps["wall_J"] > 0.01 * -driver or case != "narrow tube"
    assert_below(
        0.01,
        {
            "particles and plasma": (driver + witness + plasma) / driver,
            "beam_work_J": (driver + witness - steps["beam_work_J"]) / driver,
            "imbalance_J": steps["imbalance_J"] / driver,
        },
    )
