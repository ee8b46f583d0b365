"""A pulse's energy, flattened Gaussian spots, and files along z. Lengths are in µm."""

from math import factorial

import h5py
import numpy as np
import pytest
from aqwake_testing import DATA
from scipy.constants import c
from scipy.special import j0
from test_envelope import within
from test_laser_stages import ENVELOPE, laser
from volume import IN_3D

DECK = """\
[plasma]
density = 0

[output]
fields = ["envelope"]
overview = false
"""
K0 = 2 * np.pi / 0.8
BY_ENERGY = ENVELOPE | {"a0": None, "energy": "1.5 J"}


@pytest.mark.parametrize(
    ("case", "keys"),
    [
        ({}, {}),
        ({}, {"polarisation": "circular", "focus": "2 mm"}),
        ({}, {"flattened_order": 6}),
        (IN_3D, {"flattened_order": 2, "x": "5 um"}),
        ({}, dict.fromkeys(["wavelength", "waist", "length"]) | {"file": DATA / "laser_lasy.h5"}),
    ],
)
def test_a_pulse_has_the_energy_that_it_is_given(run, case, keys):
    keys = keys | ({"file": str(keys["file"])} if "file" in keys else {})
    result = run(DECK, case | laser("a", BY_ENERGY, **keys))
    within(0.003, "energy", result.table("steps")["envelope_J"][0] / 1.5 - 1)
    assert result.warnings == []


def test_the_energy_gives_a_resolved_pulse_in_a_plane_the_amplitude_of_a_round_one(run):
    """a₀ = 0.855 λ √I, with λ in µm and I in 10¹⁸ W/cm²."""
    case = {"model.geometry": "planar", "output.fields": []}
    result = run(DECK, case | laser("a", BY_ENERGY, model="resolved"))
    intensity = 1.5 / ((np.pi / 2) ** 1.5 * 30e-4**2 * 8e-6 / c)
    expected = 0.855 * 0.8 * np.sqrt(intensity / 1e18)
    within(0.003, "a0", result.table("laser_a")["a0"][0] / expected - 1)


def flattened(order, waist, r, past):
    """Its spectrum of transverse wavenumbers is Gori's flat top, which is summed numerically."""
    k = np.linspace(0, 12 / waist, 4000)
    x = (order + 1) * (k * waist / 2) ** 2
    spectrum = k * np.exp(-x) * sum(x**n / factorial(n) for n in range(order + 1))
    return (
        np.abs(j0(np.outer(r, k)) @ (spectrum * np.exp(-0.5j * k**2 * past / K0))) / spectrum.sum()
    )


@pytest.mark.parametrize("order", [2, 8])
def test_a_flattened_spot_diffracts_as_its_spectrum_says(run, order):
    pulse = laser("a", flattened_order=order, focus="6 mm", length="20 um", xi="-70 um")
    result = run(DECK, pulse | {"propagation.end": "12 mm", "output.at": ["0 mm", "6 mm"]})
    for s in (0, 6000, 12000):
        mesh = result.mesh("envelope", s_um=s)
        found = mesh.values[:, np.abs(mesh.xi + 70e-6).argmin()]
        expected = flattened(order, 30, mesh.x * 1e6, s - 6000)
        within(0.01, f"at {s}", np.abs(found - expected).max() / expected.max())
    assert result.warnings == []


def test_in_a_plane_a_flattened_spot_comes_to_the_cut_of_the_round_one(run):
    pulse = laser("a", flattened_order=4, focus="6 mm", length="20 um", xi="-70 um")
    mesh = run(DECK, pulse | {"propagation.end": "6 mm", "model.geometry": "planar"}).mesh(
        "envelope"
    )
    found = mesh.values[:, np.abs(mesh.xi + 70e-6).argmin()]
    within(0.01, "at the focus", np.abs(found - flattened(4, 30, mesh.x * 1e6, 0)).max())


def write_along_z(path, labels):
    """a₀ = 1.2, a waist of 25 µm, a length of 9 µm, and a tenth of that 27 µm ahead."""
    z, y, x = np.ogrid[-30:45:101j, -90:90:41j, -90:90:41j]
    along = np.exp(-((z / 9) ** 2)) + 0.1 * np.exp(-(((z - 27) / 3) ** 2))
    values = 1.2 * np.exp(-(x * x + y * y) / 25**2) * along
    order = ["zyx".index(label) for label in labels]
    with h5py.File(path, "w") as file:
        texts = {"openPMD": "1.1.0", "basePath": "/data/%T/", "meshesPath": "meshes/"}
        file.attrs.update({key: np.bytes_(text) for key, text in texts.items()})
        file.create_group("data/0").attrs.update(time=0.0, dt=1.0, timeUnitSI=1.0)
        mesh = file.create_dataset("data/0/meshes/laserEnvelope", data=values.transpose(order) + 0j)
        mesh.attrs.update(
            axisLabels=np.array(list(labels), "S"),
            gridSpacing=np.array([0.75e-6, 4.5e-6, 4.5e-6])[order],
            gridGlobalOffset=np.array([-30e-6, -90e-6, -90e-6])[order],
            angularFrequency=2 * np.pi * c / 800e-9,
        )


@pytest.mark.parametrize("labels", ["zyx", "xyz"])
def test_a_file_along_z_has_its_head_at_the_largest_z(run, labels):
    write_along_z(run.folder / "laser.h5", labels)
    result = run(DECK, {"laser.a.file": "laser.h5", "grid.dxi": "0.25 um"})
    table, mesh = result.table("laser_a"), result.mesh("envelope")
    within(0.005, "a0", table["a0"][0] / 1.2 - 1)
    within(0.005, "waist", table["waist_um"][0] / 25 - 1)
    along = np.interp(table["xi_um"][0] + np.array([-9, 27]), mesh.xi * 1e6, mesh.values[0])
    np.testing.assert_allclose(along, [1.2 / np.e, 0.12], rtol=0.01)
