"""Each output file against the deck, the other files, or an outside reader."""

import h5py
import numpy as np
import pytest
from aqwake_testing import SMALL_DECK, relative_l2
from openpmd_validator.check_h5 import check_file
from openpmd_viewer import OpenPMDTimeSeries
from PIL import Image
from scipy import constants

EVERYTHING = {
    "beam.driver.particles": 40000,
    "beam.driver.energy_spread": "2 %",
    "beam.driver.core": ["-44 um", "-36 um"],
    "output.at": ["0 um", "12.5 um", "100 um"],
    "output.fields": ["E", "B", "rho", "n_e", "n_i", "psi", "focusing"],
    "output.jets": ["6 um", "20 um"],
    "output.overview": True,
}
IN_3D = {"model.geometry": "3d", "plasma.particles_per_cell": 1, "grid.dx": "4 um"}
CHARGE_PC = 1e3 * np.sqrt(2 * np.pi) * 8e-6 / constants.c * 1e12


@pytest.fixture(scope="module", params=["cylindrical", "planar"])
def result(request, run_for_module):
    return run_for_module(SMALL_DECK, {**EVERYTHING, "model.geometry": request.param})


def at(table, s_um):
    return {name: column[table["s_um"] == s_um] for name, column in table.items()}


def test_axis_table_has_a_column_for_each_output(result):
    table = result.table("axis_ez")
    assert list(table) == ["xi_um", "s0", "s12.5", "s100", "s200"]
    assert table["xi_um"].tolist() == list(range(0, -121, -1))
    assert at(result.table("steps"), 100)["ez_min_GVm"] == table["s100"].min()


def test_the_first_beam_row_is_the_deck(result):
    first = at(result.table("beam_driver"), 0)
    expected = {
        "charge_pC": CHARGE_PC,
        "energy_MeV": 2000 * 0.51099895,
        "energy_spread": 0.02,
        "total_energy_J": CHARGE_PC * 2000 * 0.51099895e-6,
        "peak_current_kA": 1,
        "xi_um": -40,
        "sigma_xi_um": 8,
        "sigma_x_um": 5,
        "emittance_y_um": 5,
        "beta_x_um": 5**2 * 2000 / 5,
        "core_charge_pC": 0.3829 * CHARGE_PC,
        "core_peak_current_kA": 1,
    }
    for name, value in expected.items():
        assert first[name] == pytest.approx(value, rel=0.01), name


def test_slices_spectrum_and_particles_add_up_to_the_beam(result):
    beam = at(result.table("beam_driver"), 200)
    for name in ("slices_driver", "spectrum_driver"):
        table = at(result.table(name), 200)
        assert table["charge_pC"].sum() == pytest.approx(beam["charge_pC"])
        mean = np.average(table["energy_MeV"], weights=table["charge_pC"])
        assert mean == pytest.approx(beam["energy_MeV"], rel=1e-4)
    assert at(result.table("slices_driver"), 0)["current_kA"].max() == pytest.approx(1, rel=0.02)

    particles = result.particles("driver")
    assert particles["w"].sum() * constants.e * 1e12 == pytest.approx(beam["charge_pC"])
    moments = np.cov(particles["x"] * 1e6, particles["ux"], aweights=particles["w"], ddof=0)
    assert np.sqrt(np.linalg.det(moments)) == pytest.approx(beam["emittance_x_um"])
    assert np.array_equal(particles["id"], result.particles("driver", 0)["id"])


def test_meshes_agree_with_the_axis_and_with_each_other(result):
    ez, psi = result.mesh("E", "z"), result.mesh("psi")
    xi, on_axis = result.axis_ez()
    assert ez.xi[::-1] * 1e6 == pytest.approx(xi, abs=1e-9)
    assert ez.values[np.abs(ez.x).argmin(), ::-1] * 1e-9 == pytest.approx(
        on_axis, rel=3e-7, abs=1e-6
    )
    assert relative_l2(-np.gradient(psi.values, psi.xi, axis=1), ez.values) < 0.02
    focusing = result.mesh("focusing").values
    assert relative_l2(-np.gradient(psi.values, psi.x, axis=0)[1:], focusing[1:]) < 0.03
    for name in ("n_e", "n_i"):
        assert result.mesh(name).values[np.abs(ez.x).argmin(), -1] == pytest.approx(2e23)


def test_the_energy_budget_closes(result):
    steps, beam = result.table("steps"), result.table("beam_driver")
    assert steps["wake_J"][0] == 0 and np.all(np.diff(steps["wake_J"]) > 0)
    assert abs(steps["imbalance_J"][-1]) < 0.01 * steps["wake_J"][-1]
    gained = beam["total_energy_J"][-1] - beam["total_energy_J"][0]
    assert gained == pytest.approx(steps["beam_work_J"][-1], rel=0.01)


def test_jets_start_at_rest_and_are_pushed_outwards(result):
    jets = at(result.table("jets"), 100)
    for number, start in enumerate((6, 20)):
        x = jets["x_um"][jets["jet"] == number]
        assert len(x) == 121 and x[0] == pytest.approx(start, abs=0.3) and x[50] > x[0]
    assert jets["gamma"] ** 2 == pytest.approx(1 + jets["ux"] ** 2 + jets["uz"] ** 2)


def test_openpmd_tools_accept_the_series(result):
    for path in result.snapshots():
        assert check_file(str(path))[0] == 0
    series = OpenPMDTimeSeries(str(result.folder / "openpmd"), backend="h5py")
    assert series.t * constants.c == pytest.approx([0, 12.5e-6, 100e-6, 200e-6])
    last = series.iterations[-1]
    ez, info = series.get_field("E", "z", iteration=last)
    assert info.z[-1] == pytest.approx(200e-6)
    assert ez.min() == pytest.approx(result.mesh("E", "z").values.min())
    (uz,) = series.get_particle(["uz"], species="driver", iteration=last)
    assert uz.mean() == pytest.approx(result.particles("driver")["uz"].mean())


def test_summary_and_overview(result):
    summary = result.summary
    assert summary["steps"] == len(result.table("steps")["s_um"])
    assert (summary["status"], summary["layers"], summary["ranks"]) == ("done", 120, 1)
    assert 0 < summary["solver_seconds"] < summary["seconds"]
    assert summary["jets"] > 0 and summary["peak_memory_MB"] > 1
    assert not (result.folder / "checkpoint").exists()
    with Image.open(result.folder / "overview.png") as image:
        assert image.width > 1000 and len(image.getcolors(1 << 24)) > 200


@pytest.mark.parametrize("geometry", ["cylindrical", "planar"])
def test_cropped_and_thinned_output_is_a_part_of_the_whole(run, geometry):
    whole = run(SMALL_DECK, {"model.geometry": geometry})
    crop = {"xi_min": "-90 um", "xi_max": "-21 um", "x_max": "30 um"}
    crop |= {"stride_x": 2, "stride_xi": 3, "particle_stride": 7}
    part = run(SMALL_DECK, {"model.geometry": geometry} | {f"output.{k}": crop[k] for k in crop})

    full, kept = whole.mesh("E", "z"), part.mesh("E", "z")
    assert kept.xi * 1e6 == pytest.approx(np.arange(-90, -20, 3))
    rows = np.flatnonzero(np.isin(np.round(full.x * 1e6), np.arange(-30, 31, 2)))
    assert kept.x == pytest.approx(full.x[rows])
    assert kept.values == pytest.approx(full.values[rows, 30:100:3], rel=1e-6, abs=1)

    every, some = whole.particles("driver"), part.particles("driver")
    assert np.array_equal(some["id"], every["id"][::7])
    assert some["w"].sum() == pytest.approx(every["w"].sum())


@pytest.mark.parametrize(
    "case",
    [{}, {"model.geometry": "planar"}, IN_3D, IN_3D | {"beam.driver.tilt_x": 0.05}],
    ids=["cylindrical", "planar", "3d", "3d, tilted"],
)
def test_a_rigid_beam_has_its_exact_current_and_its_particles(run, case):
    rigid = {"beam.driver.rigid": True, "beam.driver.core": ["-32 um", "-20 um"]}
    result = run(SMALL_DECK, case | rigid | {"output.fields": []})
    table = result.table("beam_driver")
    assert table["peak_current_kA"] == pytest.approx(1, rel=2e-3)
    assert table["core_peak_current_kA"] == pytest.approx(np.exp(-1 / 2), rel=2e-3)
    charge = result.particles("driver")["w"].sum() * constants.e * 1e12
    assert charge == pytest.approx(CHARGE_PC, rel=1e-4)
    with h5py.File(result.snapshot()) as file:
        assert not file["data/10"].get("meshes")


def test_our_particles_read_back_as_the_same_beam(run):
    first = run(SMALL_DECK)
    from_file = f'[beam.copy]\nfile = "{first.snapshot()}"\n'
    second = run(SMALL_DECK + from_file, {"beam.driver": None, "propagation.end": 0})
    written, read = first.table("beam_driver"), second.table("beam_copy")
    for name in ("charge_pC", "energy_MeV", "xi_um", "sigma_x_um", "emittance_y_um", "alpha_x"):
        assert read[name][0] == pytest.approx(written[name][-1], rel=1e-9), name


def test_a_late_beam_has_rows_from_its_start(run):
    result = run(SMALL_DECK, {"beam.driver.start": "100 um", "output.at": ["40 um"]})
    assert result.table("beam_driver")["s_um"][0] == 100
    assert result.particles("driver", 40)["w"].size == 0


def test_many_outputs_keep_their_order(run):
    overrides = {"propagation.end": "12 mm", "beam.driver.rigid": True, "output.every": 1}
    overrides |= {"output.fields": [], "output.particles": False, "output.slices": 0}
    overrides |= {"output.spectrum_bins": 0, "plasma.particles_per_cell": 1}
    overrides |= {"plasma.density": [[0, "1e17 cm^-3"], ["12 mm", "2e17 cm^-3"]]}
    result = run(SMALL_DECK, overrides)
    _, *columns = result.table("axis_ez").values()
    assert np.array_equal(np.max(columns, axis=1), result.table("steps")["ez_max_GVm"])


LASERS = """\
[model]
geometry = "planar"
[grid]
half_width = "40 um"
length = "40 um"
dx = "1 um"
dxi = "0.025 um"
[propagation]
end = "40 um"
ds = "10 um"
[output]
fields = []
"""


def test_lasers_are_told_apart_by_position_and_polarisation(run):
    pulses = {"a": ("x", 0.01, -11, 8), "b": ("y", 0.02, -12, 9), "c": ("circular", 0.03, -29, 10)}
    deck = LASERS + "".join(
        f'[laser.{name}]\npolarisation = "{polarisation}"\na0 = {a0}\nxi = "{xi} um"\n'
        f'waist = "{waist} um"\nwavelength = "800 nm"\nlength = "2.5 um"\n'
        for name, (polarisation, a0, xi, waist) in pulses.items()
    )
    result = run(deck)
    for name, (_, a0, xi, waist) in pulses.items():
        table = result.table(f"laser_{name}")
        assert table["a0"][0] == pytest.approx(a0, rel=0.02)
        assert table["xi_um"][0] == pytest.approx(xi, abs=0.01)
        assert table["waist_um"][0] == pytest.approx(waist, rel=0.01)
        assert table["energy_ratio"] == pytest.approx(1, abs=0.005)
