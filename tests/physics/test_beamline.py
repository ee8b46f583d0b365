"""Elements against their transfer matrices, drifts, and beams that end."""

import numpy as np
import pytest
from aqwake_testing import DATA, ROOT, SMALL_DECK, assert_same_tables, read_csv, relative_l2
from scipy import constants
from scipy.integrate import solve_ivp
from scipy.linalg import block_diag, expm
from ways_of_running import WAYS, run_otherwise

GAMMA = 400.0
RIGIDITY = np.sqrt(GAMMA**2 - 1) * constants.m_e * constants.c / constants.e  # T m
START, LENGTH, END = 0.013, 0.05, 0.1

PROBE = f"""
[propagation]
end = "{END} m"

[plasma]
density = 0

[beam.probe]
charge = "1 pC"
gamma = {GAMMA}
sigma_x = "20 um"
sigma_xi = "5 um"
emittance = "3 um"
xi = "-40 um"
particles = 256
test = true

[element.one]
start = "{START} m"
length = "{LENGTH} m"

[output]
at = ["0 m"]
fields = []
overview = false
"""
COARSE_VOLUME = {"model.geometry": "3d", "grid.dxi": "4 um", "grid.length": "80 um"}


def drift(length):
    return block_diag(*[[[1, length], [0, 1]]] * 2)


def lens(kx, ky):
    return block_diag(*(expm(np.array([[0, 1], [-k, 0]]) * LENGTH) for k in (kx, ky)))


def turn(angle):
    return np.kron([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]], np.eye(2))


def solenoid(tesla):
    """An electron's Larmor frame turns from x towards y."""
    k = tesla / (2 * RIGIDITY)
    return turn(k * LENGTH) @ lens(k**2, k**2)


K = 300 / RIGIDITY
ELEMENTS = {
    "plasma lens": ({"type": "plasma_lens", "gradient": "300 T/m"}, lens(K, K)),
    "quadrupole": ({"type": "quadrupole", "gradient": "300 T/m"}, lens(K, -K)),
    "skew quadrupole": (
        {"type": "quadrupole", "gradient": "-300 T/m", "roll": "30 deg"},
        turn(np.pi / 6) @ lens(-K, K) @ turn(-np.pi / 6),
    ),
    "solenoid": ({"type": "solenoid", "field": "25 T"}, solenoid(25)),
    "magnetic formula": (
        {"type": "field", "bx": "300 T/m * y", "by": "-0.3 T * x / 1 mm"},
        lens(K, K),
    ),
    "electric formula": (
        {"type": "field", "ex": "300 * 299.792458 MV/m * x / 1 m"},
        lens(K, 0),
    ),
}


def element(keys):
    return {f"element.one.{key}": value for key, value in keys.items()}


def rays(result, s_um=None):
    p = result.particles("probe", s_um)
    return np.array([p["x"], p["ux"] / p["uz"], p["y"], p["uy"] / p["uz"]])


def assert_matrix(result, inner):
    """Each row, on the beam's own rays, to 0.1% of its rms."""
    expected = drift(END - START - LENGTH) @ inner @ drift(START) @ rays(result, 0)
    errors = [relative_l2(found, row) for found, row in zip(rays(result), expected)]
    print(f"error of the transfer matrix: {max(errors):.1e}")
    assert max(errors) < 1e-3


@pytest.mark.parametrize("name", ELEMENTS)
def test_an_element_has_its_transfer_matrix(run, name):
    keys, matrix = ELEMENTS[name]
    result = run(PROBE, element(keys))
    assert_matrix(result, matrix)
    assert result.warnings == [] and result.summary["trust"] == "ok"


@pytest.mark.parametrize(
    "case",
    [
        {"model.geometry": "planar"},
        COARSE_VOLUME,
        {"model.scheme": "conservative"},
        {"model.scheme": "paper"},
        {"model.approximation": "qsa"},
        {"propagation.ds": "1 m"},
        {"propagation.ds": "6.5 mm", "propagation.coast": False, "grid.half_width": "2 mm"},
    ],
    ids=lambda case: str(next(iter(case.values()))),
)
def test_the_matrix_holds_in_any_geometry_scheme_and_step(run, case):
    keys, matrix = ELEMENTS["solenoid"]
    assert_matrix(run(PROBE, element(keys) | case), matrix)


def test_fields_of_elements_add(run):
    other = {"type": "quadrupole", "gradient": "100 T/m", "start": START, "length": LENGTH}
    case = element(ELEMENTS["plasma lens"][0]) | {f"element.two.{k}": v for k, v in other.items()}
    assert_matrix(run(PROBE, case), lens(4 * K / 3, 2 * K / 3))


def test_a_dipole_bends_on_a_circle_and_disperses(run):
    tesla = 0.4
    case = element({"type": "dipole", "field": tesla}) | {"beam.probe.energy_spread": 0.05}
    result = run(PROBE, case | {"grid.length": "150 um"})
    before, after = result.particles("probe", 0), result.particles("probe")
    in_plane = np.hypot(before["ux"], before["uz"])
    radius = in_plane * constants.m_e * constants.c / (constants.e * tesla)
    entry = np.arctan2(before["ux"], before["uz"])
    leaving = np.arcsin(np.sin(entry) + LENGTH / radius)
    rest = END - START - LENGTH
    x = before["x"] + START * np.tan(entry) + rest * np.tan(leaving)
    x += radius * (np.cos(entry) - np.cos(leaving))
    path = START / np.cos(entry) + radius * (leaving - entry) + rest / np.cos(leaving)
    delay = path * np.sqrt(1 + (1 + before["uy"] ** 2) / in_plane**2) - END
    for found, expected in ((after["x"], x), (before["xi"] - after["xi"], delay)):
        assert found.mean() == pytest.approx(expected.mean(), rel=1e-3)
        assert (found - expected).std() < 1e-3 * expected.std()


def test_a_formula_may_change_along_s_and_xi_and_accelerate(run):
    formulas = {
        "ez": "-2 GV/m * sin(pi * (s - 13 mm) / 50 mm) * cos(xi / 100 um)",
        "by": "-900 T/m * x * exp(-((s - 40 mm) / 4 mm)^2) * (1 + (r / 0.1 mm)^2)",
    }
    result = run(PROBE, element({"type": "field"} | formulas))
    before, after = result.particles("probe", 0), result.particles("probe")
    per_volt = -constants.e / (constants.m_e * constants.c**2)

    def slopes(s, state):
        x, y, xi, ux, gamma = state.reshape(5, -1)
        uz = np.sqrt(gamma**2 - 1 - ux**2 - before["uy"] ** 2)
        on = START < s < START + LENGTH
        ez = -2e9 * np.sin(np.pi * (s - START) / LENGTH) * np.cos(xi / 1e-4)
        by = -900 * x * np.exp(-(((s - 0.04) / 0.004) ** 2)) * (1 + (x**2 + y**2) / 1e-8)
        forces = on * per_volt * np.array([-constants.c * by, ez])
        return np.concatenate([ux / uz, before["uy"] / uz, 1 - gamma / uz, *forces])

    start = [before[name] for name in ("x", "y", "xi", "ux")] + [np.full(256, GAMMA)]
    solution = solve_ivp(slopes, (0, END), np.ravel(start), rtol=1e-8, atol=1e-13, max_step=1e-3)
    x, _, _, ux, gamma = solution.y[:, -1].reshape(5, -1)
    assert relative_l2(after["x"], x) < 1e-3 and relative_l2(after["ux"], ux) < 1e-3
    assert relative_l2(after["uz"] - GAMMA, gamma - GAMMA) < 1e-3


def test_beyond_its_radius_a_plasma_lens_is_a_wire(run):
    keys = {"type": "plasma_lens", "gradient": "1 T/m", "radius": "0.5 mm", "x": "-2 mm"}
    angle = rays(run(PROBE, element(keys)))[1].mean()
    assert angle == pytest.approx(-LENGTH * 0.5e-3**2 / 2e-3 / RIGIDITY, rel=3e-3)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, ["element.one.type", "plasma_lens"]),
        ({"type": "quadrupol"}, ["element.one.type", "quadrupole"]),
        ({"type": "quadrupole"}, ["element.one.gradient", "500 T/m"]),
        ({"type": "quadrupole", "gradient": "2 T"}, ["element.one.gradient", "T/m"]),
        ({"type": "solenoid", "gradient": "2 T/m"}, ["element.one.gradient", "only a plasma lens"]),
        ({"type": "dipole", "field": "1 T", "length": "0 m"}, ["element.one.length"]),
        ({"type": "field"}, ["element.one.by"]),
        ({"type": "field", "bx": "2 T * q"}, ["element.one.bx", '"q"']),
        ({"type": "field", "bx": "1 T * x / r"}, ["element.one.bx", "not finite", "r > 0"]),
    ],
)
def test_a_faulty_element_is_refused(run, keys, words):
    said = run.check(PROBE, element(keys), status=2).stderr
    assert all(word in said for word in words), said


def test_two_stages_and_a_plasma_lens_agree_with_wake_t(run, plot):
    result = run(ROOT / "inputs/examples/two_stages.toml", {"output.fields": []})
    ours, theirs = result.table("beam_witness"), read_csv(DATA / "waket_two_stages.csv")
    ours["emittance_um"] = (ours["emittance_x_um"] + ours["emittance_y_um"]) / 2
    for name, label, limit in [
        ("energy_MeV", "energy (MeV)", 0.01),
        ("emittance_um", "emittance (µm)", 0.05),
    ]:
        found = np.interp(theirs["s_um"], ours["s_um"], ours[name])
        curves = (
            ("Wake-T", theirs["s_um"] / 1e3, theirs[name]),
            ("aqwake", ours["s_um"] / 1e3, ours[name]),
        )
        plot("two_stages", "", ("s (mm)", label), *curves)
        print(f"error of {name}: {np.abs(found / theirs[name] - 1).max():.4f}")
        assert found == pytest.approx(theirs[name], rel=limit)
    assert result.warnings == [] and result.summary["trust"] == "ok"


SHORT_STAGES = {
    "propagation.end": "42 mm",
    "propagation.ds": "auto",
    "plasma.density": [
        *([s, "2e17 cm^-3"] for s in ("0 mm", "1 mm")),
        *([s, 0] for s in ("1 mm", "41 mm")),
        ["41 mm", "2e17 cm^-3"],
    ],
    "beam.driver.gamma": 20000,
    "beam.driver.emittance": "500 um",
    "element.lens.type": "plasma_lens",
    "element.lens.start": "16 mm",
    "element.lens.length": "10 mm",
    "element.lens.gradient": "360 kT/m",
}


@pytest.mark.parametrize("scheme", ["light_front", "conservative"])
def test_coasting_changes_nothing_and_needs_no_wall(run, scheme):
    case = SHORT_STAGES | {"model.scheme": scheme}
    wide = case | {"grid.half_width": "400 um"}
    # In the conservative scheme, the wake of a sharp edge depends on the wall.
    coasting = run(SMALL_DECK, case if scheme == "light_front" else wide)
    solved = run(SMALL_DECK, wide | {"propagation.coast": False})
    ours, theirs = coasting.table("beam_driver"), solved.table("beam_driver")
    assert ours["sigma_x_um"].max() > 80 and ours["outside_pC"].max() == 0
    widest = ours["sigma_x_um"].argmax()
    assert ours["peak_current_kA"][widest] == pytest.approx(1, rel=0.03)
    for column in ("sigma_x_um", "emittance_x_um", "energy_spread", "charge_pC"):
        assert ours[column][-1] == pytest.approx(theirs[column][-1], rel=5e-3), column
    assert relative_l2(coasting.axis_ez()[1], solved.axis_ez()[1]) < 5e-3
    assert len(coasting.warnings) == len(solved.warnings)
    assert scheme == "conservative" or coasting.summary["trust"] == "ok"


def test_a_drift_of_any_length_takes_few_steps_and_the_same_grid(run):
    case = {"grid.half_width": None, "propagation.ds": "auto", "beam.driver.gamma": 20000}
    case["plasma.density"] = SHORT_STAGES["plasma.density"][:3]
    short, long = (run(SMALL_DECK, case | {"propagation.end": end}) for end in ("10 mm", "10 m"))
    assert long.summary["nodes"] == short.summary["nodes"]
    assert long.summary["steps"] < short.summary["steps"] + 40
    beam = long.table("beam_driver")
    assert beam["sigma_x_um"][-1] > 1000 and beam["charge_pC"][-1] == pytest.approx(
        beam["charge_pC"][0], rel=1e-12
    )


def test_a_slow_beam_keeps_its_space_charge_in_a_drift(run):
    case = {"plasma.density": None, "propagation.end": "5 mm", "propagation.ds": "auto"}
    case |= {"beam.driver.gamma": 40, "beam.driver.emittance": 0, "grid.half_width": "150 um"}
    sizes = [
        run(SMALL_DECK, case | {"propagation.coast": coast}).table("beam_driver")["sigma_x_um"][-1]
        for coast in (True, False)
    ]
    assert sizes[0] > 5.5 and sizes[0] == pytest.approx(sizes[1], rel=1e-6)


def test_the_grid_suits_a_beam_as_it_reaches_the_plasma(run):
    """It starts with a size of 0.2 mm, and a lens focuses it to a few micrometres."""
    case = {f"grid.{key}": None for key in ("half_width", "dx")} | {"propagation.ds": "auto"}
    case |= {"beam.driver.sigma_x": "200 um", "propagation.end": "201 mm"}
    case |= {"plasma.density": [["200 mm", 0], ["200 mm", "2e17 cm^-3"]]}
    keys = {"type": "plasma_lens", "start": "0 m", "length": "200 mm", "gradient": "210.3 T/m"}
    result = run(SMALL_DECK, case | element(keys))
    beam = result.table("beam_driver")
    assert np.interp(200e3, beam["s_um"], beam["sigma_x_um"]) == pytest.approx(1.59, rel=0.02)
    assert result.summary["nodes"] < 400 and result.summary["trust"] == "ok"


def test_a_quadrupole_before_a_round_plasma_is_doubted(run):
    result = run(SMALL_DECK, SHORT_STAGES | {"element.lens.type": "quadrupole"}, status=None)
    assert "symmetry" in [doubt["cause"] for doubt in result.summary["doubts"]]


@pytest.mark.parametrize("rigid", [False, True])
@pytest.mark.parametrize("case", [{}, {"model.scheme": "conservative"}, {"model.geometry": "3d"}])
def test_a_beam_that_ends_is_written_and_drives_no_more(run, case, rigid):
    case = case | {"propagation.ds": "200 um", "beam.driver.rigid": rigid, "grid.dx": "2.5 um"}
    whole = run(SMALL_DECK, case | {"propagation.end": "1 mm"})
    ended = run(SMALL_DECK, case | {"propagation.end": "2 mm", "beam.driver.end": "1 mm"})
    ours, theirs = ended.particles("driver", 1000), whole.particles("driver")
    assert relative_l2(ours["x"], theirs["x"]) < 1e-3
    assert np.abs(ours["uz"] - theirs["uz"]).max() < 0.02
    assert ended.table("beam_driver")["s_um"][-1] == 1000
    assert len(ended.particles("driver")["x"]) == 0
    assert np.abs(ended.axis_ez()[1]).max() < 0.01 * np.abs(whole.axis_ez()[1]).max()


def test_a_driver_that_takes_over_never_doubles_the_wake(run):
    second = SMALL_DECK[SMALL_DECK.index("[beam.driver]") : SMALL_DECK.index("[output]")]
    case = {"propagation.end": "2 mm", "propagation.ds": "200 um", "beam.driver.end": "1 mm"}
    case |= {"beam.driver.rigid": True, "beam.next.rigid": True, "beam.next.start": "1 mm"}
    peak = run(SMALL_DECK + second.replace("driver", "next"), case).table("steps")["ez_max_GVm"]
    assert np.ptp(peak) < 0.01 * peak[0]


@pytest.mark.parametrize("way", WAYS)
def test_staging_does_not_depend_on_the_way_of_running(run, way):
    case = SHORT_STAGES | {"beam.driver.end": "41.5 mm", "beam.driver.spin": [0.6, 0, 0.8]}
    case |= {"beam.driver.radiation": True, "beam.driver.scattering": True}
    case |= {
        "beam.driver.particles": 1000,
        "propagation.ds": [[0, 5e-4], [1e-3, 8e-3], [0.041, 5e-4]],
    }
    assert_same_tables(run(SMALL_DECK, case), run_otherwise(run, SMALL_DECK, case, way), 1e-6)
