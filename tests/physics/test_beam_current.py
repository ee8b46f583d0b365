"""The transverse current of beams that change.

In vacuum a fast beam's E_x and cB_y cancel, whatever its shape does. A current that broke
continuity would leave W = E_x − cB_y as large as the change of E_x over the beam's length.
"""

import numpy as np
import pytest
from theory import UM, assert_below

BREATHING = """
[grid]
half_width = "60 um"
length = "100 um"
dx = "0.5 um"
dxi = "1 um"

[propagation]
end = "2 mm"
ds = "50 um"

[plasma]
reference_density = "1e17 cm^-3"

[beam.driver]
peak_current = "100 A"
gamma = 2000
sigma_x = "4 um"
sigma_xi = "10 um"
xi = "-50 um"
emittance = "16 um"
focus = "1 mm"
particles = 20000

[output]
at = ["500 um"]
fields = ["E", "focusing"]
particles = false
overview = false
"""


@pytest.mark.parametrize("geometry", ["cylindrical", "planar"])
@pytest.mark.parametrize("approximation", ["aqsa", "qsa"])
def test_a_breathing_beam_in_vacuum_feels_no_force(run, geometry, approximation):
    result = run(BREATHING, {"model.geometry": geometry, "model.approximation": approximation})
    beam = result.table("beam_driver")
    free = 4 * np.hypot(1, (beam["s_um"] - 1000) / 2000)
    assert_below(1e-3, {"size against free flight": abs(beam["sigma_x_um"] / free - 1).max()})

    errors = {}
    for s in (500, 2000):
        ex = result.mesh("E", "x" if geometry == "planar" else "r", s)
        w = result.mesh("focusing", s_um=s).values
        # Without the beam's current, Ampère's and Gauss's laws disagree by ∫ ∂s E_x dξ.
        rate = abs(s - 1000) / (2000**2 + (s - 1000) ** 2)
        scale = rate * np.sqrt(2 * np.pi) * 10 * abs(ex.values).max()
        inside = abs(ex.x) < 12 * UM
        errors[f"W over that, s = {s}"] = abs(w[inside]).max() / scale
    assert_below(0.05, errors)
