"""The light-front scheme: its order, its cells, the spike, and its outputs on planes of z."""

import numpy as np
import pytest
import test_long_window as long_window
from aqwake_testing import DATA, ROOT, assert_same_tables, read_csv, relative_l2
from bubble import spike
from maxwell import Driver, ramp_ez
from theory import LinearWake, assert_below, at

RAMP = ROOT / "inputs" / "paper" / "density_ramp.toml"
CASES = ROOT / "tests" / "trust" / "cases"
LEAN = {"output.fields": [], "output.overview": False, "output.particles": False}
COARSE = LEAN | {
    "grid.half_width": "80 um",
    "grid.dx": "0.25 um",
    "grid.dxi": "0.25 um",
    "plasma.particles_per_cell": 4,
}
WEAK = COARSE | {"beam.driver.peak_current": "1 A"}


def test_a_weak_wake_on_the_ramp_is_within_three_thousandths_of_exact_theory(run, plot):
    exact = read_csv(DATA / "exact_linear_ramp_ez.csv")
    places = [int(name[1:]) for name in exact if name.startswith("s")]
    result = run(RAMP, WEAK | {"propagation.ds": "5 um", "output.at": [f"{s} um" for s in places]})
    errors = {
        s: relative_l2(at(exact["xi_um"], *result.axis_ez(s)), exact[f"s{s}"]) for s in places
    }
    for s in (100, 200):
        xi, ez = result.axis_ez(s)
        theory = ("exact theory", exact["xi_um"], 1e3 * exact[f"s{s}"])
        labels = ("ξ (µm)", "$E_z$ (MV/m)")
        plot("weak_ramp", f"s = {s} µm", labels, theory, ("aqwake", xi, 1e3 * ez))
    assert_below(0.003, {f"s = {s}": error for s, error in errors.items()})


def long_ramp(run, ds, places, dxi=0.5):
    case = {"grid.length": "600 um", "grid.dx": "0.5 um", "grid.dxi": f"{dxi} um"}
    case |= {"propagation.ds": f"{ds} um", "output.at": [f"{s} um" for s in places]}
    return run(RAMP, WEAK | case | {"propagation.end": "210 um"})


@pytest.mark.long
def test_a_window_of_600_um_on_the_ramp_follows_exact_theory(run):
    plasma = LinearWake(density_cm3=2.5e17)
    kp = plasma.kp
    places = (100, 140, 170, 200)
    result = long_ramp(run, 2.5, places, dxi=0.125)
    errors = {}
    for s in places:
        xi, ez = result.axis_ez(s)
        exact = ramp_ez(
            -xi * kp, (0.7, 170 * kp), (s - 50) * kp, Driver(3 * kp, 10 * kp, 40 * kp, 1)
        )
        errors[f"s = {s}"] = relative_l2(ez / plasma.unit_ez, exact)
    assert_below(0.015, errors)


def test_the_error_falls_at_second_order_in_the_step(run):
    fields = [long_ramp(run, ds, [170]).axis_ez(170)[1] for ds in (10, 5, 2.5)]
    order = np.log2(relative_l2(fields[0], fields[1]) / relative_l2(fields[1], fields[2]))
    assert_below(0.3, {f"order {order:.2f}, less two": abs(order - 2)})


def test_the_bubble_on_the_ramp_is_fbpics_on_both_sides_of_the_spike(run, plot):
    """Behind the spike the flow is chaotic, so that is judged by the mean over the places."""
    fbpic = read_csv(DATA / "fbpic_up_ramp_ez.csv")
    result = run(RAMP, COARSE | {"propagation.ds": "5 um"})
    ahead, behind = {}, []
    for s in (20, 100, 135, 170, 200, 260, 320):
        xi, ez = fbpic["xi_um"], fbpic[f"s{s}"]
        found, past = at(xi, *result.axis_ez(s)), spike(xi, ez) - xi
        ahead[f"s = {s}"] = relative_l2(found[past < -5], ez[past < -5])
        behind.append(relative_l2(found[past > 5], ez[past > 5]))
        if s in (100, 200):
            # The spike's depth depends on the cells in both codes, and would flatten the rest.
            theirs, ours = (np.where(e > -120, e, np.nan) for e in (ez, found))
            curves = ("FBPIC", xi, theirs), ("aqwake", xi, ours)
            plot("bubble_ramp", f"s = {s} µm", ("ξ (µm)", "$E_z$ (GV/m)"), *curves)
    assert_below(0.005, ahead)
    assert_below(0.08, {"behind": np.mean(behind)})


@pytest.mark.parametrize("approximation", ["aqsa", "qsa"])
@pytest.mark.parametrize("dxi", [0.1, 0.05])
def test_cells_of_a_tenth_keep_the_phase_of_a_long_wake(run, plot, approximation, dxi):
    case = {"model.approximation": approximation, "grid.dxi": f"{dxi} /kp"}
    case |= {"propagation.end": "20 /kp", "propagation.ds": "2 /kp"}
    zeta, ez, _ = long_window.ez_at_the_end(run, case)
    exact = long_window.exact_ez(zeta, 1, 1, 0.5)
    if (approximation, dxi) == ("aqsa", 0.05):
        curves = ("exact theory", zeta, exact), ("aqwake", zeta, ez)
        plot("long_wake", "", ("$k_p ζ$", r"$eE_z/mcω_p$"), *curves)
    assert_below(0.05, {"at 100": long_window.error_in_the_last_period(zeta, ez, exact, 100)})


@pytest.mark.parametrize(
    "change",
    [{}, {"model.approximation": "qsa"}, {"grid.dxi": "0.125 um"}, {"grid.dx": "0.25 um"}],
    ids=["default", "qsa", "finer layers", "finer cells"],
)
@pytest.mark.long
def test_a_matched_witness_keeps_its_emittance_in_the_second_bubble(run, change):
    result = run(CASES / "second_bucket_emittance.toml", LEAN | change)
    emittance = result.table("beam_witness")["emittance_x_um"]
    assert_below(0.03, {"growth": abs(emittance[-1] / 2 - 1)})
    assert result.summary["trust"] == "ok"


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        pytest.param(
            "energy_lost_beam",
            0.05,
            marks=pytest.mark.xfail(reason="it is 7%", raises=AssertionError),
        ),
        ("energy_lost_beam", 0.1),
        ("energy_lost_laser", 0.05),
        ("energy_made_gas", 0.25),
    ],
)
def test_the_energy_budget_closes_behind_the_spike(run, name, limit):
    """The gas mostly closes to 5%, but for a few samples of its driver only to 20%."""
    steps = run(CASES / f"{name}.toml", LEAN).table("steps")
    given = steps["envelope_J"][0] - steps["envelope_J"][-1] - steps["beam_work_J"][-1]
    assert_below(limit, {name: abs(steps["imbalance_J"][-1]) / given})


DRIFT = """
[grid]
half_width = "400 um"
length = "400 um"
dx = "10 um"
dxi = "5 um"

[propagation]
end = "500 um"

[plasma]
density = 0
reference_density = "1e16 cm^-3"

[beam.probe]
test = true
charge = "1 pC"
gamma = 3
energy_spread = "5 %"
sigma_x = "5 um"
sigma_xi = "30 um"
emittance = "1 um"
xi = "-200 um"
particles = 512

[output]
fields = []
overview = false
"""


@pytest.mark.parametrize("seed", range(4))
def test_drifting_particles_are_reported_on_planes_of_z(run, seed):
    """For any steps and outputs, though each tilted step spans 200 µm of z."""
    random = np.random.default_rng(seed)
    places = np.sort(random.uniform(0, 500, 6)).round(2)
    steps = [
        ["0 um", f"{random.uniform(5, 30):.1f} um"],
        ["250 um", f"{10 ** random.uniform(1, 3):.0f} um"],
    ]
    result = run(DRIFT, {"propagation.ds": steps, "output.at": [0, *(f"{s} um" for s in places)]})
    first, table = result.particles("probe", 0), result.table("beam_probe")
    slope = first["ux"] / first["uz"]
    slip = np.sqrt(1 + first["ux"] ** 2 + first["uy"] ** 2 + first["uz"] ** 2) / first["uz"] - 1
    for s in places:
        there = result.particles("probe", s)
        np.testing.assert_array_equal(there["id"], first["id"])
        np.testing.assert_allclose(there["x"], first["x"] + slope * s * 1e-6, rtol=0, atol=1e-14)
    for s, xi, sigma in zip(table["s_um"], table["xi_um"], table["sigma_x_um"], strict=True):
        assert xi == pytest.approx(table["xi_um"][0] - s * slip.mean(), abs=1e-7)
        assert sigma == pytest.approx(np.std(first["x"] * 1e6 + slope * s), rel=1e-9)


def test_a_run_resumes_with_planes_that_the_window_has_not_passed(run):
    case = {"grid.dx": "1 um", "grid.dxi": "1 um", "grid.half_width": "80 um", "output.every": 1}
    case |= {"beam.driver.rigid": False, "beam.driver.particles": 2000, "output.particles": True}
    case |= {"propagation.end": "120 um", "output.at": []}
    plain = run(RAMP, case)
    stopped = run(RAMP, case, "--stop-after", "5", output="broken", status=4, ranks=2)
    assert len(stopped.table("steps")["s_um"]) == 5
    resumed = run(RAMP, case, "--resume", output="broken", ranks=3)
    assert_same_tables(plain, resumed)
    for s in (60, 120):
        np.testing.assert_array_equal(
            plain.mesh("E", "z", s).values, resumed.mesh("E", "z", s).values
        )
        np.testing.assert_array_equal(
            plain.particles("driver", s)["x"], resumed.particles("driver", s)["x"]
        )


def test_a_lag_keeps_the_conservative_scheme_and_is_refused_by_the_light_front(run):
    case = WEAK | {"propagation.end": "20 um", "output.at": [], "model.lag": "15 um"}
    assert 'scheme = "conservative"' in (run(RAMP, case).folder / "input.toml").read_text()
    refused = run(RAMP, case | {"model.scheme": "light_front"}, status=2)
    assert "model.lag" in refused.stderr and "conservative" in refused.stderr
