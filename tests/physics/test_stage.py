"""A driver and a witness along 5 cm of plasma, against Wake-T."""

import pytest
from aqwake_testing import DATA, read_csv
from theory import assert_below

STAGE = """
[grid]
half_width = "120 um"
length = "160 um"
dx = "0.5 um"
dxi = "0.5 um"

[propagation]
end = "50 mm"
ds = "250 um"

[plasma]
particles_per_cell = 4
density = "1e17 cm^-3"

[beam.driver]
charge = "1000 pC"
energy = "10 GeV"
sigma_x = "4 um"
sigma_xi = "12 um"
emittance = "20 um"
xi = "-45 um"
particles = 20000

[beam.witness]
charge = "100 pC"
energy = "1 GeV"
sigma_x = "1 um"
sigma_xi = "3 um"
emittance = "2 um"
xi = "-135 um"
particles = 8000
core = ["-141 um", "-129 um"]

[output]
fields = []
particles = false
overview = false
"""


@pytest.mark.parametrize("approximation", ["aqsa", "qsa"])
def test_the_stage_agrees_with_wake_t(run, plot, approximation):
    result = run(STAGE, {"model.approximation": approximation})
    reference = read_csv(DATA / "waket_stage.csv")
    assert result.table("steps")["s_um"][-1] == reference["s_um"][-1]

    if approximation == "aqsa":
        for beam, ours, theirs, label in [
            ("driver", "energy_MeV", "energy_MeV", "energy (MeV)"),
            ("witness", "energy_MeV", "energy_MeV", "energy (MeV)"),
            ("witness", "core_energy_spread", "core_rel_spread", "energy spread of the core"),
        ]:
            table = result.table(f"beam_{beam}")
            wake_t = ("Wake-T", reference["s_um"] / 1e3, reference[f"{beam}_{theirs}"])
            found = ("aqwake", table["s_um"] / 1e3, table[ours])
            plot("stage", beam, ("s (mm)", label), wake_t, found)

    gains = {}
    for beam in ("driver", "witness"):
        found, expected = (
            result.table(f"beam_{beam}")["energy_MeV"],
            reference[f"{beam}_energy_MeV"],
        )
        gains[f"{beam}'s energy change"] = (found[-1] - found[0]) / (expected[-1] - expected[0]) - 1
    assert_below(0.02, gains)

    witness = result.table("beam_witness")
    columns = {
        "core_energy_spread": "witness_core_rel_spread",
        "core_emittance_x_um": "witness_core_emit_um",
        "core_emittance_y_um": "witness_core_emit_um",
    }
    assert_below(
        0.05, {ours: witness[ours][-1] / reference[name][-1] - 1 for ours, name in columns.items()}
    )
