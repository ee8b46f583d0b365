"""Automatic walls and steps, and what `check` foresees."""

import re
import resource
import subprocess
import sys

import numpy as np
import pytest
from aqwake_testing import ROOT, SMALL_DECK, aqwake, on_gpu, program, set_options
from test_verdict import CASES, LEAN, assert_trusted


def told(run, deck, pattern, overrides=None):
    said = run.check(deck, overrides)
    return re.search(pattern, said.stdout + said.stderr)


def test_automatic_steps_do_not_set_off_their_own_warning(run):
    result = run(CASES / "auto_step_warns.toml", LEAN)
    assert result.warnings == []
    assert_trusted(result)


def test_the_wall_allows_for_a_drift(run):
    witness = run(CASES / "two_stage.toml", LEAN).table("beam_witness")
    assert witness["sigma_x_um"].max() > 80 and witness["outside_pC"].max() < 0.1


def test_steps_follow_a_witness_as_it_settles_and_gains_energy(run):
    assert int(told(run, CASES / "awake.toml", r"steps +(\d+),")[1]) <= 1000
    slow = {
        "beam.witness.energy": "20 MeV",
        "beam.witness.xi": "-125 um",
        "beam.witness.charge": "10 pC",
    }
    deck, slow = CASES / "second_bucket_emittance.toml", LEAN | slow | {"grid.length": "140 um"}
    new, old = (run(deck, slow | {"propagation.step_rules": rules}) for rules in (2, 1))
    assert new.summary["steps"] < old.summary["steps"] / 2
    for column in ("energy_MeV", "energy_spread", "emittance_x_um"):
        assert new.table("beam_witness")[column][-1] == pytest.approx(
            old.table("beam_witness")[column][-1], rel=0.01
        )


def test_steps_as_a_table(run):
    table = {"propagation.ds": [["0 um", "40 um"], ["80 um", "10 um"], ["110 um", "45 um"]]}
    result = run(SMALL_DECK, table)
    assert result.table("steps")["s_um"].tolist() == [0, 40, 80, 90, 100, 110, 155, 200]
    assert np.array_equal(run(result.folder / "input.toml").axis_ez()[1], result.axis_ez()[1])
    report = aqwake(
        "converge", run.deck_file(SMALL_DECK), "-o", run.folder / "study", "-q", *set_options(table)
    )
    assert '["80 um", "5 um"]' in report.stdout.replace("\\", "")
    for bad, words in (
        ([[0, "1 um"], [0, "2 um"]], "same position"),
        ([[0, "1 um"], ["1 um", 0]], "positive"),
    ):
        assert words in run(SMALL_DECK, {"propagation.ds": bad}, status=2).stderr


FALLING = [["-75 um", "0.2 kA"], ["-15 um", "6 kA"]]
RISING = [["-135 um", "8 kA"], ["-15 um", "0.2 kA"]]


@pytest.mark.parametrize(
    "driver",
    [
        {"peak_current": "2 kA", "sigma_xi": "15 um", "xi": "-60 um"},
        {"peak_current": "20 kA", "sigma_xi": "15 um", "xi": "-60 um"},
        {"peak_current": "8 kA", "sigma_xi": "5 um", "xi": "-25 um"},
        {"current_profile": FALLING},
        {"current_profile": RISING},
    ],
    ids=["weak", "strong", "short", "falling", "rising"],
)
@pytest.mark.long
def test_depletion_is_foreseen_within_30_percent(run, driver):
    deck = """
    [grid]
    length = "140 um"
    dx = "1 um"
    dxi = "0.6 um"
    [propagation]
    end = "80 mm"
    [plasma]
    density = "1e17 cm^-3"
    particles_per_cell = 4
    [beam.driver]
    energy = "300 MeV"
    sigma_x = "4 um"
    emittance = "0.3 um"  # so that its head does not erode first
    particles = 8000
    """
    keys = LEAN | {f"beam.driver.{key}": value for key, value in driver.items()}
    foreseen = float(told(run, deck, r"run out of energy near s = ([\d.]+) mm", keys)[1])
    # Slow particles slip back and gain energy again, so the end is extrapolated.
    result = run(deck, keys | {"propagation.end": f"{0.7 * foreseen} mm", "output.particles": True})
    slowest_mev = 0.511 * np.percentile(result.particles("driver")["uz"], 2)
    spent = 0.7 * foreseen / (1 - slowest_mev / 300)
    print(f"foreseen {foreseen} mm, spent at {spent:.3g} mm")
    assert foreseen == pytest.approx(spent, rel=0.3)


def test_the_driver_of_halhf_is_foreseen_to_last_as_it_does(run):
    """A run loses its first particles at 7.4 m."""
    longer = {"propagation.end": "20 m", "plasma.density": "6e14 cm^-3"}
    found = told(run, CASES / "halhf.toml", r"run out of energy near s = ([\d.]+) m,", longer)
    assert float(found[1]) == pytest.approx(7.4, rel=0.3)


@pytest.mark.parametrize(
    ("overrides", "time", "disk"),
    [
        (
            {"propagation.end": "50 mm", "propagation.ds": "auto"},
            "betatron period of beam driver",
            "the meshes",
        ),
        (
            {"beam.driver.particles": 1000000},
            "particles of beam driver",
            "particles of beam driver",
        ),
        (
            {"propagation.ds": "0.01 um", "beam.driver.rigid": True},
            "propagation.ds",
            "a row for each step",
        ),
    ],
)
def test_check_names_what_drives_time_and_disk(run, overrides, time, disk):
    fine = {"grid.dx": "0.25 um", "grid.dxi": "0.25 um"}
    assert told(
        run, SMALL_DECK, rf"\ntime +about .*{time}.*\ndisk +about .*{disk}", fine | overrides
    )


@pytest.mark.parametrize("name", ["loaded_stage", "laser_channel", "hosing"])
def test_the_disk_estimate_is_within_a_third(run, name):
    deck = ROOT / f"inputs/examples/{name}.toml"
    estimate = float(told(run, deck, r"disk +about ([\d.]+) MB")[1]) * 1e6
    written = sum(path.stat().st_size for path in run(deck).folder.rglob("*") if path.is_file())
    assert estimate == pytest.approx(written, rel=1 / 3)


def within_address_space(megabytes, *arguments):
    if on_gpu() or b"__asan_init" in open(program(), "rb").read():  # noqa: SIM115
        pytest.skip("GPUs and sanitizers reserve terabytes")

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    return aqwake(*arguments, status=None, preexec_fn=limit)


def test_check_does_not_build_millions_of_steps(run):
    far = {"propagation.end": "10 km", "propagation.ds": "0.3 mm"}
    command = ["check", run.deck_file(SMALL_DECK), *set_options(far)]
    script = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:]); "
    script += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    said = subprocess.run(
        [sys.executable, "-c", script, program(), *command], capture_output=True, text=True
    )
    assert int(said.stdout.split()[-1]) < 300_000  # kB
    assert "about 3333333" in said.stdout or "steps, and the limit" in said.stderr


def test_a_limit_on_the_address_space_is_respected(run):
    large = set_options({"grid.dx": "0.03 um", "grid.dxi": "0.03 um"})
    refused = within_address_space(
        500, "run", run.deck_file(SMALL_DECK), "-o", run.folder / "out", *large
    )
    assert refused.returncode == 2 and "is available" in refused.stderr
    assert (
        within_address_space(
            500, "run", run.deck_file(SMALL_DECK), "-o", run.folder / "out"
        ).returncode
        == 0
    )


def test_threads_spin_briefly_unless_the_user_chooses(run):
    def spin(**env):
        said = run(
            SMALL_DECK, None, "--threads=2", env={"OMP_DISPLAY_ENV": "verbose", **env}
        ).stderr
        return re.findall(r"GOMP_SPINCOUNT = '(\d+)'", said)[-1:]

    if not spin():
        pytest.skip("not GNU's OpenMP")
    assert (spin(), spin(GOMP_SPINCOUNT="77"), spin(OMP_WAIT_POLICY="passive")) == (
        ["30000"],
        ["77"],
        ["0"],
    )


@pytest.mark.parametrize("length", ["33 mm", "66 mm"])
@pytest.mark.long
def test_the_choices_keep_a_long_window_stable(run, length):
    """Around a jump of the density, 26 and 52 periods of a proton beam's wake."""
    keys = LEAN | {
        "beam.electrons": None,
        "propagation.start": "0.999 m",
        "propagation.end": "1.02 m",
    }
    keys |= {
        "grid.length": length,
        "grid.dx": "40 um",
        "grid.dxi": "12 um",
        "plasma.particles_per_cell": 2,
    }
    short = {"propagation.ds": "0.15 mm", "model.lag": "0.28 mm"}
    assert "unstable" in run(CASES / "awake.toml", keys | short, status=3).stderr
    steps = run(CASES / "awake.toml", keys | {"propagation.accuracy": 0.5}).table("steps")
    assert steps["ez_max_GVm"].max() < 1.5 * steps["ez_max_GVm"][0]
