"""Decks and measures that the tests of three dimensions share."""

import numpy as np

LEAN = {"output.fields": [], "output.overview": False, "output.particles": False}
IN_3D = LEAN | {"model.geometry": "3d"}
# Takes a cylindrical deck's cells and jets away, so that a volume chooses its own.
AUTOMATIC = {"grid.dx": None, "plasma.particles_per_cell": None}

FLAT_DRIVER = """\
[model]
geometry = "3d"
approximation = "qsa"

[grid]
length = "144 um"

[plasma]
density = "1e17 cm^-3"

[beam.driver]
charge = "1.2 nC"
gamma = 1e6
sigma_x = "12 um"
sigma_y = "3 um"
sigma_xi = "15 um"
xi = "-60 um"
rigid = true

[output]
probes = [["9 um", "0 um"], ["0 um", "6 um"]]
"""

OFFSET_WITNESS = """\
[model]
geometry = "3d"

[grid]
length = "150 um"

[propagation]
end = "18 mm"

[plasma]
density = "1e17 cm^-3"

[beam.driver]
charge = "1.5 nC"
gamma = 1e6
sigma_x = "6 um"
sigma_xi = "12 um"
xi = "-48 um"
rigid = true

[beam.witness]
charge = "0.6016243 nC" # 0.6 nC within the cuts
gamma = 2000
sigma_x = "1 um"
emittance = "2 um"
sigma_xi = "6 um"
xi = "-130 um"
xi_min = "-148 um"
xi_max = "-112 um"
x = "3 um"
particles = 16384
"""


def probe(result, index, s_um=None):
    """The columns of one line of probes.csv, by default at the last output."""
    table = result.table("probes")
    s_um = table["s_um"][-1] if s_um is None else s_um
    rows = (table["probe"] == index) & np.isclose(table["s_um"], s_um)
    return {name: column[rows] for name, column in table.items()}


def peak_error(values, reference):
    return float(np.abs(values - reference).max() / np.abs(reference).max())
