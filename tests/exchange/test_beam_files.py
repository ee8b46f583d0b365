"""Beams made by other codes load, and exports are read by them, with the same moments.

No package at hand runs elegant, ASTRA, GPT, HiPACE++ or WarpX. Their files come from the packages
that write for them: the SDDS library, openPMD-beamphysics, Ocelot and openPMD-api.
"""

import gzip
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import openpmd_api
import pandas
import pysdds
import pytest
import sdds
from aqwake_testing import aqwake
from beamphysics import ParticleGroup
from beamphysics.interfaces import astra, genesis
from scipy.constants import c, e, epsilon_0, m_e, m_p

DECK = """
[grid]
half_width = "100 um"
length = "120 um"
dx = "4 um"
dxi = "2 um"
[plasma]
density = "1e17 cm^-3"
particles_per_cell = 1
[beam.b]
xi = "-60 um"
test = true
[output]
overview = false
fields = []
"""
NAMES = ("x", "y", "xi", "ux", "uy", "uz")
COUNT, CHARGE, EV = 300, 1e-10, m_e * c**2 / e
SKIN_DEPTH = c / np.sqrt(1e23 * e**2 / (epsilon_0 * m_e))


def bunch(equal_weights=False):
    """Slow and correlated enough that any wrong sign or missing β shows. Momenta are in mc."""
    random = np.random.default_rng(3)
    normals = (np.eye(6) + 0.4 * random.normal(size=(6, 6))) @ random.normal(size=(6, COUNT))
    values = normals * np.c_[[2e-6, 3e-6, 5e-6, 0.2, 0.3, 1]] + np.c_[[1e-6, -1e-6, 0, 0.1, 0, 50]]
    shares = np.ones(COUNT) if equal_weights else random.uniform(0.5, 1.5, COUNT)
    return dict(zip(NAMES, values)) | {"w": CHARGE / e * shares / shares.sum()}


def gamma_of(beam):
    return np.sqrt(1 + beam["ux"] ** 2 + beam["uy"] ** 2 + beam["uz"] ** 2)


def assert_same_moments(found, expected, placed=False, names=NAMES, tolerance=1e-6):
    """The charge, the means and all second moments; the mean of ξ only if `placed`."""
    assert found["w"].sum() == pytest.approx(expected["w"].sum(), rel=tolerance)
    (mean, covariance), (true_mean, true_covariance) = (
        (np.average(rows, 1, beam["w"]), np.cov(rows, aweights=beam["w"], bias=True))
        for beam in (found, expected)
        for rows in [np.array([beam[name] for name in names])]
    )
    sigma = np.sqrt(np.diag(true_covariance))
    compared = [placed or name != "xi" for name in names]
    assert np.abs((mean - true_mean) / sigma)[compared].max() < tolerance
    assert np.abs((covariance - true_covariance) / np.outer(sigma, sigma)).max() < tolerance


@pytest.fixture
def load(run, monkeypatch):
    """The particles that a run starts with. The test works in the run's folder."""
    monkeypatch.chdir(run.folder)

    def particles(file, warning=None, overrides=None, **keys):
        keys = {f"beam.b.{key}": value for key, value in (keys | {"file": str(file)}).items()}
        result = run(DECK, keys | (overrides or {}))
        said = [text for text in result.warnings if "beam.b.file" in text]
        assert [warning in text for text in said] == [True] if warning else said == []
        beam = result.particles("b")
        order = np.argsort(beam["id"])
        with h5py.File(result.snapshot()) as snapshot:
            kind = {
                k: snapshot[f"data/0/particles/b/{k}"].attrs["value"] for k in ("charge", "mass")
            }
        return {name: values[order] for name, values in beam.items()} | kind

    return particles


def group_of(beam, plane=True, species="electron", status=1):
    rest = EV * (m_p / m_e if species == "proton" else 1)
    place = {"z": 2.0, "t": (2 - beam["xi"]) / c} if plane else {"z": 2 + beam["xi"], "t": 2 / c}
    momenta = {f"p{axis}": beam[f"u{axis}"] * rest for axis in "xyz"}
    others = {"weight": beam["w"] * e, "status": status, "species": species}
    return ParticleGroup(data={"x": beam["x"], "y": beam["y"]} | place | momenta | others)


def beam_of(group):
    momenta = {f"u{axis}": group[f"p{axis}"] / group.mass for axis in "xyz"}
    return {
        "x": group.x,
        "y": group.y,
        "xi": group.z - c * group.t,
        "w": group.weight / e,
    } | momenta


@pytest.mark.parametrize("plane", [True, False], ids=["one z", "one t"])
@pytest.mark.parametrize("writer", ["write", "write_astra", "write_gpt"])
@pytest.mark.parametrize(("species", "kind"), [("electron", (-e, m_e)), ("proton", (e, m_p))])
def test_what_beamphysics_writes_loads(load, writer, plane, species, kind):
    getattr(group_of(bunch(), plane, species), writer)("any.name")
    beam = load("any.name", xi=None, xi_shift="-60 um")
    assert_same_moments(beam, bunch() | {"xi": bunch()["xi"] - 60e-6}, placed=True)
    assert (beam["charge"], beam["mass"]) == pytest.approx(kind, rel=1e-8, abs=0)


@pytest.mark.parametrize("writer", ["write", "write_astra"])
def test_lost_particles_are_left_out(load, writer):
    alive = np.arange(COUNT) % 3 > 0
    getattr(group_of(bunch(), status=np.where(alive, 1, -15)), writer)("beam")
    kept = {name: values[alive] for name, values in bunch().items()}
    assert_same_moments(load("beam", "100 particles are left out"), kept)


def test_a_beamphysics_archive_has_several_bunches_with_offsets(load, run):
    with h5py.File("archive.h5", "w") as file:
        group_of(bunch(True)).write(file.create_group("out"), "first")
        group_of(bunch(), species="positron").write(file["out"], "last", t_offset=1e-3)
        last = file["out/last/positron"]
        for name in ("momentum/z", "position/x"):
            offsets = np.linspace(0, last[name][0], COUNT)
            last[name][...] -= offsets
            last[name.replace("/", "Offset/")] = offsets
            last[name.replace("/", "Offset/")].attrs.update(last[name].attrs)
    assert "out/first/electron, out/last/positron" in refusal(run, "archive.h5")
    assert_same_moments(load("archive.h5", file_species="last"), bunch())
    assert_same_moments(load("archive.h5", file_species="electron"), bunch(True))


def elegant_columns(beam):
    slopes = {"xp": beam["ux"] / beam["uz"], "yp": beam["uy"] / beam["uz"]}
    momentum = np.sqrt(gamma_of(beam) ** 2 - 1)
    return {"x": beam["x"], "y": beam["y"], "t": 1e-9 - beam["xi"] / c, "p": momentum} | slopes


def test_what_beamphysics_writes_for_elegant_loads(load):
    group_of(bunch(True)).write_elegant("beam.txt")
    assert_same_moments(load("beam.txt"), bunch(True))


@pytest.mark.parametrize("mode", ["SDDS_ASCII", "SDDS_BINARY"])
def test_pages_of_the_sdds_library_load(load, mode):
    file = sdds.SDDS()
    file.mode = getattr(sdds, mode)
    file.setDescription('a "bunch", & more', "phase space")
    file.defineParameter("Step", type=sdds.SDDS_LONG, fixedValue="1")
    file.setParameterValueList("Step", [1, 1])
    for name, kind, values in [
        ("Label", sdds.SDDS_STRING, ["two words ! 1", ""]),
        ("Wide", sdds.SDDS_LONG64, [1, 2]),
        ("Charge", sdds.SDDS_DOUBLE, [CHARGE / 2, CHARGE]),
    ]:
        file.defineSimpleParameter(name, kind)
        file.setParameterValueList(name, values)
    file.defineSimpleArray("Matrix", sdds.SDDS_SHORT, 2)
    file.setArrayValueLists("Matrix", [list(range(20))] * 2, [[4, 5]] * 2)
    file.defineSimpleColumn("Note", sdds.SDDS_STRING)
    file.setColumnValueLists("Note", [["a b"] * COUNT, [""] * COUNT])
    for name, values in elegant_columns(bunch(True)).items():
        file.defineColumn(name, units={"x": "mm", "p": "m$be$nc"}.get(name, ""))
        file.setColumnValueLists(name, [(values * (1e3 if name == "x" else 1)).tolist()] * 2)
    file.defineSimpleColumn("particleID", sdds.SDDS_ULONG64)
    file.setColumnValueLists("particleID", [list(range(7, 7 + COUNT))] * 2)
    file.save("run.out")
    last = load("run.out", "2 pages")
    assert_same_moments(last, bunch(True))
    assert last["id"][0] == 7
    assert load("run.out", file_iteration=1)["w"].sum() == pytest.approx(CHARGE / 2 / e)


@pytest.mark.parametrize("order", ["little", "big"])
@pytest.mark.parametrize("by_column", [0, 1])
def test_binary_sdds_loads_in_any_order(load, run, order, by_column):
    table = pandas.DataFrame(elegant_columns(bunch(True)))
    file = pysdds.SDDSFile.from_df([table], mode="binary", endianness=order)
    file.data.nm["column_major_order"] = by_column
    pysdds.write(file, "beam.sdds")
    assert "beam.b.charge" in refusal(run, "beam.sdds")
    assert_same_moments(load("beam.sdds", charge="100 pC"), bunch(True))


def beam_of_ocelot(array):
    scale = array.p0c * 1e9 / EV
    momenta = {"ux": array.px() * scale, "uy": array.py() * scale, "uz": array.pz * scale}
    return {"x": array.x(), "y": array.y(), "xi": -array.tau(), "w": array.q_array / e} | momenta


def test_ocelots_files_load_and_its_drift_agrees(load):
    import ocelot

    np.random.seed(1)
    array = ocelot.generate_parray(
        2e-6, 4e-4, 3e-6, 5e-4, 5e-6, 1e-3, 1e-3, CHARGE, COUNT, energy=0.025
    )
    ocelot.save_particle_array("beam.npz", array)
    before = load("beam.npz")
    assert_same_moments(before, beam_of_ocelot(array))
    # Ocelot drifts the particles to one instant as it writes ASTRA's file.
    ocelot.save_particle_array("beam.ast", array)
    assert_same_moments(load("beam.ast"), beam_of(ParticleGroup(data=read_astra("beam.ast"))))

    lattice = ocelot.MagneticLattice([ocelot.Drift(1e-3)], method={"global": ocelot.SecondTM})
    ocelot.track(lattice, array, print_progress=False, calc_tws=False)
    np.savez(
        "stored.npz",
        rparticles=np.asfortranarray(array.rparticles),
        q_array=array.q_array,
        E=array.E,
    )
    assert_drifted(before, load("stored.npz"), 1e-3, tolerance=0.01)


def read_astra(name):
    return astra.parse_astra_phase_file(str(name))


def assert_drifted(before, after, length, tolerance):
    """Holds only if the signs and units of time and energy are the code's own."""
    for name, slope in (("x", before["ux"]), ("xi", before["uz"] - gamma_of(before))):
        moved, expected = after[name] - before[name], length * slope / before["uz"]
        assert np.std(moved - expected) < tolerance * np.std(expected)


def impactx_run(prepare, *elements):
    import impactx

    simulation = impactx.ImpactX()
    simulation.verbose = 0
    simulation.tiny_profiler = False
    simulation.init_grids()
    prepare(simulation)
    simulation.lattice.extend(list(elements))
    simulation.track_particles()
    simulation.finalize()


def assert_as_impactx_says(beam, monitor):
    """Against the moments that ImpactX stores beside a monitor's last particles."""
    with h5py.File(monitor) as file:
        told = dict(file[f"data/{max(file['data'], key=int)}/particles/beam"].attrs)
    scale = told["beta_gamma_ref"]
    ours = {"x": beam["x"], "y": beam["y"], "px": beam["ux"] / scale, "py": beam["uy"] / scale}
    ours |= {"t": -beam["xi"], "pt": (told["gamma_ref"] - gamma_of(beam)) / scale}
    assert told["charge_C"] == pytest.approx(-e * beam["w"].sum(), rel=1e-6, abs=0)
    for place in "xyt":
        pair = (place, "p" + place)
        covariance = np.cov([ours[name] for name in pair], aweights=beam["w"], bias=True)
        found = np.sqrt([*np.diag(covariance), np.linalg.det(covariance)])
        keys = [f"sigma_{place}", f"sigma_p{place}", f"emittance_{place}"]
        assert found == pytest.approx([told[key] for key in keys], rel=1e-6, abs=0)
    assert -covariance[0, 1] / found[2] == pytest.approx(told["alpha_t"], rel=1e-6)
    for name in ("x", "px", "pt"):
        error = np.average(ours[name], weights=beam["w"]) - told[f"mean_{name}"]
        assert abs(error) < 1e-6 * told[f"sigma_{name}"]


def test_impactx_monitors_load_and_its_drift_agrees(load):
    from impactx import distribution, elements

    def prepare(simulation):
        simulation.beam.ref.set_species("electron").set_kin_energy_MeV(25)
        shape = distribution.Gaussian(2e-6, 3e-6, 5e-6, 4e-3, 5e-3, 0.02, 0.3, -0.2, 0.5)
        simulation.add_particles(CHARGE, shape, COUNT)

    monitor = elements.BeamMonitor("both", backend="h5")
    last = elements.BeamMonitor("last", backend="h5", encoding="v")
    impactx_run(prepare, monitor, elements.ExactDrift(ds=1e-3), monitor, last)
    before, after = load("diags/openPMD/both.h5", file_iteration=1), load("diags/openPMD/both.h5")
    assert_as_impactx_says(after, "diags/openPMD/both.h5")
    assert_drifted(before, after, 1e-3, tolerance=1e-6)
    assert_same_moments(load("diags/openPMD/last.h5"), after)


def test_abels_beam_loads_where_abel_has_it(load, abel):
    given = bunch()
    beam = abel.Beam()
    velocities = {f"u{axis}s": given[f"u{axis}"] * c for axis in "xyz"}
    places = (given["x"], given["y"], given["xi"] - 60e-6)
    beam.set_phase_space(-CHARGE, *places, **velocities, weightings=given["w"])
    beam.location = 12.5
    beam.save(filename="abel.h5").close()
    assert_same_moments(load("abel.h5", xi=None), given | {"xi": beam.zs()}, placed=True)


@pytest.mark.parametrize("geometry", ["circ", "3d"])
@pytest.mark.parametrize("mass", [1, 1836])
def test_lcodepys_beam_loads_with_the_density_that_it_deposits(load, geometry, mass):
    from lcode import beam, beam3d
    from lcode.alt_beam_generator.beam_generator import generate_beam

    segment = {"length": 2, "radius": 0.3, "energy": 100 * mass, "mass_charge_ratio": mass}
    segment |= {"angspread": 1e-2, "eshape": "g", "espread": mass}
    config = {"geometry": geometry, "xi-step": 0.1, "window-width": 10}
    rows = generate_beam(config, {"current": -0.01, "particles_in_layer": 20, "one": segment})
    (beam3d if geometry == "3d" else beam).data.BeamParticles(np, rows).save("beamfile.npz")
    found = load("beamfile.npz", xi=None, file_dxi="0.1 /kp")
    assert found["mass"] / m_e == pytest.approx(mass)

    # lcodePy divides a layer's charges by the cells' areas, in a cylinder without the 2π.
    volume = 0.1 * SKIN_DEPTH**3 * (1 if geometry == "3d" else 2 * np.pi)
    expected = {"xi": rows["xi"] * SKIN_DEPTH, "w": np.abs(rows["q_norm"]) * 1e23 * volume}
    if geometry == "3d":
        expected |= {name: rows[name] * SKIN_DEPTH for name in "xy"}
        expected |= {name: rows[name] for name in NAMES[3:]}
    else:
        expected |= {"r": rows["r"] * SKIN_DEPTH, "uz": rows["p_z"] / mass}
        expected |= {"ur": rows["p_r"] / mass, "turn": rows["M"] * SKIN_DEPTH / mass}
        found["r"] = np.hypot(found["x"], found["y"])
        found["ur"] = (found["x"] * found["ux"] + found["y"] * found["uy"]) / found["r"]
        found["turn"] = found["x"] * found["uy"] - found["y"] * found["ux"]
    assert_same_moments(found, expected, placed=True, names=[n for n in expected if n != "w"])


def write_series(name, records, units, attributes=(), software=None, encoding=None):
    """With openPMD-api. A record is "name/component" or "name", and a number is a constant."""
    series = openpmd_api.Series(name, openpmd_api.Access.create)
    if software:
        series.set_software(software)
    if encoding:
        series.iteration_encoding = encoding
    species = series.write_iterations()[0].particles["beam"]
    for key, value in dict(attributes).items():
        species.set_attribute(key, value)
    for path, values in records.items():
        record, _, axis = path.partition("/")
        component = species[record][axis or openpmd_api.Record_Component.SCALAR]
        component.reset_dataset(openpmd_api.Dataset(np.dtype(float), [COUNT]))
        if np.ndim(values):
            component.store_chunk(np.ascontiguousarray(values))
        else:
            component.make_constant(float(values))
        for key, value in units.get(record, {}).items():
            component.set_attribute(key, value)
    series.close()


def pic_records(beam, length=1.0, momentum=1.0):
    places = {f"position/{axis}": beam[name] / length for axis, name in zip("xyz", NAMES)}
    return places | {f"momentum/{axis}": beam[f"u{axis}"] * momentum for axis in "xyz"}


def test_a_beam_in_the_layout_of_hipaces_tool_loads(load):
    each = CHARGE / e / COUNT
    units = {"position": SKIN_DEPTH, "momentum": m_e * c, "charge": e, "mass": m_e}
    records = pic_records(bunch(True), SKIN_DEPTH) | {"charge": each, "mass": each}
    units = {record: {"unitSI": unit} for record, unit in units.items()}
    write_series("beam_%05T.h5", records, units, {"HiPACE++_Plasma_Density": 1e23})
    beam = load("beam_%05T.h5")
    assert_same_moments(beam, bunch(True))
    assert beam["charge"] < 0


def test_a_beam_in_the_layout_of_hipaces_normalised_output_loads(load):
    nominal = SKIN_DEPTH * np.sqrt(1e23)  # the skin depth of one electron in a cubic metre
    units = {"position": nominal, "momentum": m_e * c, "weighting": nominal**3}
    units |= {"charge": e, "mass": m_e}
    units = {record: {"HiPACE++_reference_unitSI": unit} for record, unit in units.items()}
    records = pic_records(bunch(), SKIN_DEPTH) | {"charge": -1, "mass": 1}
    records["weighting"] = bunch()["w"] / (1e23 * SKIN_DEPTH**3)
    attributes = {"HiPACE++_use_reference_unitSI": True, "HiPACE++_Plasma_Density": 1.0}
    write_series("hipace.h5", records, units, attributes)
    assert_same_moments(load("hipace.h5"), bunch())


def si_records():
    kind = {"charge": -e, "mass": m_e, "weighting": bunch()["w"]}
    return pic_records(bunch(), momentum=m_e * c) | kind


def test_a_variable_based_series_in_the_layout_of_warpx_2d_loads(load, run):
    records = {name: values for name, values in si_records().items() if name != "position/y"}
    encoding = openpmd_api.Iteration_Encoding.variable_based
    write_series("warpx.h5", records, {}, software="WarpX", encoding=encoding)
    beam = load("warpx.h5", overrides={"model.geometry": "planar"})
    assert_same_moments(beam, bunch(), names=[name for name in NAMES if name != "y"])
    assert 'depth = "1 m"' in Path("run1/input.toml").read_text()
    assert "planar" in refusal(run, "warpx.h5")


def repack(source, target, libver, **storage):
    with h5py.File(source) as old, h5py.File(target, "w", libver=libver) as new:

        def copy(name, item):
            if isinstance(item, h5py.Dataset):
                new.create_dataset(name, data=item[()], **storage)
            else:
                new.require_group(name)
            new[name].attrs.update(item.attrs)

        copy("/", old)
        old.visititems(copy)


@pytest.mark.parametrize(
    ("libver", "storage"),
    [
        (None, {"compression": "lzf", "shuffle": True}),
        (None, {"compression": "gzip", "fletcher32": True}),
        ("latest", {}),
        ("latest", {"chunks": (50,)}),
    ],
)
def test_every_layout_of_h5py_loads(load, libver, storage):
    group_of(bunch()).write("plain.h5")
    repack("plain.h5", "beam.h5", libver, **storage)
    assert_same_moments(load("beam.h5"), bunch())


def refusal(run, file):
    said = run.check(DECK, {"beam.b.file": str(file)}, status=2).stderr
    assert "damaged" not in said
    return said


def test_compression_in_the_latest_layout_loads_or_is_named(load, run):
    group_of(bunch()).write("plain.h5")
    repack("plain.h5", "beam.h5", "latest", compression="gzip")
    if run.check(DECK, {"beam.b.file": "beam.h5"}, status=None).returncode == 0:
        assert_same_moments(load("beam.h5"), bunch())
    else:
        assert "layout of HDF5 2.0" in refusal(run, "beam.h5")


@pytest.mark.parametrize(("name", "words"), [("beam.json", "JSON"), ("beam_%T.bp", "ADIOS")])
def test_other_backends_of_openpmd_are_named_and_the_way_works(load, run, name, words):
    if not openpmd_api.variants["json" if words == "JSON" else "adios2"]:
        pytest.skip("openPMD-api is built without it")
    write_series(name, si_records(), {})
    said = refusal(run, name)
    assert words in said and "openpmd-pipe --infile FILE --outfile beam.h5" in said
    pipe = [sys.executable, "-m", "openpmd_api.pipe", "--infile", name, "--outfile", "beam.h5"]
    subprocess.run(pipe, check=True, capture_output=True)
    assert_same_moments(load("beam.h5"), bunch())


def test_other_trackers_files_are_named_and_the_ways_work(load, run):
    group = group_of(bunch(True), plane=False)
    group.write_bmad("bmad.txt")
    assert "Bmad" in refusal(run, "bmad.txt")
    group.write_genesis2_beam_file("genesis.dat", n_slice=5)
    assert "Genesis" in refusal(run, "genesis.dat")
    group.write_elegant("beam.sdds")
    Path("beam.sdds.gz").write_bytes(gzip.compress(Path("beam.sdds").read_bytes()))
    assert "gunzip" in refusal(run, "beam.sdds.gz")

    group.write_impact("partcl.data")
    assert "IMPACT-T" in (said := refusal(run, "partcl.data"))
    rows = Path("partcl.data").read_text().splitlines()[1:]
    Path("partcl.data").write_text("\n".join([said.split('"')[1], *rows]))
    assert_same_moments(load("partcl.data", charge="100 pC"), bunch(True))

    genesis.write_genesis4_distribution(group_of(bunch(True)), "genesis.h5")
    assert "Genesis 4" in refusal(run, "genesis.h5")


@pytest.fixture(scope="module")
def finished(run_for_module):
    """A run of two beams through a millimetre of plasma; `even` has equal weights."""
    keys = {"propagation.end": "1 mm", "propagation.ds": "0.25 mm", "output.at": '["0.5 mm"]'}
    keys |= {"beam.even.xi": "-30 um", "beam.even.test": False}
    for name, equal in (("b", False), ("even", True)):
        group_of(bunch(equal)).write(str(run_for_module.folder / f"{name}.h5"))
        keys[f"beam.{name}.file"] = f"{name}.h5"
    return run_for_module(DECK, keys | {"beam.even.charge": "1 pC"})


def export(finished, name, beam="b", *options):
    aqwake("export", finished.folder, "--beam", beam, "-o", name, *options)
    return finished.particles(beam)


@pytest.mark.parametrize("form", ["beamphysics", "impactx", "ocelot", "elegant", "astra", "table"])
def test_an_export_loads_back_in_its_place(finished, load, form):
    written = export(finished, "out", "even" if form == "elegant" else "b", "--format", form)
    assert_same_moments(load("out", xi=None), written, placed=True)


def test_a_runs_folder_loads_back_by_the_beams_name(finished, load):
    assert_same_moments(load(finished.folder, xi=None), finished.particles("b"), placed=True)


@pytest.mark.filterwarnings("error")
def test_beamphysics_reads_the_exports(finished, tmp_path):
    written = export(finished, tmp_path / "out.h5")
    group = ParticleGroup(str(tmp_path / "out.h5"))
    assert_same_moments(beam_of(group), written, placed=True)
    assert group.species == "electron" and list(group.id) == list(written["id"])
    assert group["mean_z"] == pytest.approx(1e-3)

    export(finished, tmp_path / "out.ast")
    group = ParticleGroup(data=read_astra(tmp_path / "out.ast"))
    assert_same_moments(beam_of(group), written, placed=True)


def test_ocelot_reads_the_export(finished, tmp_path):
    import ocelot

    written = export(finished, tmp_path / "out.npz")
    array = ocelot.load_particle_array(str(tmp_path / "out.npz"))
    assert_same_moments(beam_of_ocelot(array), written)
    ocelot.track(ocelot.MagneticLattice([ocelot.Drift(1.0)]), array, print_progress=False)
    assert array.s == pytest.approx(1.001)


def test_impactx_continues_from_the_export(finished, load):
    from impactx import elements

    written = export(finished, "out.h5", "b", "--format", "impactx")
    source = elements.Source("openPMD", "out.h5")
    impactx_run(lambda _: None, source, elements.BeamMonitor("again", backend="h5"))
    assert_as_impactx_says(written, "diags/openPMD/again.h5")
    assert_same_moments(load("diags/openPMD/again.h5", xi=None), written, placed=True)


def test_the_sdds_library_reads_the_export(finished, tmp_path):
    written = export(finished, tmp_path / "out.sdds", "even")
    file = sdds.SDDS()
    file.load(str(tmp_path / "out.sdds"))
    assert file.getParameterValue("Charge") == pytest.approx(1e-12, rel=1e-6, abs=0)
    expected = elegant_columns(written) | {"t": (1e-3 - written["xi"]) / c}
    for name, values in expected.items():
        assert np.abs(file.getColumnValueList(name) - values).max() < 1e-6 * values.std(), name
