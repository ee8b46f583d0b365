"""Maps of the density, smoothing, and what is refused or doubted in a target or a laser."""

import h5py
import numpy as np
import pytest
from aqwake_testing import SMALL_DECK, assert_same_tables, relative_l2
from scipy import constants
from scipy.special import erf

DECK = SMALL_DECK.replace('density = "2e17 cm^-3"\n', "") + "fields = []\n"
RIGID = {"beam.driver.rigid": True, "beam.driver.emittance": None, "beam.driver.particles": None}
RIGID |= {"plasma.reference_density": "2e17 cm^-3"}
VOLUME = {"model.geometry": "3d", "grid.dx": "3 um", "grid.dxi": "2 um", "propagation.end": "60 um"}
VOLUME |= {"plasma.particles_per_cell": 1, "output.probes": [["8 um", "-5 um"]]}
S, R = np.linspace(0, 200, 3), np.linspace(0, 120, 121)
X, Y = np.linspace(-90, 90, 121), np.linspace(-100, 100, 101)


def density(s, x, y=0, skew=0):
    """In m⁻³, of positions in µm."""
    return 2e23 * (1 + s / 500) * (1 + (x * x + y * y) / 60**2) * (1 + skew * (x + 2 * y) / 400)


def formula(skew=0):
    shape = "2e17 cm^-3 * (1 + s / 500 um) * (1 + (r / 60 um)^2)"
    return shape + (" * (1 + (x + 2 * y) / 400 um)" if skew else "")


def write_table(path, header, *axes, values):
    """The rows are shuffled."""
    rows = np.column_stack([grid.ravel() for grid in [*np.meshgrid(*axes, indexing="ij"), values]])
    rows = np.random.default_rng(1).permutation(rows)
    np.savetxt(path, rows, "%.10g", ",", header=header, comments="")
    return path.name


def write_mesh(path, values, axes, name="density", powers=(-3, 0, 0, 0), **attributes):
    """`axes` has each label's positions in µm."""
    with h5py.File(path, "a") as file:
        texts = {"openPMD": "1.1.0", "basePath": "/data/%T/", "meshesPath": "meshes/"}
        file.attrs.update({key: np.bytes_(text) for key, text in texts.items()})
        file.require_group("data/0").attrs.update(time=0.0, dt=1.0, timeUnitSI=1.0)
        file.create_dataset(f"data/0/meshes/{name}", data=values).attrs.update(
            axisLabels=np.array(list(axes), "S"),
            gridSpacing=[axis[1] - axis[0] for axis in axes.values()],
            gridGlobalOffset=[axis[0] for axis in axes.values()],
            gridUnitSI=1e-6,
            unitDimension=[*map(float, powers), 0, 0, 0],
            **attributes,
        )
    return path.name


ROUND = density(S[:, None], R)
SKEWED = density(S[:, None, None], X[:, None], Y, skew=1)
ROUND_FILES = {
    "table": lambda path: write_table(path, "z_um,r_um,density_cm3", S, R, values=ROUND / 1e6),
    "modes": lambda path: write_mesh(path, ROUND.T[None], {"r": R, "z": S}),
    "charge": lambda path: write_mesh(
        path, -ROUND[None], {"z": S, "r": R}, "rho", (-3, 0, 1, 1), unitSI=constants.e
    ),
    "cartesian": lambda path: write_mesh(
        path, density(S, X[:, None, None], X[:, None]), {"x": X, "y": X, "z": S}
    ),
}


def assert_same_wake(found, expected):
    error = relative_l2(found.axis_ez()[1], expected.axis_ez()[1])
    print(f"Ez: {error:.3%}")
    assert error < 0.001 and found.warnings == expected.warnings


@pytest.mark.parametrize("geometry", ["cylindrical", "planar"])
@pytest.mark.parametrize("kind", ROUND_FILES)
def test_a_map_gives_the_wake_of_its_formula(run, kind, geometry):
    case = RIGID | {"model.geometry": geometry}
    found = run(DECK, case | {"plasma.density_file": ROUND_FILES[kind](run.folder / "map")})
    assert_same_wake(found, run(DECK, case | {"plasma.density_formula": formula()}))


@pytest.mark.parametrize("kind", ["table", "mesh"])
def test_a_volume_takes_a_map_that_is_not_round(run, kind):
    if kind == "table":
        name = write_table(run.folder / "map", "z_um,x_um,y_um,n_m3", S, X, Y, values=SKEWED)
    else:
        name = write_mesh(run.folder / "map", SKEWED.transpose(0, 2, 1), {"z": S, "y": Y, "x": X})
    found = run(DECK, RIGID | VOLUME | {"plasma.density_file": name})
    expected = run(DECK, RIGID | VOLUME | {"plasma.density_formula": formula(skew=1)})
    assert_same_wake(found, expected)
    for column in ("wx_GVm", "wy_GVm"):
        assert relative_l2(found.table("probes")[column], expected.table("probes")[column]) < 0.005
    assert "not round" in "".join(run(DECK, RIGID | {"plasma.density_file": name}).warnings)


def test_a_gas_takes_a_map_of_its_mass(run):
    mass = 6.941 * constants.atomic_mass
    name = write_mesh(
        run.folder / "map", mass * ROUND[None], {"z": S, "r": R}, powers=(-3, 1, 0, 0)
    )
    case = RIGID | {"gas.a.element": "Li", "beam.driver.peak_current": "3 kA"}
    found = run(DECK, case | {"gas.a.density_file": name})
    assert_same_wake(found, run(DECK, case | {"gas.a.density_formula": formula()}))
    assert_same_tables(found, run(found.folder / "input.toml"))
    assert "mass density" in run.check(DECK, {"plasma.density_file": name}, status=2).stderr


PROFILE = RIGID | {"propagation.ds": "2 um", "grid.length": "70 um", "grid.dxi": "2 um"}
PROFILE |= {"grid.dx": "2 um", "model.approximation": "qsa"}


@pytest.mark.parametrize("as_map", [False, True])
def test_smoothing_takes_out_noise_and_keeps_the_integral(run, as_map):
    s = np.linspace(40, 160, 241)
    noisy = 2e17 * (1 + 0.1 * np.random.default_rng(2).normal(size=len(s)))
    noisy[[0, -1]] = 0
    if as_map:
        values = np.outer(noisy, [1, 1])
        name = write_table(run.folder / "map", "s_um,r_um,n_cm3", s, [0, 200], values=values)
    else:
        name = "profile.csv"
        np.savetxt(run.folder / name, np.c_[s, noisy], "%.10g", ",", header="s_um,n_cm3")
    case = PROFILE | {"plasma.density_file": name, "plasma.density_smoothing": "6 um"}
    steps = run(DECK, case).table("steps")
    at, found = steps["s_um"], steps["density_cm3"]
    error = np.trapezoid(found, at) / np.trapezoid(noisy, s) - 1
    print(f"integral: {error:.1e}")
    assert abs(error) < 5e-4
    step = 1e17 * (erf((at - 40.25) / 6 / 2**0.5) - erf((at - 159.75) / 6 / 2**0.5))
    # White noise falls by the root of 2√π σ/Δs, to 1.5%.
    assert np.std(found - step) < 0.02 * 2e17


@pytest.mark.parametrize("key", ["plasma.density_smoothing", "plasma.radial_smoothing"])
@pytest.mark.parametrize("length", ["1e-25 m", "1e-320 m"])
@pytest.mark.parametrize("as_map", [False, True])
def test_smoothing_that_rounding_would_swallow_is_refused(run, key, length, as_map):
    case = {
        "plasma.density": [["0 um", "1e17 cm^-3"], ["200 um", "2e17 cm^-3"]],
        "plasma.radial_profile": [[0, 1], ["200 um", 2]],
    }
    if as_map:
        values = np.full((len(S), len(R)), 2e17)
        name = write_table(run.folder / "map", "s_um,r_um,n_cm3", S, R, values=values)
        case = {"plasma.density_file": name}
    said = run.check(DECK, case | {key: length}, status=2).stderr
    assert key in said and "lost in rounding" in said


def test_radial_smoothing_turns_a_step_into_an_error_function(run):
    edge = {"plasma.radial_profile": [[0, 1], ["30 um", 1], ["30 um", 2], ["200 um", 2]]}
    case = {"plasma.density": "1e17 cm^-3", "plasma.radial_smoothing": "5 um"}
    case |= {"propagation.end": 0, "output.fields": ["n_i"], "grid.stretch": False}
    mesh = run(DECK, edge | case).mesh("n_i")
    expected = 1.5 + erf((mesh.x - 30e-6) / 5e-6 / 2**0.5) / 2
    np.testing.assert_allclose(mesh.values[:60, -1] / 1e23, expected[:60], rtol=0.005)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,0,1\n0,9,1\n0,18,1\n5,0,1\n5,9,1\n", "no row for the point (5 um, 18 um)"),
        ("0,0,1\n0,9,1\n5,0,1\n5,9,1\n5,9,2\n", "is given a second time"),
        ("0,0,1\n0,9,1\n5,0,1\n5,9,-1\n", "further below zero than noise"),
        ("0,0,1\n0,9,1\n5,0,1\n5,9,nan\n", "map.csv:5"),
        ("0,0,1\n0,9,1\n5,0,1\n5,9,1e300\n", "map.csv"),
    ],
)
def test_a_faulty_table_is_refused_with_its_fault(run, rows, message):
    (run.folder / "map.csv").write_text("s_um,r_um,density (1e17 cm^-3)\n" + rows)
    said = run.check(DECK, {"plasma.density_file": "map.csv"}, status=2).stderr
    assert message in said and "plasma.density_file" in said


def test_a_faulty_mesh_is_refused_with_its_fault(run):
    def said(name, **keys):
        case = {f"plasma.{key}": value for key, value in keys.items()}
        return run.check(DECK, case | {"plasma.density_file": name}, status=2).stderr

    axes = {"z": S, "r": R}
    for record in ("electrons", "ions"):
        name = write_mesh(run.folder / "two.h5", ROUND, axes, record)
    assert "Set density_record to one of: electrons, ions" in said(name)
    assert "has no mesh atoms" in said(name, density_record="atoms")
    run.check(DECK, {"plasma.density_file": name, "plasma.density_record": "ions"})
    assert "not finite" in said(write_mesh(run.folder / "gap.h5", ROUND * np.nan, axes))
    assert "an axis t" in said(write_mesh(run.folder / "time.h5", ROUND, {"t": S, "r": R}))
    assert "no scalar mesh" in said(
        write_mesh(run.folder / "e.h5", ROUND, axes, "E", (1, 1, -3, -1))
    )
    (run.folder / "cut.h5").write_bytes((run.folder / name).read_bytes()[:3000])
    assert "cut.h5" in said("cut.h5") and "absent.h5" in said("absent.h5")


GAS = {"gas.a.element": "He", "gas.a.density": "1e16 cm^-3"}
PULSE = {"model": "envelope", "wavelength": "800 nm", "waist": "15 um", "length": "8 um"}
PULSE = {f"laser.a.{key}": value for key, value in (PULSE | {"a0": 1, "xi": "-40 um"}).items()}
RESOLVED = PULSE | {"laser.a.model": "resolved", "laser.a.wavelength": "8 um"}
RESOLVED |= {"model.geometry": "planar", "grid.dxi": "0.2 um"}
SECOND = {key.replace(".a.", ".second."): value for key, value in RESOLVED.items()}


@pytest.mark.parametrize(
    ("case", "key", "message"),
    [
        (GAS | {"gas.a.element": None}, "gas.a", "give its element"),
        (GAS | {"gas.a.element": "rubidum"}, "gas.a.element", 'did you mean "rubidium"'),
        (GAS | {"gas.a.element": "N2"}, "gas.a.element", "no element"),
        (GAS | {"gas.a.element": "CO"}, "gas.a.element", "molecules"),
        (GAS | {"gas.a.density": None}, "gas.a", "give the amount of gas"),
        (GAS | {"gas.a.fraction": 0.1}, "gas.a.fraction", "both give the amount"),
        (GAS | {"gas.a.level": 2}, "gas.a.level", "use 0 to 1"),
        (GAS | {"gas.a.density": "1e40 cm^-3"}, "gas.a.density", "too large"),
        (GAS | {"model.scheme": "paper"}, "gas.a", "light_front"),
        (
            GAS | {"gas.a.level": 1, "gas.a.ions": "mobile", "gas.a.density": "1e18 cm^-3"},
            "gas.a.level",
            "count them in plasma.density",
        ),
        (
            {"gas.a.element": "H", "gas.a.density_formula": "-s"},
            "gas.a.density_formula",
            "negative",
        ),
        (PULSE | {"laser.a.energy": "1 J"}, "laser.a.energy", "both give"),
        (PULSE | {"laser.a.a0": None, "laser.a.energy": 1}, "laser.a.energy", "unit"),
        (PULSE | {"laser.a.flattened_order": -1}, "laser.a.flattened_order", "100"),
        (PULSE | {"laser.a.start": "90 um", "laser.a.end": "50 um"}, "laser.a.end", "after"),
        (RESOLVED | {"laser.a.save": True}, "laser.a.save", "envelope"),
        (
            RESOLVED | SECOND | {"laser.second.start": "50 um"},
            "laser.second.start",
            "same start and end",
        ),
    ],
)
def test_a_faulty_key_is_refused_by_name(run, case, key, message):
    case = {name: value for name, value in case.items() if value is not None}
    said = run.check(SMALL_DECK, case, status=2).stderr
    assert key in said and message in said


def test_a_pulse_outside_the_run_is_left_out_with_a_warning(run):
    result = run(SMALL_DECK, PULSE | {"laser.a.start": "1 m"})
    assert "never appears" in "".join(result.warnings)
    assert_same_tables(result, run(SMALL_DECK))
