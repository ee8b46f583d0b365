"""Several gases, gases whose ions move, and scattering on a gas."""

import numpy as np
import pytest
from aqwake_testing import ROOT, assert_same_tables, relative_l2
from scipy import constants
from test_envelope import within
from test_ionisation import ATOMS, LITHIUM, THIN_GAS, adk_rates, electrons_freed
from test_parallel import assert_same
from volume import AUTOMATIC, IN_3D
from ways_of_running import WAYS, run_otherwise

NO_GAS = {"plasma.gas": None, "plasma.gas_density": None}
GEOMETRIES = {
    "cylinder": {},
    "plane": {"model.geometry": "planar"},
    "volume": IN_3D | AUTOMATIC | {"grid.dxi": "1 um", "grid.length": "90 um"},
}
ONE_SWEEP = {"propagation.end": 0, "propagation.ds": None}


def gas(name, **keys):
    return {f"gas.{name}.{key}": value for key, value in keys.items()}


def lithium(name="vapour", **keys):
    return NO_GAS | gas(name, **{"element": "Li", "density": "1.5e17 cm^-3"} | keys)


def test_a_table_gives_the_run_of_the_plasma_s_keys(run):
    assert_same_tables(run(LITHIUM), run(LITHIUM, lithium(element="lithium")))


@pytest.mark.parametrize("ions", ["fixed", "mobile"])
def test_each_gas_has_its_own_profile_and_rates(run, ions):
    laser = {"model": "envelope", "wavelength": "800 nm", "waist": "16 um", "length": "8 um"}
    laser |= {"a0": 0.03, "xi": "-30 um"}
    case = NO_GAS | {f"laser.pulse.{key}": value for key, value in laser.items()}
    case |= gas("narrow", element="He", density=2 * ATOMS, radius="7 um", ions=ions)
    case |= gas("channel", element="Rb", density_formula=f"{ATOMS} * (1 + (r / 10 um)^2)")
    case |= gas("ramp", element="H", density=[["-1 mm", 0], ["1 mm", 6 * ATOMS]], ions=ions)
    result = run(THIN_GAS, case | {"propagation.start": 0, "propagation.end": 0})
    cycle = np.cos((np.arange(64) + 0.5) * np.pi / 128)
    xi = np.arange(-0.05e-6, -60e-6, -0.1e-6)

    def freed(element, r):
        field = 0.03 * 4.013376e12 * np.exp(-((r / 16e-6) ** 2) - ((xi + 30e-6) / 8e-6) ** 2)
        return electrons_freed(adk_rates(element, field[:, None] * cycle).mean(axis=-1), 0.1e-6)

    radii = np.array([2, 4, 6, 8, 12, 18, 24]) * 1e-6
    expected = [
        2 * (r < 7e-6) * freed("He", r) + (1 + (r / 1e-5) ** 2) * freed("Rb", r) + 3 * freed("H", r)
        for r in radii
    ]
    mesh = result.mesh("n_i")
    found = np.interp(radii, mesh.x, mesh.values[:, 0]) / ATOMS
    within(0.01, "ions", np.abs(found - expected).max() / max(expected))


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_two_halves_of_a_gas_are_the_whole(run, geometry):
    case = GEOMETRIES[geometry] | ONE_SWEEP
    halves = lithium("third", density="0.5e17 cm^-3") | lithium("rest", density="1e17 cm^-3")
    whole, found = run(LITHIUM, case | lithium()), run(LITHIUM, case | halves)
    within(0.005, "Ez", ez_error(found, whole))


def ez_error(found, expected):
    """Ahead of the bubble's spike."""
    (xi, ours), (_, theirs) = found.axis_ez(), expected.axis_ez()
    return relative_l2(ours[xi > -90], theirs[xi > -90])


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_heavy_ions_that_move_give_the_wake_of_fixed_ones(run, geometry):
    case = GEOMETRIES[geometry] | ONE_SWEEP
    fixed = run(LITHIUM, case | lithium())
    moving = run(LITHIUM, case | lithium(ions="mobile", mass="1e6 u"))
    within(0.01, "Ez", ez_error(moving, fixed))
    assert moving.warnings == fixed.warnings


DENSE_DRIVER = """\
[grid]
half_width = "5 /kp"
length = "5 /kp"
dx = "0.01 /kp"
dxi = "0.02 /kp"

[plasma]
particles_per_cell = 4
density = "1e17 cm^-3"
ions = "mobile"

[beam.driver]
peak_current = "10 kA"
gamma = 1e5
sigma_x = "0.08 /kp"
sigma_xi = "0.6 /kp"
xi = "-2.4 /kp"
rigid = true

[output]
fields = ["focusing", "n_i", "n_e"]
probes = [["1.5 um", "0 um"]]
overview = false
"""


def ion_force(result):
    """What the ions add to the focusing force of a column at rest, behind the driver, in GV/m."""
    probe = result.table("probes")
    column = constants.e * 1e23 * 1.5e-6 / (2 * constants.epsilon_0) / 1e9
    return probe["wx_GVm"][probe["xi_um"] < -55] - column


@pytest.mark.parametrize("geometry", ["cylindrical", "3d"])
def test_ions_of_a_gas_move_as_the_plasma_s_do(run, geometry):
    """Li⁺ is out of this driver's reach, and is given a proton's mass."""
    case = {"beam.driver.peak_current": "5 kA", "plasma.ion_mass": "1 mp"}
    if geometry == "3d":
        case |= IN_3D | AUTOMATIC | {"grid.dxi": "0.05 /kp"}
    expected = run(DENSE_DRIVER, case)
    found = run(DENSE_DRIVER, case | gas("a", element="Li", level=1, fraction=1, mass="1 mp"))
    within(0.01, "the ions' force", relative_l2(ion_force(found), ion_force(expected)))


def test_ions_that_lose_another_electron_move_with_their_new_charge(run):
    """A laser ahead of the driver strips He⁺. That must give the motion of a plasma of He²⁺."""
    laser = {"model": "envelope", "wavelength": "800 nm", "waist": "40 um", "length": "2 um"}
    laser |= {"a0": 0.12, "xi": "-7 um"}
    case = {f"laser.pulse.{key}": value for key, value in laser.items()}
    case |= {"grid.half_width": "140 um", "beam.driver.xi": "-50 um", "grid.length": "90 um"}
    case |= {"grid.dxi": "0.1 um", "plasma.reference_density": "1e17 cm^-3"}
    stripped = gas("a", element="He", level=1, fraction=1, mass="2 u")
    found = run(DENSE_DRIVER, case | stripped | {"plasma.density": "0.5e17 cm^-3"})
    expected = run(DENSE_DRIVER, case | {"plasma.ion_mass": "2 u", "plasma.ion_charge": 2})
    within(0.03, "the ions' force", relative_l2(ion_force(found), ion_force(expected)))


@pytest.mark.parametrize("level", [0, 1])
def test_a_moving_gas_gives_an_electron_for_each_charge(run, level):
    """The gas ends well within the wall, and is as dense as the plasma."""
    case = gas("a", element="Ar", level=level, density="0.5e17 cm^-3", mass="4 u", radius="20 um")
    case |= {"plasma.density": "0.5e17 cm^-3", "plasma.reference_density": "1e17 cm^-3"}
    case |= {"grid.stretch": False, "grid.dx": "0.02 /kp", "model.approximation": "qsa"}
    result = run(DENSE_DRIVER, case | {"plasma.radius": "20 um", "grid.half_width": "8 /kp"})
    ions = result.mesh("n_i")
    first, last = np.trapezoid(2 * np.pi * ions.x * ions.values.T[[-1, 0]], ions.x)
    leaving = result.table("steps")["electrons_out_pC_per_um"][0] / (constants.e * 1e6)
    assert last > 1.2 * first
    within(0.005, "electrons against ions", leaving / last - 1)


MIXTURE = lithium(ions="mobile", density=[["0 um", "1e17 cm^-3"], ["100 um", "1.5e17 cm^-3"]])
MIXTURE |= gas("buffer", element="He", density_formula="1e16 cm^-3 * (1 + s / 1 mm)")
MIXTURE |= {"grid.dx": "1 um", "grid.dxi": "1 um", "grid.length": "90 um"}
MIXTURE |= {"propagation.ds": "10 um", "plasma.particles_per_cell": 2}


@pytest.mark.parametrize("way", WAYS)
def test_the_way_of_running_changes_no_result(run, way):
    assert_same(run(LITHIUM, MIXTURE), run_otherwise(run, LITHIUM, MIXTURE, way))


def test_rubidium_that_is_ionised_once_is_a_plasma_for_a_proton_bunch(run):
    deck = ROOT / "tests/trust/cases/awake.toml"
    case = {"beam.electrons": None, "propagation.end": 0, "beam.protons.xi_min": "-8 mm"}
    case |= {"plasma.ions": "mobile", "plasma.ion_mass": "Rb", "output.overview": False}
    expected = run(deck, case)
    found = run(deck, case | gas("vapour", element="Rb", level=1, fraction=1))
    within(0.001, "Ez", relative_l2(found.axis_ez()[1], expected.axis_ez()[1]))
    assert found.warnings == expected.warnings


SCATTERED = """\
[propagation]
end = "3 m"
ds = "10 cm"

[plasma]
density = "1e10 cm^-3"

[grid]
half_width = "20 mm"
length = "1 mm"
dx = "1 mm"
dxi = "0.1 mm"

[beam.probe]
charge = "1 fC"
energy = "100 GeV"
sigma_x = "10 um"
sigma_xi = "50 um"
xi = "-500 um"
particles = 20000
test = true
scattering = true

[output]
fields = []
overview = false
"""


@pytest.mark.parametrize(
    "mixture", [{"Ar": 1e21}, {"Ar": 0.5e21, "Xe": 0.5e20, "N": 1e21}], ids=["argon", "mixture"]
)
def test_a_gas_scatters_as_highland_s_formula_says(run, mixture):
    """The Review of Particle Physics, "Passage of particles through matter", at about one X₀."""
    grams = {"Ar": (39.948, 19.55), "Xe": (131.293, 8.48), "N": (14.007, 37.99)}  # A, X₀ in g/cm²
    case, lengths = {}, 0
    for element, atoms in mixture.items():
        case |= gas(3 * element, element=element, density=f"{atoms} cm^-3")
        lengths += 300 * atoms * grams[element][0] / constants.N_A / grams[element][1]
    particles = run(SCATTERED, case).particles("probe")
    expected = 13.6 / 0.51099895 * np.sqrt(lengths) * (1 + 0.038 * np.log(lengths))
    for plane in ("ux", "uy"):
        within(0.1, plane, particles[plane].std() / expected - 1)


def test_ions_of_a_gas_scatter_in_place_of_the_plasma_s(run):
    def rms(case):
        case = case | {"plasma.density": "1e14 cm^-3"}
        return run(SCATTERED, case).particles("probe")["ux"].std()

    as_gas = rms(gas("a", element="Li", level=1, fraction=1))
    assert as_gas == pytest.approx(rms({"plasma.ion_atomic_number": 3}), rel=1e-6)
