"""No column, part of a profile or part of a pulse is dropped or misread without a word."""

import gzip
import io
import lzma
import zipfile

import h5py
import numpy as np
import pytest
from aqwake_testing import SMALL_DECK, aqwake
from scipy.constants import c, e, m_e, physical_constants
from scipy.io import savemat

DECK = """
[plasma]
density = "1e17 cm^-3"
particles_per_cell = 2
[beam.b]
xi = "-60 um"
test = true
[output]
overview = false
"""
COUNT, ELECTRONS = 500, 1e-10 / e
SKIN_DEPTH = 16.80465e-6


def exact_normals():
    values = np.random.default_rng(1).normal(size=(COUNT, 5))
    values -= values.mean(0)
    return (values @ np.linalg.inv(np.linalg.cholesky(values.T @ values / COUNT)).T).T


# 100 pC at γ = 2000, 2 µm wide and 5 µm long, with an emittance of 2 µm.
X, Y, Z, UX, UY = exact_normals() * [[2e-6], [2e-6], [5e-6], [1], [1]]
UZ, WEIGHT = np.full(COUNT, 2000.0), np.full(COUNT, ELECTRONS / COUNT)
PLACES, MOMENTA = {"x": X, "y": Y, "z": Z}, {"ux": UX, "uy": UY, "uz": UZ}


def assert_the_beam(result, **otherwise):
    expected = {
        "charge_pC": 100,
        "energy_MeV": 1022,
        "sigma_x_um": 2,
        "sigma_xi_um": 5,
        "emittance_x_um": 2,
    }
    for column, value in (expected | otherwise).items():
        assert result.table("beam_b")[column][0] == pytest.approx(value, rel=1e-4), column


def table(run, columns, name="table.csv"):
    rows = np.column_stack(np.broadcast_arrays(*columns.values()))
    np.savetxt(run.folder / name, rows, "%.10g", ",", header=",".join(columns), comments="")
    return name


def from_table(run, columns, **options):
    return run(DECK, {"beam.b.file": table(run, columns)}, **options)


@pytest.mark.parametrize(
    "columns",
    [
        PLACES
        | {"theta_x (mrad)": UX / 2, "theta_y (mrad)": UY / 2, "gamma": 2000, "charge_pC": 0.2},
        PLACES | MOMENTA | {"q": -e, "nmacro": WEIGHT},
        PLACES | MOMENTA | {"z": 0, "t": -Z / c, "weight": WEIGHT},
        PLACES | MOMENTA | {"z": Z / 2, "t": -Z / 2 / c, "weight": WEIGHT},
        PLACES
        | MOMENTA
        | {"t": 1e-9, "gamma": 2000, "weight": WEIGHT, "row": np.arange(COUNT), "spare": 0},
    ],
    ids=["angles", "count", "screen", "z and t", "idle columns"],
)
def test_a_table_gives_its_beam(run, columns):
    result = from_table(run, columns)
    assert_the_beam(result)
    assert result.warnings == []


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (
            PLACES | {"slope1": UX, "slope2": UY, "uz": UZ, "weight": WEIGHT},
            ['"slope1", "slope2"', "no transverse momentum"],
        ),
        (PLACES | MOMENTA | {"q": -e, "many": WEIGHT}, ['"many"', "one real particle"]),
    ],
)
def test_unused_columns_are_named(run, columns, words):
    (warning,) = from_table(run, columns).warnings
    assert all(word in warning for word in words)


def test_lengths_with_no_unit_are_named_as_the_cause(run):
    columns = {name: 1e6 * values for name, values in PLACES.items()} | MOMENTA | {"weight": WEIGHT}
    said = run(DECK, {"beam.b.file": table(run, columns), "beam.b.test": False}, status=2).stderr
    assert "table.csv: the column x has no unit" in said


def openpmd(run, records, time=0.0, attributes=None, **file_attributes):
    with h5py.File(run.folder / "beam.h5", "w") as file:
        texts = {
            "openPMD": "1.1.0",
            "basePath": "/data/%T/",
            "particlesPath": "particles/",
        } | file_attributes
        file.attrs.update({key: np.bytes_(text) for key, text in texts.items()})
        file.create_group("data/0").attrs.update(time=time, dt=1.0, timeUnitSI=1.0)
        species = file.create_group("data/0/particles/electrons")
        standard = {f"position/{axis}": values for axis, values in PLACES.items()}
        standard |= {f"momentum/{name[1]}": values * m_e * c for name, values in MOMENTA.items()}
        standard |= {"charge": -e, "mass": m_e, "weighting": WEIGHT}
        for name, values in (standard | records).items():
            if values is not None:
                species[name] = np.broadcast_to(values, COUNT)
                species[name].attrs.update({"unitSI": 1.0} | (attributes or {}).get(name, {}))
    return {"beam.b.file": "beam.h5"}


@pytest.mark.parametrize("each", [ELECTRONS / COUNT, 1693, 0.4])
def test_macro_particles_with_no_weighting_are_of_the_decks_species(run, each):
    result = run(DECK, openpmd(run, {"weighting": None, "charge": each * e, "mass": each * m_e}))
    assert_the_beam(result, charge_pC=each * COUNT * e * 1e12)
    with h5py.File(result.snapshot()) as file:
        charge = file["data/0/particles/b/charge"].attrs
        assert charge["value"] * charge["unitSI"] == pytest.approx(-e, rel=1e-6, abs=0)


def test_the_decks_charge_stands_in_for_a_files_or_rescales_it(run):
    bare = {"beam.b.file": table(run, PLACES | MOMENTA)}
    assert "key charge" in run(DECK, bare, status=2).stderr
    result = run(DECK, bare | {"beam.b.charge": "100 pC"})
    assert_the_beam(result)
    assert result.warnings == []
    assert_the_beam(run(DECK, openpmd(run, {}) | {"beam.b.charge": "30 pC"}), charge_pC=30)


def test_an_energy_cut_takes_the_bunch_out_of_its_plasma(run):
    random = np.random.default_rng(5)
    columns = {k: np.r_[random.uniform(-25e-6, 25e-6, COUNT), v] for k, v in PLACES.items()}
    columns |= {k: np.r_[random.normal(0, 0.1, COUNT), v] for k, v in MOMENTA.items()}
    keys = {"beam.b.file": table(run, columns | {"weight": np.r_[10 * WEIGHT, WEIGHT]})}
    assert "90.9% of the charge is slow" in run.check(DECK, keys, status=None).stderr
    result = run(DECK, keys | {"beam.b.energy_min": "100 MeV"})
    assert_the_beam(result, xi_um=-60)
    assert result.warnings == []
    assert sorted(result.particles("b")["id"]) == list(range(COUNT, 2 * COUNT))
    assert "1.022 GeV" in run(DECK, keys | {"beam.b.energy_min": "2 GeV"}, status=2).stderr


@pytest.mark.parametrize("rigid", [False, True])
def test_energy_cuts_take_their_share_of_a_generated_beam(run, rigid):
    keys = {"propagation.end": 0, "beam.driver.energy_spread": 0.1, "beam.driver.rigid": rigid}
    keys |= {"beam.driver.peak_current": "10 A"}
    whole = run(SMALL_DECK, keys)
    cuts = {"beam.driver.energy_min": "1022 MeV", "beam.driver.energy_max": "1124.2 MeV"}
    cut = run(SMALL_DECK, keys | cuts)
    charges = [result.table("beam_driver")["charge_pC"][0] for result in (cut, whole)]
    one_sigma = 0.3413
    assert charges[0] / charges[1] == pytest.approx(one_sigma, rel=0.03)
    assert cut.axis_ez()[1].max() / whole.axis_ez()[1].max() == pytest.approx(one_sigma, rel=0.05)
    said = run(SMALL_DECK, keys | {"beam.driver.energy_min": "9 GeV"}, status=2).stderr
    assert "energy_min" in said and "all of the beam" in said


@pytest.mark.parametrize(
    "columns",
    [
        {"t (fs)": [0, 20, 100], "I (kA)": [0, 5, 0]},
        {"current_A": [0, -5e3, 0], "time": [1e-13, 2e-14, 0], "z": 0},
        {"delay_ps": [0, 0.02, 0.1], "I (kA)": [0, 5, 0]},
    ],
)
def test_a_current_against_time_has_its_head_at_the_earliest_time(run, columns):
    keys = {"beam.b.current_file": table(run, columns), "beam.b.particles": 4000}
    result = run(DECK, keys | {"beam.b.energy": "1 GeV", "beam.b.sigma_x": "3 um"})
    assert result.warnings == []
    assert result.table("beam_b")["charge_pC"][0] == pytest.approx(250)
    # The triangle's centroid comes at 40 fs.
    times = 40 - (result.particles("b")["xi"] + 60e-6) / c * 1e15
    assert np.mean(times < 20) == pytest.approx(0.2, abs=1e-3)
    assert times.std() == pytest.approx(np.sqrt((100**2 + 20**2 - 100 * 20) / 18), rel=1e-3)


def test_weights_per_metre_are_a_slab_one_metre_deep(run):
    per_metre = {"weighting": {"unitDimension": [-1.0, 0, 0, 0, 0, 0, 0]}}
    keys = openpmd(run, {"position/y": None}, attributes=per_metre)
    result = run(DECK, keys | {"model.geometry": "planar"})
    assert_the_beam(result, sigma_y_um=0)
    assert 'depth = "1 m"' in (result.folder / "input.toml").read_text()
    assert "planar" in run(DECK, keys, status=2).stderr


def test_a_planar_run_reloads_its_own_beam_with_its_depth(run):
    planar = {
        "model.geometry": "planar",
        "model.approximation": "qsa",
        "beam.driver.emittance_y": "200 um",
    }
    first = run(SMALL_DECK, planar | {"propagation.end": "1 mm", "propagation.ds": "100 um"})
    assert first.table("beam_driver")["sigma_y_um"][-1] > 3 * 5
    again = {
        "model.geometry": "planar",
        "beam.driver": None,
        "beam.again.file": str(first.snapshot()),
    }
    second = run(SMALL_DECK, again | {"propagation.end": 0})
    assert second.axis_ez()[1].max() == pytest.approx(first.axis_ez()[1].max(), rel=0.01)


def test_a_co_moving_z_beside_a_time_is_right_or_warned_of(run):
    shifted = {"beam.b.xi": None, "beam.b.xi_shift": "-60 um"}
    abel = run(DECK, shifted | openpmd(run, {}, 0.01 / c, author="ABEL (the Adaptable framework)"))
    assert_the_beam(abel, xi_um=-60)
    assert (
        "already moves with the beam"
        in run.check(DECK, shifted | openpmd(run, {}, 0.01 / c)).stderr
    )


def zipped(name):
    image = io.BytesIO()
    with zipfile.ZipFile(image, "w") as archive:
        archive.writestr(name, "")
    return image.getvalue()


def hdf5_with(*names):
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        for name in names:
            file[name] = X
    return image.getvalue()


def saved(save, content):
    image = io.BytesIO()
    save(image, content)
    return image.getvalue()


OTHER_FORMATS = {
    "gunzip": gzip.compress(b"SDDS1"),
    "unxz": lzma.compress(b"SDDS1"),
    "gdf2a": (94325877).to_bytes(4, "little") + bytes(44),
    "NumPy .npy": saved(np.save, X),
    "arrays are arr_0": saved(np.savez, X),
    "MATLAB": saved(savemat, {"x": X}),
    "spreadsheet": zipped("[Content_Types].xml"),
    "zip archive": zipped("beam.csv"),
    "OSIRIS": hdf5_with("x1", "p1", "q", "SIMULATION/x"),
    "QuickPIC": hdf5_with("x1", "p1", "q"),
    "Genesis 4": hdf5_with("slice000001/gamma", "slicelength"),
    "H5Part": hdf5_with("Step#0/x"),
    "IMPACT-Z": b"2\n" + b"0 0 0 0 0 0 -1.9e-6 -1e-15 1\n" * 2,
}


@pytest.mark.parametrize("words", OTHER_FORMATS)
def test_a_sound_file_of_another_kind_is_named_whatever_it_is_called(run, words):
    for name in ("beam.h5", "beam.csv", "beam.bin", "beam.sdds"):
        (run.folder / name).write_bytes(OTHER_FORMATS[words])
        said = run.check(DECK, {"beam.b.file": name}, status=2).stderr
        assert words in said and "damaged" not in said


def test_a_table_is_known_by_its_content_even_with_fields_named_as_gpts_speeds(run):
    columns = PLACES | MOMENTA | {"weight": WEIGHT, "Bx": 0, "By": 0, "Bz": 0}
    assert_the_beam(run(DECK, {"beam.b.file": table(run, columns, "beam.out")}))


@pytest.mark.parametrize("momentum", [2000, 2e15])
def test_a_driver_that_lcode_freezes_by_its_mass_is_rigid(run, momentum):
    rows = [[-2, 0.2, momentum, 0, 0, -1e-12, -0.02, 1], [-5, 0.1, 500, 0, 0, -1, -0.001, 2]]
    np.array([*rows, [-100000, 0, 0, 0, 0, 1, 0, 0]]).tofile(run.folder / "beamfile.bin")
    keys = {"beam.driver": None, "beam.b.file": "beamfile.bin", "beam.b.file_dxi": "0.05 /kp"}
    result = run(SMALL_DECK, keys)
    assert any("frozen driver" in warning for warning in result.warnings)
    assert result.table("beam_b")["energy_MeV"][[0, -1]] == pytest.approx(1022, rel=1e-5)
    assert np.ptp(result.table("beam_b_2")["energy_MeV"]) > 1e-4


def test_a_plane_run_of_lcode_continues_where_it_stood(run):
    alfven = m_e * c / (physical_constants["vacuum mag. permeability"][0] / (4 * np.pi) * e)
    charge = -e * WEIGHT * c / (0.5 * 0.05 * SKIN_DEPTH * alfven)
    records = np.column_stack(
        [Z / SKIN_DEPTH - 3, X / SKIN_DEPTH + 5, UZ, UX, UY, -UZ / UZ, charge, np.arange(COUNT) + 1]
    )
    np.vstack([records, [-100000, 0, 0, 0, 0, 1, 0, 0]]).tofile(run.folder / "beamfile.bin")
    (run.folder / "beamfile.bit").write_text("400.0\n")
    options = (
        "geometry = plane; window-width = 10; window-length = 6; r-step = 0.05; xi-step = 0.05"
    )
    (run.folder / "lcode.cfg").write_text(
        options.replace("; ", "\n") + "\ntime-step = 50\ntime-limit = 500.5\n"
    )
    aqwake("convert", run.folder / "lcode.cfg", "-o", run.folder / "converted.toml")
    result = run(run.folder / "converted.toml")
    beam = result.table("beam_driver")
    assert beam["s_um"] == pytest.approx(np.array([400, 450, 500]) * SKIN_DEPTH * 1e6, rel=1e-5)
    assert abs(beam["x_um"][0]) < 1e-3 and beam["sigma_y_um"][0] == 0
    first = [beam[name][0] for name in ("sigma_x_um", "emittance_x_um", "charge_pC")]
    assert first == pytest.approx([2, 2, 100], rel=1e-4)
    assert result.summary["depth_um"] == pytest.approx(SKIN_DEPTH * 1e6, rel=1e-5)


def density_run(run, columns):
    keys = {"plasma.density": None, "plasma.density_file": table(run, columns), "propagation": None}
    return run(SMALL_DECK, keys | {"beam.driver.rigid": True, "output.fields": []})


JET = [0, 1e17, 2e17, 1e17, 0]


def test_a_line_out_runs_along_the_column_that_varies(run):
    steps = density_run(run, {"x_mm": range(5), "y_mm": 0, "z_mm": 1.5, "density_cm3": JET}).table(
        "steps"
    )
    assert steps["s_um"][-1] == 4000 and steps["density_cm3"].max() == 2e17


def test_a_jet_that_begins_before_zero_is_run_whole(run):
    assert (
        density_run(run, {"z_mm": range(-2, 3), "density_cm3": JET}).table("steps")["s_um"][0]
        == -2000
    )


def test_noise_below_zero_is_clipped_with_a_word(run):
    result = density_run(run, {"z_mm": range(5), "density_cm3": [-2e15, *JET[1:]]})
    assert result.table("steps")["density_cm3"].min() == 0 and "clipped" in result.warnings[0]


def test_a_pre_pulse_is_kept_or_its_loss_is_told(run):
    t, r = np.ogrid[-900:150:351j, 0:120:61j]  # fs, µm
    field = sum(a0 * np.exp(-(r**2 + (t - at) ** 2) / 30**2) for a0, at in ((2, 0), (0.2, -750)))
    with h5py.File(run.folder / "laser.h5", "w") as file:
        file.attrs.update(openPMD=np.bytes_("1.1.0"), meshesPath=np.bytes_("meshes/"))
        mesh = file.create_dataset("data/0/meshes/laserEnvelope", data=field[None].astype(complex))
        mesh.attrs.update(axisLabels=np.array(["t", "r"], "S"), geometry=np.bytes_("thetaMode"))
        mesh.attrs.update(
            gridSpacing=[3e-15, 2e-6], gridGlobalOffset=[-900e-15, 0.0], gridUnitSI=1.0
        )
        mesh.attrs.update(
            angularFrequency=2 * np.pi * c / 800e-9, polarization=np.array([1, 0], complex)
        )
        mesh.attrs.update(envelopeField=np.bytes_("normalized_vector_potential"), unitSI=1.0)
    keys = {"beam.b": None, "laser.l.file": "laser.h5", "output.fields": []}
    whole, cut = run(DECK, keys), run(DECK, keys | {"laser.l.xi": "-120 um"})
    assert whole.warnings == [] and "is dropped" in cut.warnings[0]
    assert whole.table("steps")["envelope_J"] / cut.table("steps")["envelope_J"] == pytest.approx(
        1.01, abs=5e-4
    )
