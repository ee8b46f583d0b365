"""Automatic steps against fixed ones, on a stage whose beams are matched through 1 mm ramps."""

import re

import numpy as np
import pytest
from theory import assert_below

DECK = """
[grid]
half_width = "100 um"
length = "140 um"
dx = "1 um"
dxi = "1 um"

[propagation]
end = "50 mm"
ds = "auto"

[plasma]
particles_per_cell = 4
density = [["0 mm", 0], ["1 mm", "1e17 cm^-3"], ["49 mm", "1e17 cm^-3"], ["50 mm", 0]]

[beam.driver]
charge = "1 nC"
energy = "10 GeV"
sigma_x = "2 um"
sigma_xi = "12 um"
emittance = "20 um"
xi = "-45 um"
particles = 6000

[beam.witness]
charge = "100 pC"
energy = "1 GeV"
sigma_x = "1.05 um"
focus = "0.5 mm"
sigma_xi = "3 um"
emittance = "2 um"
xi = "-125 um"
particles = 2000

[output]
fields = []
particles = false
overview = false
"""


def outcome(result):
    found = {}
    for name in ("driver", "witness"):
        beam = result.table(f"beam_{name}")
        found[f"{name}'s energy change"] = beam["energy_MeV"][-1] - beam["energy_MeV"][0]
        found[f"{name}'s spread"] = beam["energy_spread"][-1]
        found[f"{name}'s emittance"] = beam["emittance_x_um"][-1]
        found[f"{name}'s size"] = beam["sigma_x_um"][-1]
        found[f"{name}'s divergence"] = np.sqrt(
            (1 + beam["alpha_x"][-1] ** 2) / beam["beta_x_um"][-1]
        )
    return found


@pytest.mark.parametrize(("scheme", "times"), [("light_front", 1), ("conservative", 3)])
def test_automatic_steps_match_so_many_times_as_many_fixed_ones(run, scheme, times):
    """Both have the same rule for sub-steps. The reference is 8 times finer in both."""
    case = {"model.scheme": scheme}
    reference = outcome(run(DECK, case | {"propagation.accuracy": 0.125}))

    def errors(result):
        return {name: value / reference[name] - 1 for name, value in outcome(result).items()}

    automatic = run(DECK, case)
    ds = 50 / (times * automatic.summary["steps"])
    fixed = errors(run(DECK, case | {"propagation.ds": f"{ds} mm"}))
    assert_below(0.002, errors(automatic))
    assert_below(max(map(abs, fixed.values())), errors(automatic))


def test_a_driver_that_runs_out_of_energy_is_foreseen_and_followed(run):
    case = {"beam.driver.energy": "500 MeV", "beam.witness.energy": "5 GeV"}
    case |= {"propagation.end": "32 mm", "beam.driver.emittance": "5 um"}
    result = run(DECK, case)
    foreseen_mm = float(re.search(r"run out of energy near s = ([\d.]+) mm", result.stdout)[1])
    driver = result.table("beam_driver")
    first_loss_mm = driver["s_um"][np.flatnonzero(driver["lost_pC"] > 1)[0]] / 1000
    assert_below(0.3, {"position": foreseen_mm / first_loss_mm - 1})

    found, finer = outcome(result), outcome(run(DECK, case | {"propagation.accuracy": 0.5}))
    name = "witness's energy change"
    assert_below(0.01, {name: found[name] / finer[name] - 1})
