"""Results, their units and their pictures."""

import pickle

import numpy as np
import pytest
from aqwake_testing import SMALL_DECK
from matplotlib import pyplot
from PIL import Image

import aqwake
from aqwake import Quantity, plot

OUTPUT = {"output.at": ["0 um", "100 um"], "output.fields": ["E", "B", "rho", "n_e", "psi"]}


@pytest.fixture(scope="module", params=["cylindrical", "planar"])
def both(request, run_for_module):
    """A run as the package reads it, and as the other tests' reader does."""
    reference = run_for_module(SMALL_DECK, {**OUTPUT, "model.geometry": request.param})
    return aqwake.Result(reference.folder), reference


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def test_arrays_are_the_files_with_their_units(both):
    result, reference = both
    steps = result.table("steps")
    assert all(np.array_equal(steps[name], a) for name, a in reference.table("steps").items())
    units = [steps[n].unit for n in ("s_um", "density_cm3", "ez_min_GVm", "jets_lost", "wake_J")]
    assert units == ["um", "cm^-3", "GV/m", "", "J"]
    assert result.table("spectrum_driver")["pC_per_MeV"].unit == "pC/MeV"
    assert result.outputs.to("um") == pytest.approx([0, 100, 200])
    assert np.array_equal(result.axis_ez("0.1 mm"), reference.axis_ez(100))

    mesh, expected = result.field("n_e", 1e-4), reference.mesh("n_e", s_um=100)
    assert np.array_equal(mesh.values, expected.values)
    assert mesh.x == pytest.approx(expected.x) and mesh.xi == pytest.approx(expected.xi)
    assert mesh.values.to("cm^-3")[5, -1] == pytest.approx(2e17, rel=1e-3)
    units = {result.field(name).values.unit for name in result.field_names()}
    assert units == {"V/m", "T", "C/m^3", "m^-3", "V"}

    particles, moments = result.particles("driver"), result.table("beam_driver")
    assert particles.xi.to("um").mean() == pytest.approx(moments["xi_um"][-1])
    assert particles.energy.to("MeV").mean() == pytest.approx(moments["energy_MeV"][-1])


def test_what_is_missing_is_named_with_what_there_is(both):
    result = both[0]
    for call, words in [
        (lambda: result.table("beam_witness"), "beam_driver"),
        (lambda: result.field("n_i"), "n_e.*output.fields"),
        (lambda: result.particles("witness"), "it has driver"),
        (lambda: result.axis_ez("90 um"), "nearest is at 0.0001 m"),
        (lambda: result.axis_ez("90 kA"), "cannot convert"),
        (lambda: result.axis_ez("last"), "not a position"),
        (lambda: aqwake.Result(result.folder / "openpmd"), "output folder of a run"),
        (lambda: plot.evolution(result, "witness"), "it has driver"),
        (lambda: plot.phase_space(result, "driver", planes=("x-px",)), "pairs of"),
    ]:
        with pytest.raises(aqwake.InputError, match=words):
            call()


def test_a_unit_survives_slicing_but_not_arithmetic():
    length = Quantity([1.0, 2.0, 4.0], "um")
    assert length[1:].unit == pickle.loads(pickle.dumps(length)).unit == "um"
    assert length.to("nm").tolist() == [1000, 2000, 4000]
    assert Quantity(1e17, "cm^-3").to("m^-3") == pytest.approx(1e23)
    derived = [length**2, 1 / length, np.gradient(length), np.fft.fft(length), length.cumprod()]
    assert all(type(values) is np.ndarray for values in derived)
    assert np.concatenate([length, length]).sum() == 14
    with pytest.raises(ValueError, match="read-only"):
        length *= 2


def test_pictures_show_the_results(both, tmp_path):
    result = both[0]
    density, field, _ = plot.wake(result, s="100 um").axes
    assert np.array_equal(field.lines[0].get_ydata(), result.axis_ez("100 um")[1])
    assert density.images[0].get_array()[5, -1] == pytest.approx(2e17, rel=1e-3)

    moments = result.table("beam_driver")
    histogram = plot.phase_space(result, "driver", s=0).axes[0].collections[0].get_array()
    assert np.nansum(histogram) == pytest.approx(moments["charge_pC"][0])
    energy = plot.evolution(result.folder).axes[0].lines[0]
    assert np.array_equal(energy.get_ydata(), moments["energy_MeV"])
    assert Image.open(plot.movie(result, tmp_path / "wake.gif", "Ez")).n_frames == 3


def test_the_comparison_finds_the_ramp(run):
    ramp = {**OUTPUT, "plasma.density": [["60 um", "2e17 cm^-3"], ["120 um", "3e17 cm^-3"]]}
    ramp["propagation.end"] = "600 um"
    aqsa, qsa = (run(SMALL_DECK, {**ramp, "model.approximation": a}) for a in ("aqsa", "qsa"))
    top, bottom = plot.compare(aqsa.folder, qsa.folder).axes
    assert top.get_title() == "s = 0.1 mm"
    difference = aqsa.axis_ez(100)[1] - qsa.axis_ez(100)[1]
    assert bottom.lines[0].get_ydata() == pytest.approx(difference)


def test_a_run_in_3d_is_read_and_drawn_in_both_planes_and_across(run):
    case = {"model.geometry": "3d", "grid.dx": "2 um", "propagation.end": "20 um"}
    case |= {"plasma.particles_per_cell": 1, "beam.driver.sigma_y": "2.5 um"}
    case |= {"output.x_max": "30 um", "output.y_max": "20 um", "output.fields": ["E", "n_e"]}
    planes = aqwake.Result(run(SMALL_DECK, case).folder)
    whole = aqwake.Result(run(SMALL_DECK, case | {"output.volume": True}).folder)
    volume = whole.field("Ez")
    assert volume.values.shape == (31, 21, 121) and volume.y.to("um")[-1] == pytest.approx(20)
    across = planes.field("Ez_yz")
    assert across.axis == "y" and across.x == pytest.approx(volume.y)
    assert across.values == pytest.approx(volume.plane("y").values, abs=1e4)
    for result in (planes, whole):
        labels = [axes.get_ylabel() for axes in plot.wake(result).axes]
        assert labels[:2] == ["x (µm)", "y (µm)"]
    (image,) = plot.cross_section(whole, "-60 um", "Ez").axes[0].images
    assert np.asarray(image.get_array()) == pytest.approx(volume.values.to("GV/m")[:, :, 60].T)
    with pytest.raises(aqwake.InputError, match="output.volume"):
        plot.cross_section(planes, "-60 um")
    with pytest.raises(aqwake.InputError, match="outside the mesh"):
        plot.cross_section(whole, "60 um")
    slices = planes.table("slices_driver")
    line = plot.centroids(planes, "driver").axes[1].lines[-1]
    assert np.array_equal(line.get_ydata(), slices["y_um"][slices["charge_pC"] > 0])
    assert len(plot.evolution(planes).axes) == 6


WITNESS = {"charge": "1 pC", "gamma": 200, "sigma_x": "1 um", "sigma_y": "2 um", "x": "1 um"}
WITNESS |= {"sigma_xi": "2 um", "xi": "-80 um", "particles": 200, "test": True}


def panels(figure):
    return {axes.get_ylabel(): axes for axes in figure.axes}


def test_evolution_shows_both_planes_of_the_beams_that_evolve(run):
    changes = {f"beam.witness.{key}": value for key, value in WITNESS.items()}
    result = aqwake.Result(run(SMALL_DECK, changes | {"beam.driver.rigid": True}).folder)
    table, drawn = result.table("beam_witness"), panels(plot.evolution(result))
    for axis in "xy":
        for label, column in [
            (rf"$\sigma_{axis}$ (µm)", f"sigma_{axis}_um"),
            (f"emittance in {axis} (µm)", f"emittance_{axis}_um"),
            (f"centroid in {axis} (µm)", f"{axis}_um"),
        ]:
            (line,) = drawn[label].lines
            assert np.array_equal(line.get_ydata(), table[column])
    assert len(plot.evolution(result, "driver", "witness").axes[0].lines) == 2
    assert np.ptp(plot.centroids(result, "driver").axes[0].get_ylim()) > 0.1  # not round-off


def test_a_map_of_the_plasma_shows_the_beams_the_lasers_and_the_verdict(run, tmp_path):
    pulse = {"model": "envelope", "wavelength": "800 nm", "waist": "15 um", "length": "8 um"}
    pulse |= {"a0": 0.1, "xi": "-70 um"}
    changes = {f"laser.pulse.{key}": value for key, value in pulse.items()}
    changes |= {"output.fields": ["n_e", "envelope"], "output.at": ["0 um"], "grid.dx": "4 um"}
    result = aqwake.Result(run(SMALL_DECK, changes).folder)
    density = plot.wake(result).axes[0]
    (dots,), (contours,) = density.lines, density.collections
    assert dots.get_xdata().mean() == pytest.approx(-40, abs=1)
    assert contours.get_paths()[0].vertices[:, 0].mean() == pytest.approx(-70, abs=2)
    assert density.get_title() == "s = 0.2 mm (doubtful run)"
    assert Image.open(plot.movie(result, tmp_path / "wake.gif")).n_frames == 2


@pytest.fixture
def beam_line(run):
    """A run's folder, rewritten as if its beam had spin, radiated, met a lens and ended early."""
    folder = run(SMALL_DECK, OUTPUT).folder
    header, *rows = (folder / "beam_driver.csv").read_text().splitlines()
    lines = [f"{header},spin_x,spin_y,spin_z", *(f"{row},0.3,0,0.4" for row in rows[:6])]
    (folder / "beam_driver.csv").write_text("\n".join(lines) + "\n")
    (folder / "radiation_driver.csv").write_text("photon_keV,energy_J_per_keV\n1,4e-9\n10,1e-9\n")
    with open(folder / "input.toml", "a") as deck:
        deck.write('[element.lens]\ntype = "plasma_lens"\nstart = "20 um"\nlength = "0.05 mm"\n')
    return aqwake.Result(folder)


def test_spin_radiation_elements_and_a_beams_end_are_read_and_drawn(beam_line):
    photons, spectrum = beam_line.radiation("driver")
    assert photons.to("eV").tolist() == [1e3, 1e4] and spectrum.unit == "J/keV"
    assert plot.radiation(beam_line).axes[0].lines[0].get_ydata().tolist() == [4e-9, 1e-9]
    with pytest.raises(aqwake.InputError, match="that of driver.*radiation = true"):
        beam_line.radiation("witness")

    polarisation = panels(plot.evolution(beam_line))["polarisation"]
    assert polarisation.lines[0].get_ydata() == pytest.approx([0.5] * 6)
    (lens,) = polarisation.patches
    assert (lens.get_x(), lens.get_width()) == pytest.approx((0.02, 0.05))

    assert np.array_equal(beam_line.particles("driver").x, beam_line.particles("driver", 1e-4).x)
    assert plot.phase_space(beam_line, "driver").get_suptitle() == "driver at s = 0.1 mm"
