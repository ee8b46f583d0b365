"""`aqwake export` finds the beam that is meant, or says what there is; tests/exchange reads it."""

import shutil

import h5py
import numpy as np
import pytest
from aqwake_testing import SMALL_DECK, aqwake
from differences import read_csv
from scipy.constants import e

PROTONS = """
[beam.protons]
species = "proton"
charge = "1 pC"
gamma = 400
sigma_x = "2 um"
sigma_xi = "2 um"
xi = "-90 um"
particles = 100
end = "100 um"
"""


def spin_in(result, beam):
    """Of the last snapshot, in the order of the particles' ids."""
    with h5py.File(result.snapshot()) as file:
        species = next(iter(file["data"].values()))["particles"][beam]
        if "spin" not in species:
            return None
        order = np.argsort(species["id"][()])
        return np.array([species["spin"][axis][()][order] for axis in "xyz"])


@pytest.fixture(scope="module")
def result(run_for_module):
    return run_for_module(SMALL_DECK + PROTONS, {"output.at": '["40 um"]', "output.fields": []})


@pytest.mark.parametrize(
    ("beam", "options", "s_um"),
    [("driver", [], 200), ("driver", ["--at", "0.04 mm"], 40), ("protons", [], 100)],
)
def test_the_snapshot_is_the_named_one_or_the_beams_last(result, tmp_path, beam, options, s_um):
    told = aqwake("export", result.folder, "--beam", beam, "-o", tmp_path / "b.csv", *options)
    assert f"s = {s_um} um" in told.stdout and told.stderr == ""
    table, expected = read_csv(tmp_path / "b.csv"), result.particles(beam, s_um)
    for column, name in (("x_m", "x"), ("xi_m", "xi"), ("uz", "uz"), ("weight", "w")):
        np.testing.assert_allclose(table[column], expected[name], rtol=1e-12)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["-o", "b.h5"], "one of driver, protons"),
        (["-o", "b.h5", "--beam", "drive"], "one of driver, protons"),
        (["-o", "b.xyz", "--beam", "driver"], "--format"),
        (["-o", "b.h5", "--beam", "driver", "--format", "gdf"], "impactx"),
        (["-o", "b.h5", "--beam", "driver", "--at", "50 um"], "40 um, 100 um, 200 um"),
        (["-o", "b.h5", "--beam", "driver", "--at", "5 fs"], "--at"),
        (["-o", "b.npz", "--beam", "protons"], "electron's mass"),
        (["--beam", "driver"], "--output"),
    ],
)
def test_a_refusal_says_what_there_is_and_writes_nothing(result, tmp_path, options, words):
    assert words in aqwake("export", result.folder, *options, status=2, cwd=tmp_path).stderr
    assert list(tmp_path.iterdir()) == []


def test_nothing_is_overwritten_unasked_and_no_snapshot_ever(result, tmp_path):
    command = ("export", result.folder, "--beam", "driver", "-o")
    (tmp_path / "b.h5").write_text("mine")
    assert "--overwrite" in aqwake(*command, tmp_path / "b.h5", status=2).stderr
    assert (tmp_path / "b.h5").read_text() == "mine"
    aqwake(*command, tmp_path / "b.h5", "--overwrite")
    assert (tmp_path / "b.h5").stat().st_size > 4000 * 8 * 7
    assert "snapshots" in aqwake(*command, result.snapshot(), "--overwrite", status=2).stderr
    assert "no snapshots" in aqwake("export", tmp_path, "-o", "c.h5", status=2).stderr


def test_unequal_weights_are_drawn_anew_for_elegant(run):
    random = np.random.default_rng(2)
    x, xi = random.normal(0, 2, (2, 4000))
    weight = 1e5 * np.exp(x / 2)  # which moves the centroid by σ²/2 = 2 µm
    rows = np.c_[x, xi - 40, np.full(4000, 2000), weight]
    np.savetxt(run.folder / "b.csv", rows, header="x_um xi_um uz weight")
    keys = {"beam.driver": None, "propagation.end": 0, "beam.b.test": True}
    first = run(SMALL_DECK, keys | {"beam.b.file": "b.csv"})
    assert "drawn anew" in aqwake("export", first.folder, "-o", run.folder / "b.sdds").stderr
    again = run(SMALL_DECK, keys | {"beam.b.file": "b.sdds"}).table("beam_b")
    assert again["charge_pC"][0] == pytest.approx(weight.sum() * e * 1e12)
    assert again["x_um"][0] == pytest.approx(np.average(x, weights=weight), abs=0.05)


def test_spin_comes_back_from_a_snapshot_and_from_both_hdf5_forms(run):
    first = run(SMALL_DECK, {"beam.driver.spin": "[0.6, 0, 0.8]", "output.fields": []})
    spin = spin_in(first, "driver")
    assert spin.std(axis=1).min() > 1e-6
    keys = {"beam.driver": None, "propagation.end": 0}
    for form in ("beamphysics", "impactx"):
        aqwake("export", first.folder, "--format", form, "-o", run.folder / form)
    for file in (str(first.folder), "beamphysics", "impactx"):
        again = run(SMALL_DECK, keys | {"beam.b.file": file})
        np.testing.assert_array_equal(spin_in(again, "b"), spin)
    keys["beam.b.file"] = "beamphysics"
    assert set(spin_in(run(SMALL_DECK, keys | {"beam.b.spin": "[0, 1, 0]"}), "b")[1]) == {1}

    for value, words in ((0, []), (np.nan, ["spin is left out"])):
        with h5py.File(run.folder / "beamphysics", "r+") as file:
            for axis in "xyz":
                file[f"particles/electron/spin/{axis}"][...] = value
        without = run(SMALL_DECK, keys)
        assert spin_in(without, "b") is None
        assert [w for w in ["spin is left out"] if w in str(without.warnings)] == words


def test_a_slab_keeps_its_depth(run):
    planar = {"model.geometry": "planar", "propagation.end": 0}
    first = run(SMALL_DECK, planar | {"beam.driver.depth": "1 mm"})
    shutil.copy(first.snapshot(), run.folder / "alone.h5")
    for form in ("beamphysics", "impactx", "ocelot", "elegant"):
        told = aqwake("export", "alone.h5", "--format", form, "-o", form, cwd=run.folder)
        assert "slab" in told.stderr
        again = run(SMALL_DECK, planar | {"beam.driver": None, "beam.b.file": form})
        assert again.summary["depth_um"] == pytest.approx(1000)
