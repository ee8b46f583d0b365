"""What the emulated GPU catches, and what a run does with the GPUs that it finds."""

import re
from pathlib import Path

import pytest
from aqwake_testing import ROOT, aqwake, assert_same_tables, other_build
from emulation import on_emulated

DECK = ROOT / "tests/release/decks/gas_trapping.toml"
SHORT = {"propagation.end": "40 um"}
FINDING = 66


@pytest.fixture
def emulated(run):
    def run_there(overrides=None, *flags, ranks=1, status=0, output=None, **settings):
        options = on_emulated(**settings) | {"ranks": ranks, "status": status, "output": output}
        return run(DECK, overrides, *flags, **options)

    return run_there


@pytest.mark.parametrize(
    ("fault", "finding"),
    [
        ("none", None),
        ("no_barrier", "a barrier is missing"),
        ("host_reads_device", "the host touches device memory"),
        ("kernel_reads_host", "a kernel touches host memory"),
        ("no_atomic", "a race between teams"),
        ("dirty_scratch", "never written"),
        ("out_of_bounds", "out of bounds"),
        ("sum_after_sum", "follows a sum without a barrier"),
    ],
)
def test_a_planted_fault_is_found(fault, finding):
    program = Path(other_build("emulated")).with_name("planted_faults")
    said = aqwake(fault, executable=str(program), status=FINDING if finding else 0).stderr
    assert finding in said if finding else said == ""


def test_the_solver_fails_without_one_of_its_barriers(emulated):
    """Not every barrier is needed in every model, so one that is spare here may go unnoticed."""
    runs = [emulated(SHORT, ignore_barrier=n, status=None) for n in range(1, 9)]
    assert all("Ignoring the barrier" in result.stderr for result in runs)
    caught = [result for result in runs if result.status == FINDING]
    assert len(caught) >= 4 and all(
        "barrier" in result.stderr.split("\n", 1)[1] for result in caught
    )


def test_the_order_of_threads_and_teams_does_not_matter(run, emulated):
    assert_same_tables(run(DECK), emulated(backwards=1), 1e-7)


def test_ranks_take_a_gpu_each_and_resume_a_checkpoint_of_the_cpu(run, emulated):
    run(DECK, None, "--stop-after", "4", output="out", status=4)
    resumed = emulated(None, "--resume", output="out", ranks=2, count=2, statistics=1)
    assert sorted(re.findall(r"GPU (\d) used", resumed.stderr)) == ["0", "1"]
    assert_same_tables(run(DECK), resumed, 1e-7)


def test_the_memory_of_the_device_is_foreseen(run, emulated):
    foreseeable = {"plasma.trapping": False}  # the pool of trapped electrons grows as they come
    used = int(re.search(r"used at most (\d+)", emulated(foreseeable, statistics=1).stderr)[1])
    told = run.check(DECK, foreseeable, executable=other_build("emulated")).stdout
    estimate = float(re.search(r"([\d.]+) MB on the GPU", told)[1]) * 1e6
    assert 0.8 < used / estimate < 1.1


def test_the_lanes_are_fitted_to_the_memory_of_the_device(run, emulated):
    roomy = emulated(statistics=1)
    used = int(re.search(r"used at most (\d+)", roomy.stderr)[1])
    tight = emulated(memory=used // 2)
    assert 1 <= tight.summary["lanes"] < roomy.summary["lanes"]
    assert_same_tables(roomy, tight, 1e-7)
    assert "of the GPU's memory" in emulated(memory=used // 50, status=2).stderr
