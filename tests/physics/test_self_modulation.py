"""A long proton bunch that modulates itself, against lcodePy."""

import numpy as np
import pytest
from aqwake_testing import DATA, read_csv
from scipy import constants, special
from theory import LinearWake, assert_below

PLASMA = LinearWake(density_cm3=7e14)

DECK = """
[grid]
half_width = "8 /kp"
length = "32 /kp"
dx = "0.025 /kp"
dxi = "0.05 /kp"

[propagation]
end = "18000 /kp"
ds = "500 /kp"

[plasma]
particles_per_cell = 4
density = "7e14 cm^-3"

[beam.protons]
species = "proton"
file = "protons.csv"

[output]
every = "2000 /kp"
fields = []
particles = false
overview = false
"""


def write_protons(path, count=2**16):
    """The particles that lcodePy had, since the instability amplifies their noise too."""
    uniform = (0.5 + np.outer(np.arange(count), [(5**0.5 - 1) / 2, 2**0.5, 3**0.5])) % 1
    length = 31 / PLASMA.kp
    columns = {
        "x_um": np.sqrt(-2 * np.log(uniform[:, 0])) / PLASMA.kp,
        "xi_um": -0.5 / PLASMA.kp - length * (np.arange(count) + 0.5) / count,
        "ux": 0.0175 * special.ndtri(uniform[:, 1]),
        "uy": 0.0175 * special.ndtri(uniform[:, 2]),
        "uz": 426,
        "charge_pC": 100 * length * 1e6 / constants.c / count,
    }
    rows = np.column_stack(np.broadcast_arrays(*columns.values()))
    np.savetxt(path, rows, "%.8g", ",", header=",".join(columns), comments="")


@pytest.mark.parametrize("approximation", ["qsa", "aqsa"])
@pytest.mark.parametrize(("scheme", "limit"), [("conservative", 0.005), ("light_front", 0.01)])
def test_the_wake_grows_as_in_lcodepy(run, plot, approximation, scheme, limit):
    """The reference has the error of these cells, and so has the conservative scheme. With cells
    half as large, both schemes lie 0.7 to 0.9% above it."""
    reference = read_csv(DATA / "lcode_smi.csv")
    write_protons(run.folder / "protons.csv")
    _, *ez = (
        run(DECK, {"model.approximation": approximation, "model.scheme": scheme})
        .table("axis_ez")
        .values()
    )
    errors = {}
    for name, layers in (("middle", slice(130, 381)), ("tail", slice(380, 631))):
        rms = np.sqrt(np.mean(np.array(ez)[:, layers] ** 2, axis=1)) / PLASMA.unit_ez
        errors[name] = np.abs(rms / reference[name] - 1).max()
        if (approximation, scheme) == ("aqsa", "light_front"):
            s = np.arange(len(rms)) * 2000 / PLASMA.kp / 1e6
            curves = ("lcodePy", s, reference[name]), ("aqwake", s, rms)
            plot("self_modulation", f"the bunch's {name}", ("s (m)", "rms $eE_z/mcω_p$"), *curves)
    assert reference["tail"][-1] > 4 * reference["tail"][0]
    assert_below(limit, errors)
