"""Hydrogen ions that a dense driver pulls to the axis, against lcodePy."""

import numpy as np
import pytest
from aqwake_testing import DATA, read_csv, relative_l2
from theory import LinearWake, assert_below, at

PLASMA = LinearWake(density_cm3=1e17)
REST_MEV = 0.51099895

DECK = """
[grid]
half_width = "5 /kp"
length = "7 /kp"
dx = "0.005 /kp"
dxi = "0.02 /kp"

[propagation]
end = "1200 /kp"
ds = "50 /kp"

[plasma]
particles_per_cell = 4
density = "1e17 cm^-3"
ions = "mobile"

[beam.driver]
peak_current = "10 kA"
gamma = 1e5
sigma_x = "0.08 /kp"
sigma_xi = "0.6 /kp"
xi = "-2.4 /kp"
rigid = true

[beam.witness]
peak_current = "2 kA"
gamma = 2000
sigma_xi = "0.15 /kp"
xi = "-6 /kp"
beta_x = "matched"
emittance = "0.079057 /kp"
particles = 16000

[output]
at = [0]
fields = ["focusing"]
particles = false
overview = false
"""


@pytest.fixture(scope="module", params=["aqsa", "qsa"])
def result(run_for_module, request):
    return run_for_module(DECK, {"model.approximation": request.param})


def test_the_ions_add_the_force_that_they_do_in_lcodepy(result, plot):
    """Ions at rest give r/2, and only what exceeds that is compared."""
    reference = read_csv(DATA / "lcode_ions_fields.csv")
    inside = (reference["xi"] < -3) & (reference["xi"] > -6.5)
    xi = reference["xi"][inside] / PLASMA.kp
    ez = at(xi, *result.axis_ez(0)) / PLASMA.unit_ez
    errors = {"E_z": relative_l2(ez, reference["ez"][inside])}
    mesh = result.mesh("focusing", s_um=0)
    for r in (0.05, 0.1, 0.2):
        row = mesh.values[np.abs(mesh.x * 1e6 * PLASMA.kp - r).argmin()]
        force = np.interp(xi, mesh.xi * 1e6, row) / 1e9 / PLASMA.unit_ez
        errors[f"r = {r}"] = relative_l2(force - r / 2, reference[f"w{r}"][inside] - r / 2)
        if r < 0.2 and 'approximation = "aqsa"' in (result.folder / "input.toml").read_text():
            x, added = reference["xi"][inside], reference[f"w{r}"][inside] - r / 2
            curves = ("lcodePy", x, added), ("aqwake", x, force - r / 2)
            plot("ions", f"$k_p r$ = {r}", ("$k_p ξ$", "added force ($mcω_p$)"), *curves)
    assert_below(0.03, errors)


def test_the_witness_evolves_as_in_lcodepy(result):
    reference, witness = read_csv(DATA / "lcode_ions.csv"), result.table("beam_witness")

    def both_planes(name):
        return (
            np.sqrt((witness[f"{name}_x_um"] ** 2 + witness[f"{name}_y_um"] ** 2) / 2) * PLASMA.kp
        )

    gain = witness["energy_MeV"][-1] / REST_MEV - 2000
    assert_below(
        0.03,
        {
            "energy gain": gain / (reference["gamma"][-1] - 2000) - 1,
            "size": np.abs(both_planes("sigma") / reference["sigma_x"] - 1).max(),
            "emittance": np.abs(both_planes("emittance") / reference["emittance"] - 1).max(),
        },
    )
    emittance, expected = both_planes("emittance"), reference["emittance"]
    # The growth itself is 1.7%, and oscillates with the sampling of the particles.
    growth = emittance[-8:].mean() / emittance[0] - 1
    assert_below(0.1, {"growth": growth / (expected[-8:].mean() / expected[0] - 1) - 1})
