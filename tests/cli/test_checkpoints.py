"""Runs that are stopped, killed or starved of disk, and then resumed."""

import random
import re
import resource
import signal
import subprocess
import time

import h5py
import numpy as np
import pytest
from aqwake_testing import SMALL_DECK, Result, assert_same_tables, program, set_options

# Everything that has a state: a ramp, a slipping beam that is being lost, and every output.
DECK = (
    SMALL_DECK
    + """\
every = 3
jets = ["6 um"]

[beam.slow]
charge = "0.1 pC"
gamma = 4
sigma_x = "3 um"
sigma_xi = "3 um"
xi = "-112 um"
particles = 500
"""
).replace('"2e17 cm^-3"', '[["20 um", "1.5e17 cm^-3"], ["2 mm", "2e17 cm^-3"]]')
LONG = {"propagation.end": "2 mm", "output.every": 10}


def files_of(result):
    names = (path.relative_to(result.folder) for path in result.folder.rglob("*"))
    return sorted(name for name in names if name.parts[0] != "checkpoint")


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(
            lambda name, item: (
                found.update({name: item[()]}) if isinstance(item, h5py.Dataset) else None
            )
        )
    return found


def assert_same_results(expected, found):
    assert files_of(found) == files_of(expected)
    assert_same_tables(expected, found, 1e-7)
    assert found.warnings == expected.warnings
    for one, other in zip(expected.snapshots(), found.snapshots()):
        theirs = datasets(other)
        for name, values in datasets(one).items():
            assert np.abs(theirs[name] - values).max(initial=0) <= 1e-6 * np.abs(values).max(
                initial=0
            )


def start(run, overrides, *flags):
    command = [program(), "run", run.deck_file(DECK), "-o", run.folder / "out"]
    return subprocess.Popen([*command, *set_options(overrides), *flags], stdout=subprocess.PIPE)


@pytest.mark.parametrize("approximation", ["aqsa", "qsa"])
def test_a_stop_and_a_resume_equal_an_unbroken_run(run, approximation):
    overrides = {"model.approximation": approximation, "output.overview": True}
    stopped = run(DECK, overrides, "--stop-after", "5", output="out", status=4)
    assert (stopped.summary["status"], stopped.summary["steps"]) == ("stopped", 5)
    assert list(stopped.table("axis_ez"))[-1] == "s60"

    resumed, unbroken = run(DECK, overrides, "--resume", output="out"), run(DECK, overrides)
    assert resumed.summary["first_step"] == 5
    assert_same_results(unbroken, resumed)
    pictures = [(result.folder / "overview.png").read_bytes() for result in (resumed, unbroken)]
    assert pictures[0] == pictures[1]


def test_resume_starts_a_new_run_and_leaves_a_finished_one(run):
    first = run(DECK, None, "--resume", output="out")
    summary = first.summary
    assert "nothing to do" in run(DECK, None, "--resume", output="out").stdout
    assert first.summary == summary


@pytest.mark.parametrize(("every", "step"), [(4, 8), ("90 um", 10)])
def test_regular_checkpoints_can_be_resumed_from(run, every, step):
    overrides = {"checkpoint.every": every}
    first = run(DECK, overrides, output="out")
    (first.folder / "summary.json").unlink()
    again = run(DECK, overrides, "--resume", output="out")
    assert again.summary["first_step"] == step
    assert_same_results(run(DECK), again)


def test_a_checkpoint_of_two_ranks_resumes_on_three(run):
    run(DECK, None, "--stop-after", "6", output="out", ranks=2, status=4)
    assert_same_results(run(DECK), run(DECK, None, "--resume", output="out", ranks=3))


def test_resume_refuses_other_physics_and_loses_nothing(run):
    stopped = run(DECK, None, "--stop-after", "5", output="out", status=4)
    before = {path: path.stat().st_mtime_ns for path in stopped.folder.rglob("*")}
    refusal = run(DECK, {"beam.driver.gamma": 3000}, "--resume", output="out", status=2).stderr
    assert "beam.driver.gamma" in refusal and "2000" in refusal and "3000" in refusal
    assert before == {path: path.stat().st_mtime_ns for path in stopped.folder.rglob("*")}
    run(DECK, {"checkpoint.every": 2, "output.fields": ["E"]}, "--resume", output="out")


def rewrite_stored_deck(result, change):
    """Makes a folder look as if another version had written it."""
    deck = result.folder / "input.toml"
    text = change(deck.read_text(encoding="utf-8"))
    assert text != deck.read_text(encoding="utf-8")
    deck.write_text(text, encoding="utf-8")
    if result.summary["status"] == "stopped":
        with h5py.File(result.folder / "checkpoint" / "state.h5", "r+") as file:
            del file["deck"]
            file["deck"] = np.frombuffer(text.encode(), np.uint8)


def without(*keys):
    return lambda text: re.sub(rf"^({'|'.join(keys)}) = .*\n", "", text, flags=re.M)


def test_keys_that_an_earlier_version_lacked_have_their_defaults(run):
    given = re.findall(r"^(\w+) = ", DECK, re.M)
    stopped = run(DECK, None, "--stop-after", "5", output="out", status=4)
    stored = re.findall(r"^(\w+) = ", (stopped.folder / "input.toml").read_text(), re.M)
    unknown = set(stored) - set(given)
    assert {"max_acceleration", "lag", "fine_width", "trapping", "rotation", "slices"} <= unknown
    rewrite_stored_deck(stopped, without(*unknown))

    for key, value in {"model.max_acceleration": 20, "model.lag": "50 um"}.items():
        assert f"{key} was " in run(DECK, {key: value}, "--resume", output="out", status=2).stderr
    resumed = run(DECK, None, "--resume", output="out")
    assert resumed.summary["first_step"] == 5
    assert_same_results(run(DECK), resumed)

    rewrite_stored_deck(resumed, without(*unknown))
    assert "nothing to do" in run(DECK, None, "--resume", output="out").stdout


def test_a_key_of_a_later_version_is_refused_by_name(run):
    stopped = run(DECK, None, "--stop-after", "5", output="out", status=4)
    rewrite_stored_deck(stopped, lambda text: text.replace("[grid]", "[grid]\nwobble = 2"))
    assert "grid.wobble was 2" in run(DECK, None, "--resume", output="out", status=2).stderr


OTHER_CHOICES = {"grid.half_width": "70 um", "model.lag": "45 um"}
LEFT_OPEN = {"grid.half_width": "auto"}


@pytest.mark.parametrize(
    ("record", "ranks"),
    [("", 1), (r"\g<0> grid.half_width model.lag", 1), ("", 2)],
    ids=["unrecorded", "recorded", "two ranks"],
)
def test_a_run_keeps_the_automatic_values_of_the_version_that_began_it(run, record, ranks):
    stopped = run(DECK, OTHER_CHOICES, "--stop-after", "4", output="out", status=4)
    rewrite_stored_deck(stopped, lambda text: re.sub("# Chosen automatically:.*", record, text))
    other = {**LEFT_OPEN, "beam.driver.gamma": 3000}
    refusal = run(DECK, other, "--resume", output="out", status=2).stderr
    assert "another deck: beam.driver.gamma was" in refusal

    run(DECK, LEFT_OPEN, "--resume", "--stop-after", "3", output="out", ranks=ranks, status=4)
    resumed = run(DECK, LEFT_OPEN, "--resume", output="out", ranks=ranks)
    assert resumed.summary["first_step"] == 7
    assert any('grid.half_width = "70 um"' in warning for warning in resumed.warnings)
    assert_same_tables(run(DECK, OTHER_CHOICES), resumed, 1e-7)
    assert "nothing to do" in run(DECK, LEFT_OPEN, "--resume", output="out").stdout

    anew = run(DECK, LEFT_OPEN, "--overwrite", output="out")
    assert_same_tables(run(DECK, LEFT_OPEN), anew)


def test_a_value_that_the_user_gave_and_took_out_is_a_change(run):
    run(DECK, OTHER_CHOICES, "--stop-after", "4", output="out", status=4)
    refusal = run(DECK, LEFT_OPEN, "--resume", output="out", status=2).stderr
    assert 'grid.half_width was "70 um"' in refusal


def test_resume_notices_a_changed_file(run):
    table = run.folder / "ramp.csv"
    table.write_text("s_um,density_cm3\n0,1e17\n100,1.5e17\n300,2e17\n")
    overrides = {"plasma.density": None, "plasma.density_file": str(table)}
    run(DECK, overrides, "--stop-after", "5", output="out", status=4)
    table.write_text(table.read_text().replace("1.5e17", "1.6e17"))
    assert "plasma" in run(DECK, overrides, "--resume", output="out", status=2).stderr


def test_a_damaged_checkpoint_is_refused(run):
    stopped = run(DECK, None, "--stop-after", "5", output="out", status=4)
    checkpoint = stopped.folder / "checkpoint" / "state.h5"
    checkpoint.write_bytes(checkpoint.read_bytes()[:5000])
    assert "state.h5" in run(DECK, None, "--resume", output="out", status=2).stderr
    assert len(stopped.table("steps")["s_um"]) == 5


def one_bit_flipped(values):
    values.view(np.uint64)[150] ^= np.uint64(1)
    return values


def block_zeroed(values):
    values[140:160] = 0
    return values


def columns_swapped(values):
    return np.roll(values, len(values) // 2)


def not_a_number(values):
    values[150] = np.nan
    return values


def cut_short(values):
    return values[:-1]


@pytest.mark.parametrize(
    ("damage", "witnesses"),
    [
        (one_bit_flipped, "checksum"),
        (block_zeroed, "checksum"),
        (columns_swapped, "checksum"),
        (cut_short, "checksum"),
        (block_zeroed, "axis_ez.csv"),
        (columns_swapped, "steps.csv"),
        (not_a_number, "steps.csv"),
    ],
)
def test_a_damaged_field_on_the_axis_is_refused_until_it_is_restored(run, damage, witnesses):
    folder = run(DECK, None, "--stop-after", "5", output="out", status=4).folder
    if witnesses != "checksum":  # version 0.1.0 wrote none
        with h5py.File(folder / "checkpoint" / "state.h5", "r+") as file:
            del file["checksum"]
    if witnesses == "steps.csv":  # a killed run may not have written the table yet
        (folder / "axis_ez.csv").unlink()
    spool = folder / "checkpoint" / "axis_ez.bin"
    sound = np.fromfile(spool)
    damage(sound.copy()).tofile(spool)
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    assert "axis_ez.bin" in run(DECK, None, "--resume", output="out", status=2).stderr
    assert before == {path: path.read_bytes() for path in folder.rglob("*.*")}

    sound.tofile(spool)
    run(DECK, None, "--resume", "--stop-after", "3", output="out", status=4)
    assert_same_results(run(DECK), run(DECK, None, "--resume", output="out"))


def test_resume_warns_of_missing_snapshots(run):
    first, second, third = run(DECK, None, "--stop-after", "7", output="out", status=4).snapshots()
    first.unlink()
    third.write_bytes(b"")
    resumed = run(DECK, None, "--resume", output="out")
    (warning,) = set(resumed.warnings) - set(run(DECK).warnings)
    assert first.name in warning and third.name in warning and second.name not in warning
    assert warning in resumed.stderr


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGUSR1])
def test_a_signal_stops_the_run_with_a_checkpoint(run, number):
    endless = {"propagation.end": "1 m", "output.every": None, "beam.slow": None}
    with start(run, endless) as process:
        process.stdout.readline()  # the run has begun
        process.send_signal(number)
        assert process.wait(timeout=120) == 4
    done = Result(run.folder / "out").summary["steps"]
    resumed = run(DECK, endless, "--resume", "--stop-after", "2", output="out", status=4)
    assert len(resumed.table("steps")["s_um"]) == done + 2


def test_a_short_wall_time_still_makes_progress(run):
    overrides = {"checkpoint.wall_time": "1 ms", "propagation.end": "60 um"}
    launches = [run(DECK, overrides, "--resume", output="out", status=None) for _ in range(4)]
    assert [launch.status for launch in launches] == [4, 4, 4, 0]
    assert "wall_time" in launches[0].stdout


def test_twenty_kills_at_random_moments_change_nothing(run):
    overrides = {**LONG, "checkpoint.every": 4}
    unbroken = run(DECK, overrides)
    steps = run.folder / "out" / "steps.csv"
    chance = random.Random(3)
    kills = 0
    # Each kill follows a random row by a random delay, so that they spread over the run on a
    # machine of any speed. The first ones come before there is a checkpoint.
    for row in [-1, 0, *sorted(chance.sample(range(1, 85), 18))]:
        with start(run, overrides, "--resume") as process:
            if row >= 0:
                process.stdout.readline()
            while row > 0 and process.poll() is None and steps.read_bytes().count(b"\n") <= row:
                time.sleep(0.0005)
            time.sleep(chance.uniform(0, unbroken.summary["seconds"] / 50))
            process.kill()
            assert process.wait() in (0, -signal.SIGKILL)
            kills += process.returncode != 0
        for path in Result(steps.parent).snapshots():
            h5py.File(path).close()
    assert kills > 0
    assert_same_results(unbroken, run(DECK, overrides, "--resume", output="out"))


@pytest.mark.parametrize("limit", [3_000, 100_000, 400_000])
def test_a_full_disk_exits_with_3_and_the_run_can_be_resumed(run, limit):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    overrides = {"checkpoint.every": 2}
    run(DECK, overrides, "--stop-after", "4", output="out", status=4)
    failed = run(DECK, overrides, "--resume", output="out", status=3, preexec_fn=limit_files)
    assert "error: " in failed.stderr and str(failed.folder) in failed.stderr
    assert all(datasets(path) for path in failed.snapshots())
    assert_same_results(run(DECK), run(DECK, overrides, "--resume", output="out"))
