"""StageAqwake in ABEL's linacs."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import aqwake

pytestmark = pytest.mark.filterwarnings("error::aqwake.RunWarning")
DENSITY, LENGTH, GAIN = 1e22, 0.02, 1.1e8
COARSE = {"grid.dx": "3 um", "grid.dxi": "3 um", "plasma.particles_per_cell": 4}


def sources(abel, beta_factor=1):
    """Of a driver and a matched beam. ABEL draws them from NumPy's global generator."""
    from abel.utilities.plasma_physics import beta_matched

    np.random.seed(1)
    shared = {"num_particles": 4000, "rel_energy_spread": 0.005, "symmetrize": True}
    driver = abel.SourceBasic(energy=10e9, charge=-2e-9, bunch_length=30e-6, **shared)
    driver.z_offset, driver.emit_nx, driver.emit_ny = 400e-6, 200e-6, 200e-6
    driver.beta_x = driver.beta_y = beta_factor * beta_matched(DENSITY, 10e9)
    beam = abel.SourceBasic(energy=2e9, charge=-1e-10, bunch_length=6e-6, **shared)
    beam.z_offset, beam.emit_nx, beam.emit_ny = 170e-6, 10e-6, 10e-6
    beam.beta_x = beam.beta_y = beta_factor * beta_matched(DENSITY, 2e9)
    return driver, beam


def stage_of(driver, **arguments):
    from aqwake.adapters.abel import StageAqwake

    arguments = {"changes": COARSE, "num_outputs": 4} | arguments
    stage = StageAqwake(plasma_density=DENSITY, driver_source=driver, **arguments)
    stage.length_flattop, stage.nom_energy_gain_flattop = LENGTH, GAIN
    return stage


@pytest.fixture(scope="module")
def linac(abel):
    driver, source = sources(abel)
    stage = stage_of(driver, keep_data=True)
    interstage = abel.InterstagePlasmaLensBasic(
        beta0=stage.matched_beta_function, length_dipole=1, field_dipole=1
    )
    linac = abel.PlasmaLinac(source=source, stage=stage, interstage=interstage, num_stages=2)
    linac.run("two stages", overwrite=True, verbose=False)
    return linac


def test_two_stages_accelerate_and_keep_the_beam(linac):
    first, last = linac.initial_beam, linac.final_beam
    gains = [np.ptp(stage.evolution.beam.energy) for stage in linac.stages]
    assert last.stage_number == 2 and last.location == pytest.approx(linac.get_length())
    assert last.energy() - first.energy() == pytest.approx(sum(gains))
    assert last.charge() == pytest.approx(first.charge(), rel=1e-9)
    assert last.norm_emittance_x() == pytest.approx(first.norm_emittance_x(), rel=0.01)
    assert last.z_offset() == pytest.approx(first.z_offset(), abs=1e-7)
    for stage, gain in zip(linac.stages, gains):
        field = stage.initial.plasma.wakefield.onaxis
        at_beam = np.interp(first.zs(), field.zs, field.Ezs).mean()
        assert gain == pytest.approx(-at_beam * LENGTH, rel=0.02)
        assert stage.trust == "ok"


def test_the_diagnostics_are_the_runs(linac):
    stage = linac[0].stages[1]  # as ABEL saved it
    table, evolution = stage.result.table("beam_beam"), stage.evolution.beam
    assert evolution.location[[0, -1]] == pytest.approx(linac.get_length() - np.array([LENGTH, 0]))
    assert evolution.energy[-1] == pytest.approx(table["energy_MeV"].to("eV")[-1], rel=1e-5)
    assert evolution.emit_ny[-1] == pytest.approx(table["emittance_y_um"][-1] * 1e-6, rel=1e-3)
    assert evolution.plasma_density == pytest.approx([DENSITY] * 5)
    assert evolution.slices.charge.sum(axis=1) == pytest.approx(evolution.charge, abs=1e-16)
    given = -np.diff(stage.result.table("beam_driver")["total_energy_J"][[0, -1]])
    taken = np.diff(table["total_energy_J"][[0, -1]])
    assert stage.efficiency.wake_to_beam == pytest.approx(taken / given, rel=1e-3)

    maps = stage.initial
    z = np.linspace(*maps.beam.density.extent[:2], maps.beam.density.rho.shape[1])
    axis = len(maps.plasma.density.rho) // 2
    assert maps.plasma.density.rho[axis, -1] == pytest.approx(DENSITY, rel=0.01)
    assert np.interp(250e-6, z, maps.plasma.density.rho[axis]) < 0.01 * DENSITY
    behind = maps.beam.density.rho.sum(axis=0) * (z < 230e-6)
    assert np.average(z, weights=behind) == pytest.approx(170e-6, abs=3e-6)


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_abels_own_plots_find_their_data(linac, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stage = linac.stages[0]
    for draw in ("evolution", "wakefield", "wake", "phase_space_trajectory"):
        getattr(stage, f"plot_{draw}")()
        assert plt.get_fignums(), draw
        plt.close("all")
    stage.save_evolution_to_file()
    assert np.isfinite(np.loadtxt("beam_evolution.csv", delimiter=",")).all()
    assert capsys.readouterr().out == ""


def test_ramps_match_a_wide_beam_into_the_stage_and_out(abel):
    driver, source = sources(abel, beta_factor=4)
    driver.energy, driver.beta_x, driver.beta_y = 100e9, 0.2, 0.2
    stage = stage_of(driver, ramp_beta_mag=4, num_outputs=12)
    stage.upramp, stage.downramp = abel.PlasmaRamp(), abel.PlasmaRamp()
    beam = stage.track(source.track())
    evolution = stage.evolution.beam
    assert beam.location == pytest.approx(stage.length) and stage.length > 2 * LENGTH
    assert evolution.plasma_density[[1, 6, 11]] == pytest.approx(DENSITY * np.array([1, 4, 1]) / 4)
    assert evolution.beta_x[6] == pytest.approx(stage.matched_beta_function_flattop(2e9), rel=0.1)
    assert beam.beta_x() == pytest.approx(source.beta_x, rel=0.1)


@pytest.mark.parametrize("geometry", ["cylindrical", "3d"])
def test_the_beam_follows_a_driver_that_jitters(abel, linac, geometry):
    driver, source = sources(abel)
    driver.x_offset = source.x_offset = 50e-6
    driver.y_angle = source.y_angle = 1e-3
    changes = COARSE if geometry == "cylindrical" else {"grid.dx": "6 um", "grid.dxi": "3 um"}
    stage = stage_of(driver, geometry=geometry, changes=changes, num_outputs=1)
    before = source.track()
    before.set_spin_polarized_y()
    after = stage.track(before)
    assert after.x_offset() == pytest.approx(50e-6, abs=3e-7)
    assert after.y_offset() == pytest.approx(1e-3 * LENGTH, abs=5e-7)
    gain = np.ptp(linac.stages[0].evolution.beam.energy)
    assert after.energy() - before.energy() == pytest.approx(gain, rel=0.01)
    assert np.array_equal(after.ids(), before.ids()) and after.spin_polarization_y() == 1
    assert after.zs() == pytest.approx(before.zs(), abs=1e-7)


def test_what_is_missing_or_wrong_is_named(abel):
    driver, source = sources(abel)
    for stage, words in [
        (stage_of(None), "driver_source"),
        (stage_of(driver, geometry="rz"), "geometry"),
        (stage_of(driver, changes={"grid.dz": "1 um"}), "grid.dz"),
    ]:
        with pytest.raises(aqwake.InputError, match=words):
            stage.track(source.track())
