"""Envelope lasers against Wake-T, paraxial optics and linear wake theory. Lengths are in µm."""

import h5py
import numpy as np
import pytest
from aqwake_testing import DATA, read_csv, relative_l2
from test_parallel import assert_same
from ways_of_running import WAYS, run_otherwise

DECK = """\
[grid]
half_width = "180 um"
length = "110 um"
dx = "1 um"
dxi = "0.25 um"

[propagation]
end = "5 mm"
ds = "auto"

[plasma]
particles_per_cell = 4
density = "5e17 cm^-3"

[laser.pulse]
model = "envelope"
wavelength = "800 nm"
waist = "30 um"
duration = "30 fs"
a0 = 2
xi = "-30 um"

[output]
at = ["0 um"]
fields = []
overview = false
"""
WAIST, LENGTH, CENTRE, K0 = 30, 7.63861, -30, 2 * np.pi / 0.8
RAYLEIGH = K0 * WAIST**2 / 2
KP = np.sqrt(5e17 / 2.8239587e19)
REST_ENERGY = 510.999  # mc²/e in GV/m·µm
GEOMETRIES = ["cylindrical", "planar"]
MODELS = ["aqsa", "qsa"]
EVERY_MM = {"output.every": "1 mm"}
VACUUM = {"plasma.density": 0, "grid.length": "60 um", "grid.dxi": "0.5 um"}
SHAPE_KEYS = ["wavelength", "waist", "duration", "a0"]


def pulse(**keys):
    return {f"laser.pulse.{key}": value for key, value in keys.items()}


def from_file(path):
    return pulse(file=str(path), **dict.fromkeys(SHAPE_KEYS))


def within(limit, name, error):
    print(f"{name}: {error:.3%}")
    assert abs(error) < limit, name


def worst(values, reference):
    return np.abs(values / reference - 1).max()


@pytest.fixture(scope="module")
def stage(run_for_module):
    return run_for_module(DECK, EVERY_MM)


@pytest.mark.parametrize("model", MODELS)
def test_a_strong_pulse_agrees_with_wake_t(run, plot, stage, model):
    result = stage if model == "aqsa" else run(DECK, EVERY_MM | {"model.approximation": model})
    ours, theirs = result.table("laser_pulse"), read_csv(DATA / "waket_envelope.csv")
    for column in ("a0", "waist_um"):
        found = np.interp(theirs["s_um"], ours["s_um"], ours[column])
        within(0.004, column, worst(found, theirs[column]))
    wake = read_csv(DATA / "waket_envelope_ez.csv")
    for s in (0, 5000):
        xi, ez = result.axis_ez(s)
        found = np.interp(-wake["xi_um"], -xi, ez)
        within(0.0125, f"Ez at {s}", relative_l2(found, wake[f"s{s}"]))
    if model == "aqsa":
        for column, label in [("a0", "$a_0$"), ("waist_um", "waist (µm)")]:
            wake_t = ("Wake-T", theirs["s_um"] / 1e3, theirs[column])
            found = ("aqwake", ours["s_um"] / 1e3, ours[column])
            plot("envelope", "", ("s (mm)", label), wake_t, found)
        curves = ("Wake-T", wake["xi_um"], wake["s5000"]), ("aqwake", xi, ez)
        plot("envelope", "s = 5 mm", ("ξ (µm)", "$E_z$ (GV/m)"), *curves)
    assert result.warnings == []


def test_the_wake_gets_the_energy_that_the_pulse_loses(run, stage):
    halved = {"grid.dx": "0.5 um", "grid.dxi": "0.125 um", "propagation.accuracy": 0.5}
    fine = run(DECK, halved | {"plasma.particles_per_cell": 2})
    steps, laser = fine.table("steps"), fine.table("laser_pulse")
    joule = np.pi**1.5 / 2**2.5 * WAIST**2 * LENGTH * 1e-18 * 8.8541878e-12
    joule *= (2 * K0 * REST_ENERGY * 1e9) ** 2
    within(0.002, "the pulse's energy", steps["envelope_J"][0] / joule - 1)
    lost = steps["envelope_J"][0] - steps["envelope_J"][-1]
    within(0.01, "imbalance", steps["imbalance_J"][-1] / lost)
    assert abs(stage.table("steps")["imbalance_J"][-1]) > 3 * abs(steps["imbalance_J"][-1])
    # The number of photons is kept, so they redden as the energy falls.
    reddening = 1 - laser["wavelength_um"][0] / laser["wavelength_um"][-1]
    within(0.02, "red shift", reddening / (1 - laser["energy_ratio"][-1]) - 1)


def test_a_lasy_file_gives_the_run_of_its_gaussian(run, stage):
    result = run(DECK, EVERY_MM | from_file(DATA / "laser_lasy.h5"))
    found, expected = result.table("laser_pulse"), stage.table("laser_pulse")
    for column in ("a0", "waist_um", "xi_um", "energy_ratio"):
        there = np.interp(expected["s_um"], found["s_um"], found[column])
        within(0.01, column, worst(there, expected[column]))
    for s in (0, 5000):
        within(0.01, f"Ez at {s}", relative_l2(result.axis_ez(s)[1], stage.axis_ez(s)[1]))


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_a_cartesian_file_keeps_its_focus_and_its_head(run, tmp_path, geometry):
    """A pulse half a Rayleigh length before its focus, with a weak copy 50 fs behind it."""
    t, x = np.linspace(0, 240, 81), np.linspace(-120, 120, 61)
    spread = 1 - 0.5j
    across = np.exp(-(x[:, None] ** 2 + x**2) / WAIST**2 / spread) / spread
    along = sum(a * np.exp(-(((t - t0) / 15) ** 2)) for a, t0 in [(1, 90), (0.3, 140)])
    with h5py.File(DATA / "laser_lasy.h5") as source, h5py.File(tmp_path / "xyt.h5", "w") as file:
        source.copy("data", file)
        file.attrs.update(source.attrs)
        (iteration,) = file["data"].values()
        meshes = iteration[file.attrs["meshesPath"].decode()]
        attributes = dict(meshes.pop("laserEnvelope").attrs)
        meshes.create_dataset("laserEnvelope", data=along[:, None, None] * across).attrs.update(
            attributes
            | {"axisLabels": np.array([b"t", b"y", b"x"]), "position": np.zeros(3)}
            | {"gridSpacing": [3e-15, 4e-6, 4e-6], "gridGlobalOffset": [0, -120e-6, -120e-6]}
            | {"envelopeField": np.bytes_("normalized_vector_potential")}
        )
    case = VACUUM | from_file(tmp_path / "xyt.h5") | {"model.geometry": geometry}
    case |= {"propagation.end": f"{RAYLEIGH / 2} um", "output.fields": ["envelope"]}
    result = run(DECK, case)
    table = result.table("laser_pulse")
    within(0.005, "waist", table["waist_um"][-1] / WAIST - 1)
    # A slab focuses in one plane only.
    within(0.005, "a0", table["a0"][-1] / (1 if geometry == "cylindrical" else 1.25**-0.25) - 1)
    mesh = result.mesh("envelope", s_um=0)
    behind = np.interp((table["xi_um"][0] - 15) * 1e-6, mesh.xi, mesh.values.max(axis=0))
    assert behind / table["a0"][0] == pytest.approx(0.3, rel=0.01)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_diffraction_through_a_focus(run, geometry, model):
    case = VACUUM | {"model.geometry": geometry, "model.approximation": model}
    case |= {"propagation.end": "7 mm"} | pulse(focus="3.5 mm", polarisation="circular")
    table = run(DECK, case).table("laser_pulse")
    widening = np.hypot(1, (table["s_um"] - 3500) / RAYLEIGH)
    within(0.005, "waist", worst(table["waist_um"], WAIST * widening))
    within(0.005, "a0", worst(table["a0"], 2 / widening ** (1 if geometry != "planar" else 0.5)))
    within(0.001, "energy", worst(table["energy_ratio"], 1))


def test_a_tilted_pulse_follows_its_axis(run):
    case = VACUUM | {"model.geometry": "planar", "propagation.end": "2 mm", "grid.dx": "0.5 um"}
    table = run(DECK, case | pulse(x="-10 um", angle="10 mrad")).table("laser_pulse")
    within(0.01, "drift", (table["x_um"][-1] + 10) / 20 - 1)
    within(0.005, "a0", worst(table["a0"], 2 / np.hypot(1, table["s_um"] / RAYLEIGH) ** 0.5))


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_a_matched_channel_keeps_the_waist(run, geometry):
    case = {"model.geometry": geometry, "plasma.channel_matched_waist": "30 um"}
    case |= {"grid.half_width": "120 um", "grid.length": "60 um", "grid.dxi": "0.5 um"}
    case |= {"propagation.end": "12 mm", "plasma.particles_per_cell": 2} | pulse(a0=0.01)
    table = run(DECK, case).table("laser_pulse")
    within(0.01, "waist", worst(table["waist_um"], WAIST))
    slip = (KP**2 + (4 if geometry == "cylindrical" else 2) / WAIST**2) / (2 * K0**2)
    within(0.02, "group velocity", (CENTRE - table["xi_um"][-1]) / (slip * 12000) - 1)


@pytest.mark.parametrize("polarisation", ["x", "circular"])
def test_envelope_and_resolved_pulses_drive_the_same_wake(run, polarisation):
    case = {"model.geometry": "planar", "grid.half_width": "60 um", "grid.length": "90 um"}
    case |= {"propagation.end": "100 um", "propagation.ds": "20 um", "plasma.particles_per_cell": 2}
    case |= pulse(a0=0.5, waist="15 um", polarisation=polarisation) | {"grid.dx": "0.75 um"}
    xi, envelope = run(DECK, case).axis_ez()
    fine, resolved = run(DECK, case | pulse(model="resolved") | {"grid.dxi": "0.02 um"}).axis_ez()
    behind = xi < CENTRE - 3 * LENGTH
    expected = np.interp(-xi[behind], -fine, resolved)
    within(0.03, "wake", relative_l2(envelope[behind], expected))


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_a_weak_wake_follows_linear_theory(run, geometry):
    case = {"model.geometry": geometry, "propagation.end": "0 um", "grid.dx": "0.5 um"}
    xi, ez = run(DECK, case | pulse(a0=0.02)).axis_ez()
    behind = xi < CENTRE - 3 * LENGTH
    peak = 0.02**2 / 4 * np.sqrt(np.pi / 2) * KP * LENGTH * np.exp(-((KP * LENGTH) ** 2) / 8)
    expected = peak * KP * REST_ENERGY * np.cos(KP * (xi[behind] - CENTRE))
    within(0.005, "wake", relative_l2(ez[behind], expected))


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_the_ponderomotive_force_on_a_beam(run, geometry):
    """du/ds = −∇⟨a²⟩/(2u_z), over a distance in which neither the beam nor the pulse changes."""
    beam = {"charge": "1 pC", "gamma": 200, "sigma_x": "15 um", "sigma_xi": "4 um"}
    beam |= {"xi": "-30 um", "particles": 500, "test": True}
    case = VACUUM | {"model.geometry": geometry, "propagation.end": "50 um", "grid.dxi": "0.25 um"}
    result = run(DECK, case | {f"beam.probe.{key}": value for key, value in beam.items()})
    before, after = result.particles("probe", 0), result.particles("probe")
    x, y, eta = before["x"] * 1e6, before["y"] * 1e6, before["xi"] * 1e6 - CENTRE
    r2 = x**2 + (y**2 if geometry == "cylindrical" else 0)
    push = 50 / 200 * 2 * 2 * np.exp(-2 * r2 / WAIST**2 - 2 * eta**2 / LENGTH**2)
    within(0.01, "across", relative_l2(after["ux"] - before["ux"], push * x / WAIST**2))
    within(0.01, "along", relative_l2(after["uz"] - before["uz"], push * eta / LENGTH**2))


@pytest.mark.parametrize(
    ("a0", "end", "words"), [(0.01, "9 mm", "slipping out"), (1.5, "2 mm", "has shifted")]
)
def test_a_pulse_that_outgrows_its_grid_is_warned_of(run, a0, end, words):
    case = {"plasma.density": "8e18 cm^-3", "plasma.particles_per_cell": 1, "grid.length": "55 um"}
    case |= {"grid.half_width": "100 um", "grid.dx": "2 um", "grid.dxi": "0.4 um"}
    case |= {"propagation.end": end, "propagation.ds": "20 um", "model.approximation": "qsa"}
    result = run(DECK, case | pulse(a0=a0, length="4 um", duration=None))
    assert any(words in warning for warning in result.warnings)


def test_the_viewer_reads_the_envelope(run):
    viewer = pytest.importorskip("openpmd_viewer")
    result = run(DECK, VACUUM | {"propagation.end": "0 um", "output.fields": None})
    series = viewer.OpenPMDTimeSeries(str(result.folder / "openpmd"), backend="h5py")
    amplitude, real, imaginary = (
        series.get_field(name, iteration=0)[0]
        for name in ("envelope", "envelope_pulse_real", "envelope_pulse_imag")
    )
    assert amplitude.max() == pytest.approx(2, rel=1e-3)
    np.testing.assert_allclose(np.hypot(real, imaginary), amplitude, atol=1e-5)


@pytest.mark.parametrize(
    "model", [{}, {"model.geometry": "planar", "model.approximation": "qsa"}], ids=["aqsa", "qsa"]
)
@pytest.mark.parametrize("way", WAYS)
def test_the_way_of_running_changes_no_result(run, model, way):
    second = {"model": "envelope", "wavelength": "400 nm", "waist": "20 um", "length": "6 um"}
    second |= {"a0": 0.3, "xi": "-60 um"}
    case = model | {f"laser.blue.{key}": value for key, value in second.items()}
    case |= {"grid.dx": "3 um", "grid.dxi": "0.75 um", "propagation.end": "800 um"}
    case |= {"output.fields": ["E", "envelope"], "output.overview": way == "resumed"}
    assert_same(run(DECK, case), run_otherwise(run, DECK, case, way))
