"""PICMI scripts give the results of the equal decks, and what has no deck is refused by name."""

import math
import random

import numpy as np
import pytest

import aqwake
from aqwake import picmi

# These grids are coarse, to be quick.
pytestmark = pytest.mark.filterwarnings("ignore::aqwake.RunWarning", "error:PICMI")
c, e = picmi.constants.c, picmi.constants.q_e
FRONT = 30e-6  # not 0, so that z and ξ differ

TARGET = """
[grid]
half_width = "80 um"
length = "120 um"
dx = "2 um"
dxi = "1 um"
stretch = false
[propagation]
start = "30 um"
end = "230 um"
ds = "20 um"
[plasma]
density = "2e17 cm^-3"
particles_per_cell = 4
[output]
at = ["30 um", "130 um"]
fields = ["E"]
overview = false
"""
DRIVER = """
[beam.driver]
charge = "50 pC"
momentum = "2000 me c"
energy_spread = "1 %"
sigma_x = "8 um"
sigma_xi = "8 um"
emittance = "16 um"
xi = "-40 um"
focus = "-10 um"
particles = 2000
seed = 3
"""


def grid_of(geometry="cylindrical", **changes):
    name, across = {
        "cylindrical": ("CylindricalGrid", [(40, 0)]),
        "planar": ("Cartesian2DGrid", [(80, -80e-6)]),
        "3d": ("Cartesian3DGrid", [(40, -80e-6)] * 2),
    }[geometry]
    arguments = {
        "number_of_cells": [cells for cells, _ in across] + [120],
        "lower_bound": [low for _, low in across] + [FRONT - 120e-6],
        "upper_bound": [80e-6] * len(across) + [FRONT],
        "lower_boundary_conditions": ["open"] * (len(across) + 1),
        "upper_boundary_conditions": ["open"] * (len(across) + 1),
        "moving_window_velocity": [0] * len(across) + [c],
    }
    return getattr(picmi, name)(**arguments | changes)


def bunch(**changes):
    arguments = {
        "n_physical_particles": 50e-12 / e,
        "rms_bunch_size": [8e-6] * 3,
        "rms_velocity": [2 * c, 2 * c, 20 * c],
        "centroid_position": [0, 0, FRONT - 40e-6],
        "centroid_velocity": [0, 0, 2000 * c],
    }
    return picmi.GaussianBunchDistribution(**arguments | changes)


def laser(**changes):
    arguments = {
        "wavelength": 0.8e-6,
        "waist": 20e-6,
        "duration": 10e-6 / c,
        "a0": 0.5,
        "propagation_direction": [0, 0, 1],
        "polarization_direction": [0, 1, 0],
        "centroid_position": [0, 0, FRONT - 40e-6],
        "focal_position": [0, 0, 500e-6],
    }
    return picmi.GaussianLaser(**arguments | changes)


def script(grid=None, plasma=None, driver=True, solver=None, **changes):
    grid = grid or grid_of()
    arguments = {"time_step_size": 20e-6 / c, "max_steps": 10}
    simulation = picmi.Simulation(
        solver=picmi.ElectromagneticSolver(grid=grid, **solver or {}),
        aqwake_changes={"output.overview": False},
        **arguments | changes,
    )
    plasma = plasma or picmi.UniformDistribution(density=2e23)
    simulation.add_species(
        picmi.Species(particle_type="electron", name="plasma", initial_distribution=plasma),
        picmi.GriddedLayout(n_macroparticles_per_cell=[2, 2, 3]),
    )
    if driver:
        distribution = bunch() if driver is True else driver
        simulation.add_species(
            picmi.Species(
                particle_type="electron", name="driver", initial_distribution=distribution
            ),
            picmi.PseudoRandomLayout(n_macroparticles=2000, seed=3),
        )
    simulation.add_diagnostic(picmi.FieldDiagnostic(grid=grid, period=5, data_list=["Ez"]))
    simulation.add_diagnostic(picmi.ParticleDiagnostic(period=5))
    return simulation


def with_species(simulation, distribution, ionised=False, **arguments):
    species = picmi.Species(initial_distribution=distribution, **arguments)
    simulation.add_species(species, None)
    if ionised:
        simulation.add_interaction(
            picmi.FieldIonization(
                model="ADK", ionized_species=species, product_species=simulation.species[0]
            )
        )
    return simulation


def having(what, item, *more):
    simulation = script()
    getattr(simulation, f"add_{what}")(item, *more)
    return simulation


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_same(result, expected):
    assert result.outputs == pytest.approx(expected.outputs, rel=1e-12)
    assert (result.beams, result.lasers) == (expected.beams, expected.lasers)
    assert result.field_names() == expected.field_names()
    ez = expected.axis_ez()[1]
    assert ez.min() < -0.1 and result.axis_ez()[1] == pytest.approx(ez, abs=1e-6 * -ez.min())
    for name in [f"beam_{n}" for n in result.beams] + [f"laser_{n}" for n in result.lasers]:
        for column, values in expected.table(name).items():
            assert result.table(name)[column] == pytest.approx(values, rel=1e-6, abs=1e-7), column


@pytest.mark.parametrize("geometry", ["cylindrical", "planar", "3d"])
def test_a_beam_driven_stage_is_its_deck(geometry, run):
    changes = {"model.geometry": geometry, "grid.dx": "4 um" if geometry == "3d" else "2 um"}
    expected = aqwake.Result(run(TARGET + DRIVER, changes).folder)
    assert_same(script(grid_of(geometry)).step(), expected)


def test_a_laser_in_a_channel_with_a_ramp_is_its_deck(run):
    plasma = picmi.AnalyticDistribution(
        density_expression="n0 * if(z < L, sin(pi*z/(2*L))^2, 1) * (1 + (x**2 + y**2) / R**2)",
        n0=2e23,
        L=150e-6,
        R=200e-6,
        upper_bound=[60e-6, None, None],
    )
    simulation = script(plasma=plasma, driver=False)
    simulation.add_laser(laser(), picmi.LaserAntenna(position=[0, 0, 0]))
    pulse = {"model": "envelope", "wavelength": "800 nm", "waist": "20 um", "length": "10 um"}
    pulse |= {"a0": 0.5, "xi": "-40 um", "focus": "0.5 mm", "polarisation": "y"}
    changes = {f"laser.pulse.{key}": value for key, value in pulse.items()}
    changes["plasma.density"] = None
    changes["plasma.density_formula"] = (
        "2e17 cm^-3 * sin(pi / 2 * min(s / 150 um, 1))^2 * (1 + (r / 200 um)^2) * (r < 60 um)"
    )
    assert_same(simulation.step(), aqwake.Result(run(TARGET, changes).folder))


def test_warm_electrons_ions_and_a_magnetic_field_are_their_deck(run):
    bounds = {"lower_bound": [-1, -1, 0], "upper_bound": [1, 1, 1e-3]}
    speed = math.sqrt(2 * e / picmi.constants.m_e)
    electrons = picmi.UniformDistribution(density=2e23, rms_velocity=[speed] * 3, **bounds)
    ions = picmi.UniformDistribution(density=1e23, **bounds)
    simulation = with_species(script(plasma=electrons), ions, particle_type="He", charge_state=2)
    simulation.add_applied_field(picmi.ConstantAppliedField(Bz=20))
    plasma = {"temperature": "2 eV", "ions": "mobile", "ion_mass": "He", "ion_charge": 2}
    changes = {f"plasma.{key}": value for key, value in (plasma | {"external_bz": "20 T"}).items()}
    assert_same(simulation.step(), aqwake.Result(run(TARGET + DRIVER, changes).folder))


def test_an_ionised_gas_is_its_deck(run):
    gas = picmi.UniformDistribution(density=5e22)
    simulation = script(driver=bunch(n_physical_particles=120e-12 / e))
    with_species(simulation, gas, ionised=True, particle_type="Li")
    changes = {"beam.driver.charge": "120 pC"}
    without = run(TARGET + DRIVER, changes).axis_ez()[1]
    changes |= {"plasma.gas": "Li", "plasma.gas_density": "5e16 cm^-3"}
    result = simulation.step()
    assert_same(result, aqwake.Result(run(TARGET + DRIVER, changes).folder))
    assert np.abs(result.axis_ez()[1] - without).max() > 0.01 * np.abs(without).max()


def test_a_gaussian_bunch_and_its_list_reach_the_first_plane_alike():
    """The list is flown there particle by particle, and the bunch by its Twiss parameters."""
    sizes, spreads = np.array([3e-6, 2e-6, 1e-6]), np.array([2, 3, 10]) * c
    centre, mean = np.array([1e-6, -2e-6, -70e-6]), np.array([1, -2, 1000]) * c
    rates = np.array([-2e6, 1e6, 5e6]) * c
    normal = np.random.default_rng(1).normal(size=(4000, 6))
    normal = np.linalg.qr(normal - normal.mean(axis=0))[0] * math.sqrt(4000)
    place = centre + sizes * normal[:, :3]
    velocity = mean + spreads * normal[:, 3:] + rates * (place - centre)
    columns = dict(zip(["x", "y", "z", "ux", "uy", "uz"], np.c_[place, velocity].T))
    simulation = script(grid_of("3d"), max_steps=0)
    with_species(
        simulation,
        picmi.ParticleListDistribution(**columns, weight=100),
        particle_type="positron",
        name="list",
    )
    gaussian = picmi.GaussianBunchDistribution(
        n_physical_particles=4e5,
        rms_bunch_size=sizes.tolist(),
        rms_velocity=spreads.tolist(),
        centroid_position=centre.tolist(),
        centroid_velocity=mean.tolist(),
        velocity_divergence=rates.tolist(),
    )
    result = with_species(simulation, gaussian, particle_type="positron").step()
    listed, drawn = result.table("beam_list"), result.table("beam_positron")
    names = ["charge_pC", "energy_MeV", "energy_spread", "xi_um", "sigma_xi_um"]
    names += [name.format(a) for a in "xy" for name in ("{}_um", "sigma_{}_um", "alpha_{}")]
    for name in [*names, "emittance_x_um", "emittance_y_um"]:
        assert drawn[name] == pytest.approx(listed[name], rel=3e-3), name
    assert np.all(result.particles("list").charge > 0)


def test_the_written_deck_runs_on_the_command_line(run, tmp_path):
    simulation = script()
    simulation.write_input_file("written.toml")
    assert_same(simulation.step(), aqwake.Result(run(tmp_path / "written.toml").folder))
    with pytest.raises(aqwake.InputError, match="one call"):
        simulation.step()


def test_a_file_keeps_its_place(run):
    first = run(TARGET + DRIVER, {"propagation.start": "0 um", "output.at": ["0 um"]})
    source = picmi.FromFileDistribution(file_path=str(first.folder / "openpmd/data_000000.h5"))
    table = script(driver=source, max_steps=0).step().table("beam_driver")
    assert table["xi_um"] == pytest.approx([-70]) and table["charge_pC"] == pytest.approx([50])


def test_a_script_for_a_full_code_gets_long_steps_and_names_what_is_ignored():
    simulation = script(
        solver={"method": "Yee", "cfl": 0.5, "warpx_pml_ncell": 8},
        time_step_size=None,
        max_steps=4000,
        particle_shape="cubic",
    )
    for diagnostic in simulation.diagnostics:
        diagnostic.period = 2000
    with pytest.warns(aqwake.RunWarning, match="Simulation.particle_shape.*Solver.method"):
        result = simulation.step()
    step = 0.5 / math.hypot(1 / 2e-6, 1 / 1e-6)
    assert result.outputs == pytest.approx(FRONT + step * np.array([0, 2000, 4000]))
    assert result.summary["steps"] < 100


def test_random_expressions_have_pythons_values():
    choose = random.Random(1).choice

    def expression(depth):
        if depth == 0:
            return choose(["z/L", "2", "0.5", "a", "-a", "pi"])
        forms = ["{} + {}", "{} - {}", "({}) * {}", "-({})**2 + {}", "({}) / (9 + abs({}))"]
        forms += ["where(1 < {} <= 3, {}, 1)", "max({}, tanh({}))", "(2 if {} > 1 else {})"]
        return choose(forms).format(expression(depth - 1), expression(depth - 1))

    names = vars(math) | {"where": lambda a, b, c: b if a else c, "a": -1.5, "L": 1e-4}
    for number in range(12):
        source = f"1e23 * (2 + sin({expression(3)}) + 0 * a * L)"
        plasma = picmi.AnalyticDistribution(density_expression=source, a=-1.5, L=1e-4)
        deck = script(plasma=plasma, driver=bunch(), max_steps=0).deck()
        (density,) = aqwake.run(deck, str(number)).table("steps")["density_cm3"].to("m^-3")
        assert density == pytest.approx(eval(source, names | {"z": FRONT}), rel=1e-7), source


def analytic(expression, **arguments):
    return picmi.AnalyticDistribution(density_expression=expression, **arguments)


def uniform(**arguments):
    return picmi.UniformDistribution(**{"density": 2e23} | arguments)


REFUSED = {
    "gamma_boost": lambda: script(gamma_boost=10),
    "max_steps": lambda: script(max_steps=None),
    "time_step_size": lambda: script(time_step_size=None),
    "ElectrostaticSolver": lambda: picmi.Simulation(
        solver=picmi.ElectrostaticSolver(grid=grid_of())
    ),
    "moving_window_velocity": lambda: script(grid_of(moving_window_velocity=None)),
    "n_azimuthal_modes": lambda: script(grid_of(n_azimuthal_modes=3)),
    "refined_regions": lambda: script(grid_of(refined_regions=[[1, [0, 0], [1e-5, 1e-5]]])),
    "lower_bound": lambda: script(grid_of("planar", lower_bound=[0, -90e-6])),
    "periodic": lambda: script(grid_of("planar", upper_boundary_conditions=["periodic", "open"])),
    "FoilDistribution": lambda: script(
        plasma=picmi.FoilDistribution(density=1, front=0, thickness=1)
    ),
    "directed_velocity": lambda: script(plasma=uniform(directed_velocity=[0, 0, c])),
    "rms_velocity": lambda: script(plasma=uniform(rms_velocity=[1e6, 0, 0])),
    "fill_in": lambda: script(plasma=uniform(fill_in=False)),
    "momentum_expressions": lambda: script(
        plasma=analytic("1e23", momentum_expressions=["x", None, None])
    ),
    "depends on the angle": lambda: script(plasma=analytic("1e23 * (1 + y / 1e-3)")),
    "express 't'": lambda: script(plasma=analytic("1e23 * t")),
    "express 'besselj": lambda: script(plasma=analytic("besselj(0, z)")),
    "density_expression.*as in Python": lambda: script(plasma=analytic("1e23 * (")),
    "centroid_velocity": lambda: script(driver=bunch(centroid_velocity=[0, 0, -c])),
    "neutral": lambda: with_species(script(), uniform(density=1e23), particle_type="proton"),
    "FieldIonization": lambda: with_species(script(), uniform(), particle_type="He"),
    "one species of electrons": lambda: with_species(script(), uniform(), particle_type="electron"),
    "method": lambda: with_species(script(), bunch(), method="free-streaming"),
    "particle_type": lambda: with_species(script(), bunch(), particle_type="photon"),
    "phi2": lambda: having("laser", laser(phi2=1e-28), None),
    "propagation_direction": lambda: having("laser", laser(propagation_direction=[0, 0, -1]), None),
    "Mirror": lambda: having("applied_field", picmi.Mirror(z_front_location=0)),
    "data_list": lambda: having(
        "diagnostic", picmi.FieldDiagnostic(grid=grid_of(), period=1, data_list=["J"])
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_a_deck_cannot_express_is_refused_by_name(name, tmp_path):
    with pytest.raises(aqwake.InputError, match=f"^PICMI: .*{name}"):
        REFUSED[name]().step()
    assert not list(tmp_path.iterdir())
