"""Field ionisation against the integrated ADK rate and against FBPIC."""

import numpy as np
import pytest
from aqwake_testing import DATA, ROOT, read_csv, relative_l2
from scipy.linalg import expm
from scipy.special import gamma
from test_parallel import assert_same
from theory import at
from ways_of_running import WAYS, run_otherwise

ENERGIES = {  # eV
    "H": [13.598434],
    "He": [24.587388, 54.417763],
    "Li": [5.391715, 75.640094],
    "N": [14.53413, 29.60125, 47.4453, 77.4735, 97.8901, 552.0673, 667.0461],
    "Ar": [15.75961, 27.62967, 40.735, 59.58, 74.84, 91.29, 124.412, 143.4567],
    "Rb": [4.177128, 27.28954, 39.247],
    "Xe": [12.129844, 20.975, 31.05, 42.2, 54.1, 66.703, 91.6, 105.9778],
    "Cs": [3.893906, 23.15745, 33.195],
}
ATOMIC_FIELD, ATOMIC_RATE, C = 5.14220675e11, 4.13413733e16, 299792458.0

# So thin a gas that its electrons do not change the field.
THIN_GAS = """\
[grid]
half_width = "60 um"
length = "60 um"
dx = "0.25 um"
dxi = "0.1 um"
stretch = false

[plasma]
particles_per_cell = 4
gas = "H"
gas_density = "1e12 cm^-3"

[output]
fields = ["E", "n_e", "n_i"]
overview = false
"""
ATOMS = 1e18  # m⁻³


def adk_rates(gas, field):
    """`[level, ...]` in 1/s, in a static field in V/m."""
    kappa = np.sqrt(np.array(ENERGIES[gas]) / ENERGIES["H"][0])
    n = np.arange(1, len(kappa) + 1) / kappa
    factor = ATOMIC_RATE * kappa**2 / 2 * 4**n / (n * gamma(n + n[0]) * gamma(n - n[0] + 1))
    barrier = 2 * kappa**3 * ATOMIC_FIELD / np.maximum(np.abs(field), 1e6)[..., None]
    return np.moveaxis(factor * barrier ** (2 * n - 1) * np.exp(-barrier / 3), -1, 0)


def electrons_freed(rates, dxi):
    """From each atom, after the `[level, layer]` rates have acted for a layer each."""
    share = np.eye(len(rates) + 1)[0]
    for rate in np.minimum(rates.T * dxi / C, 1e3):
        if rate.max() > 1e-12:
            share = expm(np.diag(rate, -1) - np.diag([*rate, 0])) @ share
    return share @ np.arange(len(share))


def assert_ionised(result, radii, rates_at):
    """`rates_at(r, xi)` is in SI. The error is a share of the most that is ionised."""
    ions = result.mesh("n_i")
    xi = np.arange(-0.05e-6, -60e-6, -0.1e-6)
    found = np.interp(radii, ions.x, ions.values[:, 0]) / ATOMS
    expected = np.array([electrons_freed(rates_at(r, xi), 0.1e-6) for r in radii])
    error = np.abs(found - expected).max() / expected.max()
    print(f"freed {expected.round(3)}: {error:.3%}")
    assert expected.max() > 0.1 and error < 0.01


@pytest.mark.parametrize(
    ("gas", "current"), [("H", 5.5e3), ("Li", 1.1e3), ("He", 15e3), ("Rb", 700), ("Cs", 600)]
)
def test_a_beam_ionises_at_the_adk_rate(run, gas, current):
    beam = {"peak_current": current, "gamma": 1e5, "sigma_x": "5 um", "sigma_xi": "6 um"}
    beam |= {"xi": "-30 um", "rigid": True}
    case = {f"beam.driver.{key}": value for key, value in beam.items()} | {"plasma.gas": gas}
    result = run(THIN_GAS, case | {"grid.dx": "0.125 um"})

    def rates_at(r, xi):
        field = 59.958492 * current / r * -np.expm1(-(r**2) / (2 * 5e-6**2))
        return adk_rates(gas, field * np.exp(-((xi + 30e-6) ** 2) / (2 * 6e-6**2)))

    assert_ionised(result, np.array([4, 6, 8, 10, 12, 15]) * 1e-6, rates_at)


@pytest.mark.parametrize(
    ("gas", "a0", "polarisation", "level"),
    [
        ("H", 0.008, "x", 0),
        ("H", 0.007, "circular", 0),
        ("He", 0.06, "x", 0),
        ("Ar", 0.08, "x", 0),
        ("Xe", 0.05, "x", 0),
        ("N", 1.9, "x", 5),
    ],
)
def test_an_envelope_ionises_at_the_rate_averaged_over_a_cycle(run, gas, a0, polarisation, level):
    laser = {"model": "envelope", "wavelength": "800 nm", "waist": "16 um", "length": "8 um"}
    laser |= {"a0": a0, "xi": "-30 um", "polarisation": polarisation}
    case = {f"laser.pulse.{key}": value for key, value in laser.items()}
    result = run(THIN_GAS, case | {"plasma.gas": gas, "plasma.gas_level": level})
    cycle = np.cos((np.arange(64) + 0.5) * np.pi / 128) if polarisation == "x" else np.ones(1)

    def rates_at(r, xi):
        field = a0 * 4.013376e12 * np.exp(-((r / 16e-6) ** 2) - ((xi + 30e-6) / 8e-6) ** 2)
        return adk_rates(gas, field[:, None] * cycle).mean(axis=-1)[level:]

    assert_ionised(result, np.array([0, 2, 4, 6, 8, 12]) * 1e-6, rates_at)


@pytest.mark.parametrize("polarisation", ["x", "y"])
def test_a_resolved_pulse_ionises_at_the_rate_of_its_field(run, polarisation):
    laser = {"wavelength": "800 nm", "waist": "16 um", "length": "8 um", "a0": 0.008}
    laser |= {"xi": "-30 um", "polarisation": polarisation}
    case = {f"laser.pulse.{key}": value for key, value in laser.items()}
    case |= {"model.geometry": "planar", "grid.dx": "0.5 um", "grid.dxi": "0.02 um"}
    result = run(THIN_GAS, case | {"output.fields": ["n_i"]})
    cycle = np.cos((np.arange(64) + 0.5) * np.pi / 128)

    def rates_at(x, xi):
        field = 0.008 * 4.013376e12 * np.exp(-((x / 16e-6) ** 2) - ((xi + 30e-6) / 8e-6) ** 2)
        return adk_rates("H", field[:, None] * cycle).mean(axis=-1)

    assert_ionised(result, np.array([0, 2, 4, 6, 8]) * 1e-6, rates_at)


LITHIUM = """\
[grid]
half_width = "140 um"
length = "150 um"
dx = "0.5 um"
dxi = "0.25 um"

[propagation]
end = "100 um"
ds = "20 um"

[plasma]
particles_per_cell = 8
gas = "Li"
gas_density = "1.5e17 cm^-3"

[beam.driver]
peak_current = "11 kA"
gamma = 4e4
sigma_x = "3 um"
sigma_xi = "10 um"
xi = "-40 um"
rigid = true

[output]
fields = ["n_i"]
overview = false
"""


def error_against_fbpic(result):
    """Of E_z on the axis, up to 5 µm before the spike."""
    theirs = read_csv(DATA / "fbpic_ionised_ez.csv")
    ahead = theirs["xi_um"] > theirs["xi_um"][theirs["ez_cell0.67"].argmin()] + 5
    xi, ez = result.axis_ez()
    error = relative_l2(np.interp(-theirs["xi_um"], -xi, ez)[ahead], theirs["ez_cell0.67"][ahead])
    print(f"Ez: {error:.3%}")
    return error


@pytest.mark.parametrize("model", ["aqsa", "qsa"])
def test_a_self_ionised_wake_agrees_with_fbpic(run, plot, model):
    result = run(LITHIUM, {"model.approximation": model})
    if model == "aqsa":
        theirs = read_csv(DATA / "fbpic_ionised_ez.csv")
        xi = theirs["xi_um"][: theirs["ez_cell0.67"].argmin()]
        xi = xi[xi > xi[-1] + 5]
        fbpic = ("FBPIC", xi, theirs["ez_cell0.67"][: len(xi)])
        found = ("aqwake", xi, at(xi, *result.axis_ez()))
        plot("ionisation", "", ("ξ (µm)", "$E_z$ (GV/m)"), fbpic, found)
    assert error_against_fbpic(result) < 0.05

    def column_radius(r, fraction):
        outer = np.flatnonzero(fraction > 0.5)[-1]
        return np.interp(0.5, fraction[[outer + 1, outer]], r[[outer + 1, outer]])

    ions, theirs = result.mesh("n_i"), read_csv(DATA / "fbpic_ionised_fraction.csv")
    for behind in (40, 70):
        fraction = ions.values[:, np.abs(ions.xi + behind * 1e-6).argmin()] / 1.5e23
        found = column_radius(ions.x * 1e6, fraction)
        expected = column_radius(theirs["r_um"], theirs[f"xi{behind}_cell0.67"])
        if (model, behind) == ("aqsa", 70):
            r = theirs["r_um"]
            fbpic = ("FBPIC", r, theirs["xi70_cell0.67"])
            ours = ("aqwake", r, np.interp(r, ions.x * 1e6, fraction))
            plot("ionisation", "ξ = −70 µm", ("r (µm)", "ionised fraction"), fbpic, ours)
        print(f"radius at {behind}: {found:.1f} against {expected:.1f}")
        assert found == pytest.approx(expected, rel=0.05)


def test_that_comparison_tells_a_gas_from_a_plasma(run):
    plasma = {"plasma.gas": None, "plasma.gas_density": None, "plasma.density": "1.5e17 cm^-3"}
    assert error_against_fbpic(run(LITHIUM, plasma)) > 0.05


def test_there_is_an_electron_for_each_ion(run):
    """Ions are counted on the nodes and electrons between them, so the two only converge."""
    case = {"beam.driver.rigid": True, "propagation.end": "0 um", "grid.stretch": False}
    case |= {"grid.dx": "0.4 um", "grid.dxi": "0.4 um"}
    result = run(ROOT / "inputs" / "examples" / "self_ionisation.toml", case)
    ions = result.mesh("n_i")
    made = np.trapezoid(2 * np.pi * ions.x * ions.values[:, 0], ions.x) * 1.602176634e-19 * 1e6
    error = result.table("steps")["electrons_out_pC_per_um"][0] / made - 1
    print(f"electrons against ions: {error:.3%}")
    assert abs(error) < 0.005


INJECTION = (ROOT / "inputs" / "examples" / "ionisation_injection.toml").read_text("utf-8")
COARSE = {"grid.dx": "0.6 um", "grid.dxi": "0.3 um", "plasma.particles_per_cell": 2}
COARSE |= {"propagation.start": "110 um", "propagation.end": "160 um", "output.overview": False}


@pytest.fixture(scope="module")
def injection(run_for_module):
    return run_for_module(INJECTION, COARSE)


def test_inner_electrons_are_trapped_and_recorded(run, injection):
    steps, beam = injection.table("steps"), injection.table("beam_trapped")
    assert steps["trapped_pC"][0] == 0 and steps["trapped_pC"][-1] > 1
    held = beam["charge_pC"] + beam["outside_pC"] + beam["lost_pC"]
    np.testing.assert_allclose(held, steps["trapped_pC"], rtol=1e-9)
    ids = injection.particles("trapped")["id"]
    assert len(set(ids)) == len(ids) and (ids >> 32).max() < len(steps["s_um"]) - 1

    no_gas = dict.fromkeys(["plasma.gas", "plasma.gas_level", "plasma.gas_density"])
    assert run(INJECTION, COARSE | no_gas).table("steps")["trapped_pC"][-1] == 0


@pytest.mark.parametrize("way", WAYS)
def test_the_way_of_running_changes_no_result(run, way):
    """The run is short, since electrons that cross a spike amplify round-off."""
    case = COARSE | {"propagation.end": "135 um"}
    assert_same(run(INJECTION, case), run_otherwise(run, INJECTION, case, way))
