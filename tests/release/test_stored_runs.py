"""The decks, results and checkpoints of the last release keep working."""

import re
import shutil

import pytest
from aqwake_testing import Result
from store import STOP_AFTER
from stored import CASES, EXPLICIT, assert_reproduced


@pytest.mark.parametrize("case", EXPLICIT)
def test_a_deck_gives_the_stored_results(run, release, case):
    """One that names neither a scheme nor a lag is asked for the scheme that it had."""
    deck = release / f"{case}.toml"
    named = re.search("^(scheme|lag) ", deck.read_text(), re.MULTILINE)
    settings = None if named else {"model.scheme": "conservative"}
    assert_reproduced(Result(release / case / "done"), run(deck, settings))


@pytest.mark.parametrize("case", EXPLICIT)
def test_an_echoed_deck_gives_the_stored_results(run, release, case):
    stored = Result(release / case / "done")
    assert_reproduced(stored, run(stored.folder / "input.toml"))


@pytest.mark.parametrize("case", CASES)
def test_a_checkpoint_resumes_to_the_stored_results(run, release, case):
    shutil.copytree(release / case / "stopped", run.folder / "out")
    resumed = run(release / f"{case}.toml", None, "--resume", output="out")
    assert resumed.summary["first_step"] == STOP_AFTER
    assert_reproduced(Result(release / case / "done"), resumed)


@pytest.mark.parametrize("case", ["cylindrical", "files", "automatic_history"])
def test_a_checkpoint_resumes_with_its_echoed_deck(run, release, case):
    shutil.copytree(release / case / "stopped", run.folder / "out")
    resumed = run(run.folder / "out" / "input.toml", None, "--resume", output="out")
    assert resumed.summary["first_step"] == STOP_AFTER
    assert_reproduced(Result(release / case / "done"), resumed)


@pytest.mark.parametrize("case", CASES)
def test_a_finished_run_is_left_alone(run, release, case):
    folder = shutil.copytree(release / case / "done", run.folder / "out")
    before = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    assert "nothing to do" in run(release / f"{case}.toml", None, "--resume", output="out").stdout
    assert before == {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("case", "table", "column"),
    [
        ("planar", "beam_slow", "lost_pC"),
        ("qsa", "beam_slow", "lost_pC"),
        ("radiation", "steps", "radiated_J"),
        ("down_ramp_trapping", "beam_trapped", "charge_pC"),
        ("gas_trapping", "beam_trapped", "charge_pC"),
        ("gas", "steps", "electrons_out_pC_per_um"),
    ],
)
def test_a_case_shows_its_physics_before_and_after_the_checkpoint(release, case, table, column):
    values = Result(release / case / "done").table(table)[column]
    assert 0 < values[STOP_AFTER - 1] != values[-1]
