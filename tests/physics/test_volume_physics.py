"""Each kind of physics in three dimensions, against the cylindrical solver, symmetry and theory."""

import h5py
import numpy as np
import pytest
from aqwake_testing import DATA, ROOT, SMALL_DECK, relative_l2
from theory import assert_below, at
from volume import AUTOMATIC, IN_3D, LEAN, peak_error, probe

EXAMPLES = ROOT / "inputs" / "examples"
PROBES = {"output.probes": [["4 um", "3 um"]]}
SMALL = LEAN | PROBES | {"grid.dx": None, "propagation.end": "60 um", "beam.driver.rigid": True}
CHANNEL = "2e17 cm^-3 * (1 + s / 1 mm) * (1 + (r / (60 um + s / 4))^2 * exp(-(r / 50 um)^2))"
# Each changes the wake by far more than the limit of the comparison.
ROUND = {
    "ramp from vacuum": {
        "plasma.density": [["-1 um", "0 cm^-3"], ["100 um", "2e17 cm^-3"]],
        "propagation.ds": "5 um",
    },
    "column": {"plasma.radius": "20 um"},
    "hollow channel": {"plasma.inner_radius": "3 um"},
    "formula": {"plasma.density": None, "plasma.density_formula": CHANNEL},
    "mobile ions": {"plasma.ions": "mobile", "plasma.ion_mass": "0.01 u"},
    "magnetic field": {"plasma.external_bz": "80 T"},
    "positrons": {"beam.driver.species": "positron", "beam.driver.peak_current": "100 A"},
}


def in_both(run, deck, case):
    return run(deck, case), run(
        deck, case | IN_3D | AUTOMATIC | {k: case[k] for k in case if "output" in k}
    )


def field_errors(round_run, volume):
    expected, found = probe(round_run, 0), probe(volume, 0)
    return {
        name: relative_l2(found[name], expected[name]) for name in ("ez_GVm", "wx_GVm", "wy_GVm")
    }


@pytest.mark.parametrize("name", ROUND)
def test_a_round_wake_is_that_of_the_cylinder(run, name):
    cylinder, volume = in_both(run, SMALL_DECK, SMALL | ROUND[name])
    errors = field_errors(cylinder, volume)
    effect = max(field_errors(run(SMALL_DECK, SMALL), cylinder).values())
    print(f"it changes the wake by {effect:.3g}")
    assert_below(0.03, errors)
    assert max(errors.values()) < effect / 3


def test_a_warm_wake_is_that_of_the_cylinder(run):
    """In E_z, since few thermal jets make W noisy in both."""
    case = SMALL | {"plasma.temperature": "1 keV", "propagation.end": 0, "grid.length": "200 um"}
    cylinder, volume = in_both(run, SMALL_DECK, case | {"plasma.particles_per_cell": 16})
    error = field_errors(cylinder, volume)["ez_GVm"]
    effect = field_errors(cylinder, run(SMALL_DECK, case | {"plasma.temperature": 0}))["ez_GVm"]
    assert_below(effect / 2, {"E_z": error})


def test_a_rotating_beam_has_the_axial_field_of_the_cylinder(run):
    case = SMALL | {"beam.driver.rotation": "2e3 /m", "propagation.end": 0, "output.fields": ["B"]}
    on_axis = [
        mesh.values[np.abs(mesh.x).argmin()]
        for mesh in (result.mesh("B", "z") for result in in_both(run, SMALL_DECK, case))
    ]
    assert_below(0.03, {"B_z": relative_l2(*on_axis[::-1])})


def last_row(result, table, *columns):
    return np.array([result.table(table)[column][-1] for column in columns])


@pytest.mark.long
def test_a_pinching_driver_and_a_radiating_witness_move_as_in_the_cylinder(run):
    case = LEAN | {"grid.dx": None, "propagation.end": "1.5 mm", "propagation.ds": "100 um"}
    case |= {"beam.driver.particles": 40000, "beam.driver.radiation_reaction": True}
    columns = ("sigma_x_um", "sigma_y_um", "emittance_x_um", "emittance_y_um")
    cylinder, volume = in_both(run, SMALL_DECK, case)
    ratios = last_row(volume, "beam_driver", *columns) / last_row(cylinder, "beam_driver", *columns)
    loss = [np.ptp(result.table("beam_driver")["energy_MeV"]) for result in (volume, cylinder)]
    assert_below(0.01, dict(zip(columns, ratios - 1)) | {"loss": loss[0] / loss[1] - 1})
    steps = volume.table("steps")
    assert_below(0.02, {"budget": steps["imbalance_J"][-1] / steps["beam_work_J"][-1]})


@pytest.mark.long
def test_a_guided_laser_and_its_witness_are_those_of_the_cylinder(run):
    case = LEAN | PROBES | {"propagation.end": "0.6 mm", "grid.dxi": "0.6 um"}
    cylinder, volume = in_both(run, EXAMPLES / "laser_channel.toml", case)
    assert volume.warnings == []
    errors = field_errors(cylinder, volume)
    for table, column in (
        ("laser_pulse", "a0"),
        ("laser_pulse", "waist_um"),
        ("beam_witness", "energy_MeV"),
    ):
        change = [np.ptp(result.table(table)[column]) for result in (volume, cylinder)]
        errors[f"change of {column}"] = change[0] / change[1] - 1
    assert_below(0.03, errors)


@pytest.mark.parametrize(("dxi", "end", "rigid"), [(1, 2, False), (1, 0, True), (0.25, 0, False)])
@pytest.mark.long
def test_a_self_ionised_wake_is_that_of_the_cylinder_up_to_the_spike(run, dxi, end, rigid):
    """A column in vacuum, with a noisy beam, is also the hardest case for the iteration."""
    case = LEAN | {"grid.length": "190 um", "grid.dxi": f"{dxi} um", "beam.driver.rigid": rigid}
    case |= {"propagation.end": f"{end} mm", "propagation.ds": "500 um"}
    cylinder, volume = in_both(run, EXAMPLES / "self_ionisation.toml", case)
    xi, ez = cylinder.axis_ez()
    ahead = xi > xi[ez.argmin()] + 15
    assert_below(0.03, {"E_z": relative_l2(volume.axis_ez()[1][ahead], ez[ahead])})


@pytest.mark.long
def test_a_down_ramp_traps_the_charge_and_energy_of_the_cylinder(run):
    case = LEAN | {"propagation.end": "180 um", "grid.length": "145 um", "grid.dxi": "0.5 um"}
    case |= {"plasma.density": [["0 um", "2.5e17 cm^-3"], ["100 um", "1.75e17 cm^-3"]]}
    cylinder, volume = in_both(run, EXAMPLES / "down_ramp_injection.toml", case)
    columns = ("charge_pC", "energy_MeV")
    found, expected = (last_row(result, "beam_trapped", *columns) for result in (volume, cylinder))
    assert_below(0.1, dict(zip(columns, found / expected - 1)))
    assert "emittance" in volume.warnings[0] and volume.summary["trust"] == "doubtful"


FLAT_STAGE = """\
[model]
geometry = "3d"

[grid]
half_width = "100 um"
length = "104 um"
dxi = "1 um"

[propagation]
end = "1.2 mm"
ds = "200 um"

[plasma]
density = "1e17 cm^-3"
ions = "mobile"
ion_mass = "0.02 u"

[beam.driver]
charge = "0.5 nC"
gamma = 2e4
sigma_x = "5 um"
sigma_xi = "8 um"
xi = "-32 um"
rigid = true

[beam.witness]
charge = "0.1 nC"
gamma = 500
sigma_xi = "4 um"
xi = "-88 um"
sigma_x = "1.2 um"
sigma_y = "0.3 um"
emittance = "3 um"
emittance_y = "0.17 um"
particles = 20000
"""


@pytest.mark.long
def test_shifting_the_beams_or_swapping_x_and_y_keeps_the_emittances(run):
    columns = ("emittance_x_um", "emittance_y_um")
    plain = run(FLAT_STAGE, LEAN)
    expected = last_row(plain, "beam_witness", *columns)
    assert expected[1] > 1.03 * 0.17  # the ions do spoil it
    assert "mixing" not in [doubt["cause"] for doubt in plain.summary["doubts"]]
    shift = {f"beam.{beam}.y": "20 um" for beam in ("driver", "witness")}
    swap = {"sigma_x": "0.3 um", "sigma_y": "1.2 um", "emittance": "0.17 um", "emittance_y": "3 um"}
    swapped = run(FLAT_STAGE, LEAN | {f"beam.witness.{key}": value for key, value in swap.items()})
    found = {
        "shifted": last_row(run(FLAT_STAGE, LEAN | shift), "beam_witness", *columns),
        "swapped": last_row(swapped, "beam_witness", *columns[::-1]),
    }
    assert_below(0.01, {name: np.abs(both / expected - 1).max() for name, both in found.items()})


@pytest.mark.long
def test_a_flat_beam_whose_emittances_mix_is_doubted(run):
    case = {"beam.witness.particles": 500, "plasma.ion_mass": "0.005 u", "propagation.end": "4 mm"}
    result = run(FLAT_STAGE, LEAN | case)
    assert last_row(result, "beam_witness", "emittance_y_um") > 2 * 0.17
    assert "mixing" in [doubt["cause"] for doubt in result.summary["doubts"]]


def test_a_density_that_rises_in_y_gives_the_wake_of_one_that_rises_in_x(run):
    def skewed(axis, point):
        formula = f"2e17 cm^-3 * (1 + 0.3 * tanh({axis} / 20 um) * s / 60 um)"
        case = {"plasma.density": None, "plasma.density_formula": formula, "output.probes": [point]}
        return probe(run(SMALL_DECK, SMALL | IN_3D | AUTOMATIC | case), 0)

    in_x, in_y = skewed("x", ["0 um", "5 um"]), skewed("y", ["5 um", "0 um"])
    assert np.abs(in_x["wx_GVm"]).max() > 0.05 * np.abs(in_x["wy_GVm"]).max()
    assert_below(1e-3, {"across": peak_error(in_y["wy_GVm"], in_x["wx_GVm"])})


PULSE = """\
[model]
geometry = "3d"

[propagation]
end = "100 um"

[plasma]
density = 0

[laser.pulse]
wavelength = "0.8 um"
waist = "5 um"
length = "1.6 um"
a0 = 0.05
xi = "-5.6 um"
"""
RAYLEIGH = np.pi * 5**2 / 0.8  # µm


@pytest.mark.parametrize(
    ("model", "polarisation"), [("resolved", "x"), ("resolved", "y"), ("envelope", "x")]
)
def test_a_gaussian_pulse_diffracts_as_theory_says(run, model, polarisation):
    case = LEAN | {"laser.pulse.model": model, "laser.pulse.polarisation": polarisation}
    case |= {"laser.pulse.y": "2 um", "laser.pulse.angle_y": "-10 mrad", "propagation.ds": "10 um"}
    case |= {"grid.length": "11.2 um", "grid.half_width": "24 um", "grid.dx": "0.5 um"}
    pulse = run(PULSE, case | {"grid.dxi": "0.025 um" if model == "resolved" else "0.1 um"}).table(
        "laser_pulse"
    )
    widening = np.hypot(1, pulse["s_um"] / RAYLEIGH)
    errors = {
        "waist": np.abs(pulse["waist_um"] / (5 * widening) - 1).max(),
        "a0": np.abs(pulse["a0"] * widening / 0.05 - 1).max(),
        "energy": np.abs(pulse["energy_ratio"] - 1).max(),
        "y, in waists": np.abs(pulse["y_um"] - 2 + 0.01 * pulse["s_um"]).max() / 5,
    }
    assert_below(0.02, errors)


@pytest.mark.long
def test_a_resolved_pulse_drives_the_wake_of_its_envelope(run):
    case = LEAN | {"plasma.density": "5e18 cm^-3", "laser.pulse.a0": 0.5, "grid.length": "20 um"}
    case |= {"propagation.end": "20 um", "propagation.ds": "5 um", "grid.half_width": "20 um"}
    case |= {"laser.pulse.polarisation": "circular", "grid.dx": "0.5 um"}
    envelope = run(PULSE, case | {"laser.pulse.model": "envelope"})
    xi, ez = run(PULSE, case | {"laser.pulse.model": "resolved", "grid.dxi": "0.025 um"}).axis_ez()
    assert_below(0.03, {"E_z": relative_l2(ez, at(xi, *envelope.axis_ez()))})


def test_a_tilted_front_lies_where_the_deck_says(run):
    case = {"laser.pulse.model": "envelope", "laser.pulse.front_tilt": 0.2, "propagation.end": 0}
    mesh = run(PULSE, case | {"laser.pulse.xi": "-8 um"}).mesh("envelope")
    lit = np.abs(mesh.x) < 6e-6
    centres = (mesh.values[lit] ** 2 @ mesh.xi) / (mesh.values[lit] ** 2).sum(axis=1)
    assert np.polyfit(mesh.x[lit], centres, 1)[0] == pytest.approx(0.2, rel=1e-3)


def test_a_lasy_file_in_modes_gives_the_pulse_of_the_cylinder(run):
    deck = f'[plasma]\ndensity = "5e17 cm^-3"\n[laser.pulse]\nfile = "{DATA / "laser_lasy.h5"}"\n'
    case = LEAN | {"grid.dxi": "0.4 um", "grid.length": "60 um"}
    cylinder, volume = run(deck, case), run(deck, case | IN_3D)
    ratios = last_row(volume, "laser_pulse", "a0", "waist_um") / last_row(
        cylinder, "laser_pulse", "a0", "waist_um"
    )
    assert_below(
        0.01,
        {
            "a0": ratios[0] - 1,
            "waist": ratios[1] - 1,
            "E_z": relative_l2(volume.axis_ez()[1], cylinder.axis_ez()[1]),
        },
    )


def test_a_lasy_file_in_x_y_and_t_keeps_a_mode_that_is_dark_in_y_0(run, tmp_path):
    """The first Hermite–Gaussian mode in y, off the axis. It widens as the lowest does."""
    t, y, x = np.meshgrid(
        *(np.linspace(-1, 1, n) * end for n, end in ((41, 2e-14), (81, 24e-6), (61, 18e-6))),
        indexing="ij",
    )
    field = 1e11 * y / 5e-6 * np.exp(-((x - 2e-6) ** 2 + y**2) / 25e-12 - (t / 6e-15) ** 2)
    with h5py.File(DATA / "laser_lasy.h5") as source, h5py.File(tmp_path / "mode.h5", "w") as file:
        file.attrs.update(source.attrs)
        (old,) = source["data/0/meshes"].values()
        new = file.create_dataset(old.name, data=field.astype(complex))
        file["data/0"].attrs.update(source["data/0"].attrs)
        new.attrs.update(old.attrs)
        new.attrs["geometry"] = np.bytes_("cartesian")
        new.attrs["axisLabels"] = np.array([b"t", b"y", b"x"])
        new.attrs["gridSpacing"] = [1e-15, 0.6e-6, 0.6e-6]
        new.attrs["gridGlobalOffset"] = [-2e-14, -24e-6, -18e-6]
        new.attrs["position"] = [0.0, 0.0, 0.0]
    deck = PULSE[: PULSE.index("wavelength")] + 'file = "mode.h5"\n'
    result = run(deck, {"propagation.ds": "10 um", "output.overview": False})
    pulse = result.table("laser_pulse")
    expected = np.sqrt(2) * 5 * np.hypot(1, pulse["s_um"] / RAYLEIGH)
    assert_below(
        0.02, {"waist": np.abs(pulse["waist_um"] / expected - 1).max(), "x": pulse["x_um"][-1] - 2}
    )
    across = result.mesh("envelope_yz")
    lobes = across.values.max(axis=1)
    assert lobes[np.abs(across.x).argmin()] < 0.01 * lobes.max()
