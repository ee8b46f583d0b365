"""Three dimensions against HiPACE++, exact theory and FBPIC, on the automatic grid."""

import numpy as np
import pytest
from aqwake_testing import DATA, ROOT, read_csv, relative_l2
from bubble import spike
from scipy.interpolate import CubicSpline
from theory import assert_below, at
from volume import AUTOMATIC, FLAT_DRIVER, IN_3D, LEAN, OFFSET_WITNESS, peak_error, probe

RAMP = ROOT / "inputs" / "paper" / "density_ramp.toml"
ON_RAMP = IN_3D | AUTOMATIC | {"grid.half_width": "80 um", "grid.dxi": "0.5 um"}
ELLIPTICAL = ON_RAMP | {
    "beam.driver.peak_current": "1 A",
    "beam.driver.sigma_x": "6 um",
    "beam.driver.sigma_y": "3 um",
    "beam.driver.x": "4 um",
    "beam.driver.y": "-2 um",
    "output.probes": [["8 um", "1 um"]],
}


def at_places(*places):
    return {"output.at": [f"{s} um" for s in places], "propagation.end": f"{places[-1]} um"}


def test_the_bubble_of_a_flat_driver_is_that_of_hipace(run, plot):
    hipace = read_csv(DATA / "hipace_flat_driver.csv")
    result = run(FLAT_DRIVER, LEAN)
    assert result.warnings == []
    xi = hipace["xi_um"]
    assert_below(0.005, {"E_z": peak_error(at(xi, *result.axis_ez()), hipace["Ez_GVm"])})
    lines = {axis: probe(result, index) for index, axis in enumerate("xy")}
    errors = {
        f"W_{axis}": peak_error(at(xi, line["xi_um"], line[f"w{axis}_GVm"]), hipace[f"W{axis}_GVm"])
        for axis, line in lines.items()
    }
    curves = ("HiPACE++", xi, hipace["Ez_GVm"]), ("aqwake", xi, at(xi, *result.axis_ez()))
    plot("flat_driver", "", ("ξ (µm)", "$E_z$ (GV/m)"), *curves)
    for axis, line in lines.items():
        found = at(xi, line["xi_um"], line[f"w{axis}_GVm"])
        curves = ("HiPACE++", xi, hipace[f"W{axis}_GVm"]), ("aqwake", xi, found)
        plot("flat_driver", "", ("ξ (µm)", f"$W_{axis}$ (GV/m)"), *curves)
    assert_below(0.015, errors)


def test_an_offset_witness_hoses_as_in_hipace(run, plot):
    """In its approximation, with 14 to 16 steps a betatron period."""
    hipace = read_csv(DATA / "hipace_offset_witness.csv")
    case = {"model.approximation": "qsa", "propagation.ds": "475 um", "output.particles": True}
    result = run(OFFSET_WITNESS, LEAN | case)
    assert result.warnings == []
    beam = result.table("beam_witness")

    def expected(column):
        return CubicSpline(hipace["s_um"], hipace[column])(beam["s_um"])

    for ours, theirs, label in [
        ("x_um", "x_mean_um", "centroid (µm)"),
        ("emittance_x_um", "emit_nx_um", "emittance in x (µm)"),
    ]:
        s = beam["s_um"] / 1e3
        curves = ("HiPACE++", s, expected(theirs)), ("aqwake", s, beam[ours])
        plot("hosing", "", ("s (mm)", label), *curves)

    gain = np.ptp(beam["energy_MeV"]) / np.ptp(hipace["energy_MeV"])
    assert_below(0.01, {"gain": gain - 1})
    particles = result.particles("witness")
    head, _, tail = np.array_split(1e6 * particles["x"][np.argsort(-particles["xi"])], 3)
    centroids = {
        "all": np.abs(beam["x_um"] - expected("x_mean_um")).max(),
        "head": head.mean() - hipace["x_head_um"][-1],
        "tail": tail.mean() - hipace["x_tail_um"][-1],
    }
    assert_below(0.1, centroids)
    ratios = {k: beam[f"emittance_{k}_um"] / expected(f"emit_n{k}_um") for k in "xy"}
    assert_below(0.03, {f"emittance in {k}": np.abs(r - 1).max() for k, r in ratios.items()})


def test_an_elliptical_offset_driver_on_the_ramp_follows_exact_theory(run, plot):
    exact = read_csv(DATA / "exact_elliptical_ramp.csv")
    places = (20, 100, 140, 170, 200, 260)
    result = run(RAMP, ELLIPTICAL | at_places(*places))
    errors = {}
    for s in places:
        line = probe(result, 0, s)
        errors[f"E_z at {s}"] = relative_l2(line["ez_GVm"], exact[f"Ez_s{s}"])
        errors[f"W_x at {s}"] = relative_l2(line["wx_GVm"], exact[f"Wx_s{s}"])
    line = probe(result, 0, 170)
    for ours, theirs, label in [("ez_GVm", "Ez_s170", "$E_z$"), ("wx_GVm", "Wx_s170", "$W_x$")]:
        xi = line["xi_um"]
        curves = ("exact theory", xi, 1e3 * exact[theirs]), ("aqwake", xi, 1e3 * line[ours])
        plot("elliptical_ramp", "s = 170 µm", ("ξ (µm)", f"{label} (MV/m)"), *curves)
    assert_below(0.01, errors)


@pytest.mark.long
def test_the_bubble_on_the_ramp_is_fbpics_up_to_the_spike(run):
    fbpic = read_csv(DATA / "fbpic_up_ramp_ez.csv")
    places = (100, 135, 170)
    result = run(RAMP, ON_RAMP | at_places(*places) | {"grid.length": "125 um"})
    errors = {}
    for s in places:
        xi, ez = fbpic["xi_um"], fbpic[f"s{s}"]
        ahead = xi > spike(xi, ez) + 5
        errors[f"s = {s}"] = relative_l2(at(xi, *result.axis_ez(s))[ahead], ez[ahead])
    assert_below(0.01, errors)


@pytest.mark.parametrize("key", ["dx", "dy", "dxi"])
@pytest.mark.long
def test_the_error_is_at_least_of_second_order_in_each_cell_size(run, key):
    even = {"grid.half_width": "96 um", "grid.stretch": False, "grid.length": "100 um"}
    even |= {f"grid.{name}": "2 um" for name in ("dx", "dy", "dxi")} | {"propagation.end": 0}
    sweep = ELLIPTICAL | even | {"output.at": [], "output.probes": [["8 um", "2 um"]]}
    lines = [probe(run(RAMP, sweep | {f"grid.{key}": f"{cell} um"}), 0) for cell in (1, 0.5, 0.25)]
    coarse, middle, fine = (
        np.ravel([at(lines[0]["xi_um"], line["xi_um"], line[name]) for name in list(line)[3:]])
        for line in lines
    )
    order = np.log2(relative_l2(coarse, middle) / relative_l2(middle, fine))
    print(f"order {order:.2f}")
    assert order > 1.8
