"""Processes that a launcher starts share a run only if they are meant to."""

import subprocess

import pytest
from aqwake_testing import SMALL_DECK, mpi_launcher, program

UNDER_SRUN = {"SLURM_STEP_NUM_TASKS": "4"}


def two_tasks(run, second, *prefix):
    launcher, *one = mpi_launcher(1)
    command = [*prefix, program(), "run", run.deck_file(SMALL_DECK), "-q", "-o"]
    words = [*one, *command, run.folder / "a", ":", *one, *command, *second]
    return subprocess.run([launcher, *words], capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize(
    ("folder", "flags"), [("b", []), ("a", ["--set", "beam.driver.gamma=900"])]
)
def test_tasks_with_different_runs_are_refused(run, folder, flags):
    job = two_tasks(run, [run.folder / folder, *flags])
    assert job.returncode == 2 and "AQWAKE_MPI=0" in job.stderr and not (run.folder / "a").exists()


def test_tasks_can_stay_out_of_mpi(run):
    assert two_tasks(run, [run.folder / "b"], "env", "AQWAKE_MPI=0").returncode == 0
    assert all((run.folder / name / "summary.json").exists() for name in "ab")


def test_tasks_that_mpi_cannot_link_are_refused_but_may_check(run):
    assert "4 tasks" in run(SMALL_DECK, env=UNDER_SRUN, status=2).stderr
    assert "steps" in run.check(SMALL_DECK, env=UNDER_SRUN).stdout
