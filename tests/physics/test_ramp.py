"""The paper's density ramp against exact linear theory and FBPIC, and with odd steps."""

import numpy as np
import pytest
from aqwake_testing import DATA, ROOT, read_csv, relative_l2
from bubble import bubble_end, density_behind_spike, spike, tail_wave
from theory import LinearWake, assert_below, at

RAMP = ROOT / "inputs" / "paper" / "density_ramp.toml"
AXIS_ONLY = {"output.fields": [], "output.overview": False}
COARSE = AXIS_ONLY | {
    "grid.half_width": "80 um",
    "grid.dx": "0.25 um",
    "grid.dxi": "0.25 um",
    "plasma.particles_per_cell": 4,
}
QSA = {"model.approximation": "qsa"}
ON_THE_RAMP = (100, 135, 170, 200)


def test_a_weak_wake_is_that_of_exact_linear_theory(run):
    exact = read_csv(DATA / "exact_linear_ramp_ez.csv")
    places = [int(name[1:]) for name in exact if name.startswith("s")]
    weak = COARSE | {"beam.driver.peak_current": "1 A", "output.at": [f"{s} um" for s in places]}
    weak["grid.dx"] = "0.1 um"

    def errors(result):
        return {
            f"s = {s}": relative_l2(at(exact["xi_um"], *result.axis_ez(s)), exact[f"s{s}"])
            for s in places
        }

    assert_below(0.012, errors(run(RAMP, weak)))
    qsa = errors(run(RAMP, weak | QSA | {"propagation.ds": "320 um"}))
    assert_below(0.01, {f"QSA - 0.06 at {s}": qsa[f"s = {s}"] - 0.06 for s in (100, 140, 170, 200)})


@pytest.fixture(scope="module")
def bubbles(run_for_module):
    """AQSA and QSA on the paper's own grid. QSA has no history, so its steps can be long."""
    case = {"output.fields": ["n_e"], "output.x_max": "75 um", "output.overview": False}
    case["output.at"] = [f"{s} um" for s in ON_THE_RAMP]
    qsa = QSA | {"propagation.start": "100 um", "propagation.ds": "220 um"}
    return run_for_module(RAMP, case), run_for_module(RAMP, case | qsa)


@pytest.mark.parametrize("s", ON_THE_RAMP)
def test_the_bubble_is_longer_than_in_qsa_as_in_fbpic(bubbles, s):
    fbpic = read_csv(DATA / "fbpic_up_ramp_ez.csv")
    curves = [(fbpic["xi_um"], fbpic[f"s{s}"]), *(result.axis_ez(s) for result in bubbles)]
    for measure in (spike, bubble_end):
        full, aqsa, qsa = (measure(*curve) for curve in curves)
        assert full < qsa and aqsa < qsa
    miss = (aqsa - full) / (qsa - full)
    assert_below(0.5, {f"{qsa - aqsa:.2f} µm longer, FBPIC {qsa - full:.2f}; share missed": miss})


@pytest.mark.parametrize("s", ON_THE_RAMP)
def test_aqsa_halves_the_error_against_fbpic(bubbles, s):
    fbpic = read_csv(DATA / "fbpic_up_ramp_ez.csv")
    xi, ez = fbpic["xi_um"], fbpic[f"s{s}"]
    ahead = xi >= spike(xi, ez) + 4
    aqsa, qsa = (relative_l2(at(xi[ahead], *result.axis_ez(s)), ez[ahead]) for result in bubbles)
    assert_below(0.5, {f"AQSA {aqsa:.4f} / QSA {qsa:.4f}": aqsa / qsa})


@pytest.mark.parametrize("s", ON_THE_RAMP)
def test_only_aqsa_has_a_dense_stretch_behind_the_bubble(bubbles, s):
    aqsa, qsa = (density_behind_spike(result, s) for result in bubbles)
    assert qsa < 1 < aqsa


def test_only_aqsa_bends_the_tail_wave_after_the_ramp(bubbles):
    (front, bow), (qsa_front, qsa_bow) = (tail_wave(result, 320) for result in bubbles)
    assert front < qsa_front - 4
    assert abs(qsa_bow) < 0.5 < bow


def differences(result, reference, s=None):
    """Relative L2 differences up to 4 µm before the spike, and from there on."""
    (xi, expected), (_, ez) = reference.axis_ez(s), result.axis_ez(s)
    ahead = xi >= spike(xi, expected) + 4
    return relative_l2(ez[ahead], expected[ahead]), relative_l2(ez[~ahead], expected[~ahead])


@pytest.mark.parametrize("ds", [2, 10, 100, 1000])
def test_any_step_settles_on_qsa_after_the_ramp(run, ds):
    """The wall is far, since it sends what the spike radiates on the ramp back to the axis."""
    end = f"{max(600, 20 * ds)} um"
    case = COARSE | {"propagation.end": end, "propagation.ds": f"{ds} um", "output.at": []}
    case["grid.half_width"] = "250 um"
    qsa = run(RAMP, case | QSA | {"propagation.start": end})
    ahead, behind = differences(run(RAMP, case), qsa)
    assert_below(0.005, {"ahead of the spike": ahead})
    assert_below(0.15, {"behind it": behind})


def test_an_output_just_after_a_step_changes_nothing_later(run):
    later = (140, 170, 200)
    places = [f"{s} um" for s in later]
    case = COARSE | {"propagation.end": "200 um"}
    plain = run(RAMP, case | {"output.at": places})
    extra = run(RAMP, case | {"output.at": ["130.001 um", *places]})
    assert len(extra.table("steps")["s_um"]) == len(plain.table("steps")["s_um"]) + 1
    assert_below(1e-4, {f"s = {s}": differences(extra, plain, s)[0] for s in later})


@pytest.mark.parametrize("planar", [False, True], ids=["cylindrical", "planar"])
@pytest.mark.parametrize("approximation", ["aqsa", "qsa"])
@pytest.mark.parametrize("edge", [0, 2000])
def test_the_wake_vanishes_in_a_gap_and_returns_after_it(run, planar, approximation, edge):
    """In AQSA the edge radiates, and that light needs centimetres to fall out of the window."""
    wake = LinearWake(planar)
    points = [(2000, 1), (2000 + edge, 0), (30000 - edge, 0), (30000, 1)]
    result = run(
        wake.deck(),
        {
            "model.approximation": approximation,
            "plasma.density": [[f"{s} um", f"{n * wake.density_cm3} cm^-3"] for s, n in points],
            "propagation.end": "36 mm",
            "propagation.ds": "1 mm",
            "output.at": ["26 mm"],
            "output.fields": [],
        },
    )
    xi, after = result.axis_ez()
    expected = wake.ez(xi)
    in_gap = np.linalg.norm(result.axis_ez(26000)[1]) / np.linalg.norm(expected)
    assert_below(0.01, {"in the gap": in_gap, "after it": relative_l2(after, expected)})
