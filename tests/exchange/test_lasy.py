"""Pulses that LASY makes are loaded, and pulses that are saved are read by LASY."""

import numpy as np
import pytest
from lasy.laser import Laser
from lasy.profiles import CombinedLongitudinalTransverseProfile, FromOpenPMDProfile
from lasy.profiles.longitudinal import GaussianLongitudinalProfile
from lasy.profiles.transverse import FlattenedGaussianTransverseProfile
from lasy.utils.laser_utils import compute_laser_energy
from scipy.constants import c

DECK = """\
[grid]
half_width = "300 um"
length = "120 um"
dx = "2 um"
dxi = "0.5 um"

[plasma]
density = 0

[laser.a]
save = true
xi = "-60 um"

[output]
fields = []
overview = false
"""
KEYS = {"model": "envelope", "wavelength": "800 nm", "waist": "25 um", "length": "15 um"}
KEYS |= {"energy": "2 J", "flattened_order": 4, "focus": "3 mm"}
FLATTENED = {f"laser.a.{key}": value for key, value in KEYS.items()}
VOLUME = {"model.geometry": "3d", "grid.dx": "4 um", "grid.half_width": "240 um"}
VOLUME |= {"grid.stretch": False, "grid.dxi": "1 um"}


def by_lasy(dim, low, high, points):
    along = GaussianLongitudinalProfile(800e-9, 15e-6 / c, 60e-6 / c)
    across = FlattenedGaussianTransverseProfile("farfield", 25e-6, 4, 800e-9, z_foc=3e-3)
    profile = CombinedLongitudinalTransverseProfile(800e-9, (1, 0), along, across, 2.0)
    return Laser(dim, low, high, points, profile)


def assert_saved_as_lasy_has_it(result, dim):
    """On the file's grid, in amplitude and phase, but for a phase that all points share."""
    read = FromOpenPMDProfile(str(result.folder / "laser_a.h5"), envelope_name="laserEnvelope")
    assert read.lambda0 == pytest.approx(800e-9, rel=1e-9) and list(read.pol) == [1, 0]
    grid = zip(*((read.axes[name][0], read.axes[name][-1], len(read.axes[name])) for name in dim))
    expected = by_lasy(dim, *grid)
    theirs = expected.grid.get_temporal_field()
    overlap = np.vdot(read.array, theirs)
    error = np.abs(read.array * overlap / abs(overlap) - theirs).max() / np.abs(theirs).max()
    expected.grid.set_temporal_field(read.array)
    energy = compute_laser_energy(dim, expected.grid)
    print(f"field: {error:.3%}, energy: {energy / 2 - 1:.3%}")
    assert error < 0.02 and energy == pytest.approx(2, rel=0.005)


@pytest.mark.parametrize(("dim", "case"), [("rt", {}), ("xyt", VOLUME)])
def test_a_flattened_pulse_of_given_energy_is_lasy_s(run, dim, case):
    assert_saved_as_lasy_has_it(run(DECK, FLATTENED | case), dim)


@pytest.mark.parametrize(("dim", "case"), [("rt", {}), ("xyt", VOLUME)])
def test_a_pulse_of_lasy_s_comes_back(run, dim, case):
    across = [(0, 280e-6, 281)] if dim == "rt" else [(-220e-6, 220e-6, 111)] * 2
    made = by_lasy(dim, *zip(*across, (5e-6 / c, 115e-6 / c, 111)))
    made.write_to_file("made", "h5", str(run.folder), save_as_vector_potential=True)
    path = next(run.folder.glob("made*.h5"))
    assert_saved_as_lasy_has_it(run(DECK, case | {"laser.a.file": str(path)}), dim)
