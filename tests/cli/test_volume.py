"""What users do with three dimensions: outputs, messages, and every way to run a deck."""

import re
import shutil

import h5py
import numpy as np
import pytest
from aqwake_testing import ROOT, SMALL_DECK, aqwake, assert_same_tables, read_csv
from differences import SINGLE_PRECISION, differences

DECKS = sorted((ROOT / "tests/gpu/decks").glob("volume_*.toml"))
BEAMS = ROOT / "tests/gpu/decks/volume_beams.toml"
IN_3D = {"model.geometry": "3d", "plasma.particles_per_cell": 1, "grid.dx": "2 um"}
SWEEP = IN_3D | {"propagation.end": 0, "beam.driver.rigid": True}
WAYS = {
    "threads": {"flags": ["--threads", "3"], "env": {"OMP_WAIT_POLICY": "passive"}},
    "lanes": {"env": {"AQWAKE_LANES": "3"}},
    "split": {
        "flags": ["--threads", "2"],
        "env": {"AQWAKE_LAUNCH_SHAPE": "split", "OMP_WAIT_POLICY": "passive"},
    },
    "ranks": {"ranks": 3},
    "resumed": {"flags": ["--resume"], "ranks": 2},
}


@pytest.mark.parametrize("deck", DECKS, ids=lambda deck: deck.stem)
@pytest.mark.parametrize("way", WAYS)
def test_every_way_to_run_gives_the_same_numbers(run, deck, way):
    options = dict(WAYS[way])
    if way == "resumed":
        run(deck, None, "--stop-after", "1", output="other", status=4)
    other = run(deck, None, *options.pop("flags", []), output="other", **options)
    assert other.summary["first_step"] == int(way == "resumed")
    for name, change in differences(run(deck).folder, other.folder):
        assert change <= (SINGLE_PRECISION if "(mesh)" in name else 1e-7), name


def record_of(result, name):
    with h5py.File(result.snapshot()) as file:
        (iteration,) = file["data"].values()
        record = iteration["meshes"][name]
        labels = [label.decode() for label in record.attrs["axisLabels"]]
        return labels, record[()], record.attrs["gridGlobalOffset"], record.attrs["gridSpacing"]


def test_the_planes_are_cuts_of_the_volume_through_the_driver(run):
    case = SWEEP | {
        "beam.driver.sigma_y": "2.5 um",
        "beam.driver.y": "6 um",
        "output.fields": ["rho"],
    }
    case |= {"output.x_max": "20 um", "output.y_max": "12 um"}
    planes, whole = run(SMALL_DECK, case), run(SMALL_DECK, case | {"output.volume": True})
    labels, volume, offset, spacing = record_of(whole, "rho")
    assert labels == ["x", "y", "z"] and volume.shape == (21, 13, 121)
    assert offset[:2] == pytest.approx([-20e-6, -6e-6]) and spacing == pytest.approx(
        [2e-6, 2e-6, 1e-6]
    )
    for name, axis, cut in (("rho", "x", volume[:, 6]), ("rho_yz", "y", volume[10])):
        labels, plane, *_ = record_of(planes, name)
        assert labels == [axis, "z"]
        np.testing.assert_allclose(plane, cut, atol=1e-6 * np.abs(volume).max())
    assert np.unravel_index(volume.argmin(), volume.shape)[:2] == (10, 6)
    thinned = run(
        SMALL_DECK, case | {"output.volume": True, "output.stride_y": 2, "output.stride_xi": 4}
    )
    np.testing.assert_allclose(
        record_of(thinned, "rho")[1], volume[:, ::2, ::4], atol=1e-6 * np.abs(volume).max()
    )


@pytest.mark.parametrize("volume", [False, True])
def test_the_files_are_valid_openpmd(run, volume):
    from openpmd_validator.check_h5 import check_file
    from openpmd_viewer import OpenPMDTimeSeries

    result = run(SMALL_DECK, SWEEP | {"output.volume": volume, "output.x_max": "20 um"})
    assert check_file(str(result.snapshot()))[0] == 0
    series = OpenPMDTimeSeries(str(result.folder / "openpmd"), backend="h5py")
    ez, info = series.get_field("E", "z", iteration=0)
    assert ez.ndim == 2 + volume and info.x[0] == pytest.approx(-20e-6)


@pytest.mark.parametrize("geometry", ["cylindrical", "planar", "3d"])
def test_probes_give_the_fields_of_the_meshes(run, geometry):
    case = {
        "model.geometry": geometry,
        "grid.stretch": False,
        "grid.dx": "2 um",
        "propagation.end": "40 um",
    }
    case |= {
        "output.probes": [["-6 um", "0 um"], ["0 um", "0 um"]],
        "output.fields": ["focusing"],
        "output.every": 1,
    }
    result = run(SMALL_DECK, case)
    table = result.table("probes")
    assert list(table) == ["s_um", "probe", "xi_um", "ez_GVm", "wx_GVm", "wy_GVm"]
    s, index, xi, ez, wx, _ = (column.reshape(3, 2, -1) for column in table.values())
    assert list(s[:, 0, 0]) == [0, 20, 40] and list(index[0, :, 0]) == [0, 1]
    assert list(xi[-1, 0]) == list(result.axis_ez()[0])
    np.testing.assert_allclose(ez[-1, 1], result.axis_ez()[1], atol=1e-5)
    mesh = result.mesh("focusing")
    sign, x = (-1, 6e-6) if geometry == "cylindrical" else (1, -6e-6)
    np.testing.assert_allclose(
        wx[-1, 0], sign * 1e-9 * mesh.values[np.abs(mesh.x - x).argmin(), ::-1], atol=1e-5
    )


def test_overwriting_removes_the_probes_of_the_old_run(run):
    run(SMALL_DECK, {"output.probes": ["1 um", "0 um"]}, output="out")
    assert not (run(SMALL_DECK, None, "--overwrite", output="out").folder / "probes.csv").exists()


def test_the_echoed_deck_gives_the_same_results(run, tmp_path):
    first = run(
        SMALL_DECK, IN_3D | {"grid.dx": None, "beam.driver.x": "3 um", "propagation.end": "20 um"}
    )
    assert_same_tables(
        first, run(shutil.copy(first.folder / "input.toml", tmp_path) and tmp_path / "input.toml")
    )


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"model.scheme": "paper"}, "model.scheme: 3D has only the light-front scheme"),
        ({"model.lag": "5 um"}, "model.lag: 3D has only"),
        ({"grid.dy": "90 um"}, "grid.dy: 90 um is not less than the half width in y"),
        ({"grid.dy": "20 um"}, "grid.dy: 20 um makes 8 cells"),
        ({"grid.dx": "1 nm", "grid.stretch": False}, "of memory"),
        ({"grid.centre_y": "1 mm"}, "grid.centre_y: it lies at the wall"),
        ({"output.probes": [["0 um", "90 um"]]}, "output.probes: point 1 lies beyond the wall"),
        ({"output.probes": [["1 um"]]}, "output.probes: point 1: expected points like"),
        (
            {
                "model.geometry": "planar",
                "plasma.density": None,
                "plasma.density_formula": "1e17 cm^-3 * (1 + y / 1 m)",
            },
            '"3d"',
        ),
    ],
)
def test_bad_input_is_named(run, case, words):
    assert words in run.check(SMALL_DECK, IN_3D | case, status=2).stderr


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"plasma.particles_per_cell": 10}, "form a square, so there are 9"),
        (
            {"grid.dy": "4 um", "beam.driver.sigma_y": "2 um"},
            "grid.dy: beam driver is narrower than a cell",
        ),
        ({"grid.half_width_y": "18 um"}, "grid.half_width_y: the wall is close"),
        (
            {"model.geometry": "cylindrical", "grid.dy": "1 um"},
            'no effect because model.geometry is not "3d"',
        ),
    ],
)
def test_doubtful_input_gets_a_warning(run, case, words):
    told = run.check(SMALL_DECK, IN_3D | case)
    assert words in told.stdout + told.stderr


def test_a_flat_beam_in_a_cylinder_is_void_and_told_the_cost_of_3d(run):
    flat = {"beam.driver.sigma_y": "2 um", "grid.dx": None, "plasma.particles_per_cell": None}
    (doubt,) = run(SMALL_DECK, flat).summary["doubts"]
    assert "void" in doubt["message"] and 'model.geometry = "3d"' in doubt["message"]
    foreseen = float(re.search(r"about ([\d.]+) s on one", doubt["message"])[1])
    told = run.check(SMALL_DECK, flat | {"model.geometry": "3d"})
    assert "warning" not in told.stderr
    assert 0.5 < foreseen / float(re.search(r"about ([\d.]+) s on one", told.stdout)[1]) < 1.5


@pytest.mark.parametrize(("approximation", "most"), [("aqsa", 100), ("qsa", 0.1)])
def test_the_history_takes_at_most_100_bytes_a_cell_and_layer(run, approximation, most):
    case = IN_3D | {
        "model.approximation": approximation,
        "propagation.end": "300 um",
        "output.fields": [],
    }
    result = run(SMALL_DECK, case, "--stop-after", "1", status=4)
    with h5py.File(result.folder / "checkpoint/state.h5") as file:
        numbers = []
        file["solver"].visititems(
            lambda name, item: numbers.append(
                getattr(item, "size", 0) * (not name.startswith(("beams", "planes")))
            )
        )
    assert 4 * sum(numbers) / np.prod(result.summary["cells"]) / result.summary["layers"] <= most


def test_converge_refines_the_cells_of_both_axes_and_keeps_the_jets_square(tmp_path):
    aqwake("converge", BEAMS, "-o", tmp_path, "-q")
    echoes = {path.parent.name: path.read_text() for path in tmp_path.glob("*/input.toml")}
    assert all(
        line in echoes["dx"] for line in ('dx = "1.5 um"', 'dy = "1 um"', 'wake_cell = "1.5 um"')
    )
    assert "particles_per_cell = 4" in echoes["jets"]
    assert read_csv(tmp_path / "dx" / "steps.csv")["s_um"][-1] == 80


def test_a_followed_jet_is_that_of_the_cylinder(run):
    case = SWEEP | {
        "output.jets": ["10.5 um"],
        "grid.dx": "1 um",
        "grid.stretch": False,
        "grid.half_width": "60 um",
    }
    volume, cylinder = (
        run(SMALL_DECK, case | {"model.geometry": geometry}).table("jets")
        for geometry in ("3d", "cylindrical")
    )
    assert np.ptp(cylinder["x_um"]) > 2
    np.testing.assert_allclose(volume["x_um"], cylinder["x_um"], atol=0.1)


@pytest.mark.parametrize("name", ["hosing_3d", "halhf", "tilted_laser"])
def test_the_examples_pass_their_check_in_silence(name):
    assert aqwake("check", ROOT / f"inputs/examples/{name}.toml").stderr == ""
