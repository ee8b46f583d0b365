import csv
import json
import multiprocessing
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from aqwake_testing import other_build

import aqwake
import aqwake.program

CURRENT = "beam.driver.peak_current"


def test_each_row_is_that_of_a_single_run(deck, run):
    grid = {CURRENT: ["0.5 kA", "1 kA"], "model.approximation": ["aqsa", "qsa"]}
    table = aqwake.scan(deck, grid, "a, b", measure=lambda r: {"steps": r.summary["steps"]})
    assert table[CURRENT].tolist() == [0.5, 0.5, 1, 1] and table[CURRENT].unit == "kA"
    assert table["model.approximation"].tolist() == ["aqsa", "qsa"] * 2
    single = run(deck, {CURRENT: "0.5 kA", "model.approximation": "qsa"})
    assert table["driver.energy_MeV"][1] == single.table("beam_driver")["energy_MeV"][-1]
    assert table["ez_min_GVm"][1] == single.table("steps")["ez_min_GVm"][-1]
    assert table["steps"].tolist() == [11] * 4
    with open("a, b/scan.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["folder"] for row in rows] == table["folder"].tolist()
    assert [float(row[f"{CURRENT} (kA)"]) for row in rows] == table[CURRENT].tolist()


def test_a_larger_grid_reuses_finished_runs(deck):
    first = aqwake.scan(deck, {"plasma.density_scale": [1]}, "scan")
    summary = Path(first["folder"][0], "summary.json")
    written = summary.stat().st_mtime_ns
    second = aqwake.scan(deck, {"plasma.density_scale": np.array([1.1, 1.0, 1.1])}, "scan")
    assert second["folder"][1] == first["folder"][0] and summary.stat().st_mtime_ns == written
    assert second["density_cm3"] == pytest.approx([2.2e17, 2e17, 2.2e17])


def test_a_scan_resumes_after_ctrl_c(deck, run):
    changes = {"propagation.end": "8 mm", "beam.driver.rigid": True}
    grid = {CURRENT: ["1 kA", "0.5 kA"]}
    script = (
        "import aqwake, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"aqwake.scan(aqwake.Deck('deck.toml', {changes}), {grid}, 'scan', workers=1)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as process:
        while process.poll() is None and not list(Path("scan").glob("*/steps.csv")):
            time.sleep(0.002)
        process.send_signal(signal.SIGINT)
        assert process.communicate()[1].endswith(b"KeyboardInterrupt\n")
    (summary,) = Path("scan").glob("*/summary.json")
    assert json.loads(summary.read_text())["status"] == "stopped"

    table = aqwake.scan(aqwake.Deck(deck, changes), grid, "scan")
    assert table["status"].tolist() == ["done", "done"]
    assert json.loads(summary.read_text())["first_step"] > 0
    assert table["wake_J"][0] == run(deck, changes).table("steps")["wake_J"][-1]


def test_a_failed_run_leaves_the_others(deck):
    folder = Path(aqwake.scan(deck, {CURRENT: ["1 kA"]}, "elsewhere")["folder"][0])
    Path("scan").mkdir()
    Path("scan", folder.name).write_text("in the way")
    with pytest.warns(aqwake.RunWarning, match="1 of 2 runs"):
        table = aqwake.scan(deck, {CURRENT: ["1 kA", "0.5 kA"]}, "scan")
    assert table["status"].tolist() == ["failed", "done"]
    assert "cannot be the output folder" in table["messages"][0]
    assert np.isnan(table["wake_J"][0]) and table["wake_J"][1] > 0


@pytest.mark.parametrize("values", [["1 kA", "1 kV"], "1 kA", [], 1000])
def test_bad_values_are_refused_before_any_run(deck, values):
    with pytest.raises(aqwake.InputError, match=CURRENT):
        aqwake.scan(deck, {CURRENT: values}, "scan")
    assert not Path("scan").exists()


def test_each_row_has_its_runs_verdict(deck):
    with pytest.warns(aqwake.RunWarning, match="trust"):
        table = aqwake.scan(deck, {"grid.dxi": ["1 um", "6 um", "40 um"]}, "scan")
    assert table["trust"].tolist() == ["ok", "doubtful", "failed"]
    assert table["doubts"][0] == "" and "grid" in table["doubts"][1]
    doubtful = aqwake.Result(table["folder"][1])
    assert doubtful.trust == "doubtful" and doubtful.doubts[0]["beams"] == ["driver"]


@pytest.fixture
def gpus(deck, monkeypatch):
    """Two emulated ones. It lists the command and the GPU of each process that runs decks."""
    emulated, started, start = Path(other_build("emulated")), [], subprocess.Popen

    def spy(command, **options):
        if command[1] != "--version":
            started.append((command[1], options["env"]["AQWAKE_GPU"]))
        return start(command, **options)

    monkeypatch.setattr(subprocess, "Popen", spy)
    monkeypatch.setattr(aqwake.program, "program", lambda: emulated)
    monkeypatch.setenv("EMULATED_GPU_COUNT", "2")
    return started


COARSE = {"propagation.end": "40 um", "grid.dx": "2.5 um", "beam.driver.particles": 200}


@pytest.mark.filterwarnings("ignore::aqwake.RunWarning")
def test_each_gpu_takes_its_share_as_one_ensemble(deck, gpus, monkeypatch):
    base = aqwake.Deck(deck, COARSE)
    grid = {"grid.dxi": ["2.5 um", "40 um"], CURRENT: ["1 kA", "1.1 kA"]}
    table = aqwake.scan(base, grid, "gpus")
    assert sorted(gpus) == [("ensemble", "0"), ("ensemble", "1")]
    monkeypatch.undo()
    expected = aqwake.scan(base, grid, deck.parent / "cores")
    assert table["status"].tolist() == ["done", "done", "failed", "failed"]
    assert table["messages"].tolist() == expected["messages"].tolist()
    np.testing.assert_allclose(table["wake_J"], expected["wake_J"], rtol=1e-7)


@pytest.mark.filterwarnings("ignore::aqwake.RunWarning")
def test_the_members_of_an_ensemble_that_crashes_run_one_by_one(deck, gpus, monkeypatch):
    crashing = Path("crashing").absolute()
    script = f'[ "$1" = ensemble ] && kill -KILL $$\nexec "{other_build("emulated")}" "$@"'
    crashing.write_text(f"#!/bin/sh\n{script}\n")
    crashing.chmod(0o755)
    monkeypatch.setattr(aqwake.program, "program", lambda: crashing)
    base = aqwake.Deck(deck, COARSE | {"grid.dxi": "2.5 um"})
    table = aqwake.scan(base, {CURRENT: ["1 kA", "1.1 kA"]}, "scan", workers=1)
    assert gpus == [("ensemble", "0"), ("run", "0"), ("run", "0")]
    assert table["status"].tolist() == ["done", "done"]


def test_a_pool_of_processes_gives_the_same_rows(deck):
    grid = {CURRENT: ["0.5 kA", "1 kA"]}
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        table = aqwake.scan(deck, grid, "pool", executor=pool, measure=lambda run: {"one": 1})
        assert pool.submit(abs, -1).result() == 1
    assert np.array_equal(table["wake_J"], aqwake.scan(deck, grid, "here")["wake_J"])
    assert table["one"].tolist() == [1, 1]


class Unreliable(ThreadPoolExecutor):
    """Each run meets the next of these fates."""

    def __init__(self, *fates):
        super().__init__(4)
        self.fates, self.futures, self.most = iter(fates), [], 0

    def submit(self, *call):
        fate, future = next(self.fates), Future()
        if fate == "runs":
            future = super().submit(*call)
        elif fate == "dies":
            future.set_exception(MemoryError("the node has gone"))
        elif fate == "cancelled":
            future.cancel()
        elif fate == "elsewhere":
            future.set_result(None)
        elif fate != "waits":
            raise fate
        self.futures.append(future)
        self.most = max(self.most, sum(not future.done() for future in self.futures))
        return future


def test_an_executors_failures_leave_the_other_runs(deck):
    fates = ["dies", "runs", "cancelled", "elsewhere", RuntimeError("broken"), "runs", "runs"]
    with Unreliable(*fates) as pool, pytest.warns(aqwake.RunWarning, match="4 of 7 runs"):
        table = aqwake.scan(deck, {"model.seed": range(7)}, "scan", executor=pool, workers=1)
    assert [status == "done" for status in table["status"]] == [fate == "runs" for fate in fates]
    words = ["MemoryError: the node has gone", "", "cancelled", "all share", "broken"]
    assert all(word in message for word, message in zip(words, table["messages"]))
    assert pool.most == 1


def test_ctrl_c_cancels_the_runs_that_wait(deck):
    with Unreliable("waits", KeyboardInterrupt()) as pool, pytest.raises(KeyboardInterrupt):
        aqwake.scan(deck, {"model.seed": [1, 2]}, "scan", executor=pool)
    assert pool.futures[0].cancelled()


@pytest.mark.parametrize("executor", [4, ProcessPoolExecutor])
def test_what_is_no_executor_is_refused(deck, executor):
    with pytest.raises(aqwake.InputError, match="executor"):
        aqwake.scan(deck, {"model.seed": [1]}, "scan", executor=executor)


def test_a_run_that_cannot_be_measured_keeps_its_row(deck):
    def measure(run):
        return {"size": run.particles("driver").x.std()}

    grid = {"output.particles": [False, True]}
    with pytest.warns(aqwake.RunWarning, match="1 of 2 runs"):
        table = aqwake.scan(deck, grid, "scan", measure=measure)
    assert table["messages"][0].startswith("measure: InputError") and table["wake_J"][0] > 0
    assert np.isnan(table["size"]).tolist() == [True, False]
    with pytest.raises(ZeroDivisionError):
        aqwake.scan(deck, grid, "scan", measure=lambda run: 1 / 0)


def test_a_deck_travels_to_another_process(deck, tmp_path, monkeypatch):
    beam = aqwake.Particles(x=0, xi=-8e-5, uz=2000, weight=1)
    for source in ("deck.toml", {"plasma.density": "1e17 cm^-3", "grid.length": "90 um"}):
        monkeypatch.chdir(tmp_path)
        changed = aqwake.Deck(aqwake.Deck(source, {"model.seed": 7}), {"beam.more.file": beam})
        monkeypatch.chdir(tmp_path.parent)
        copied = pickle.loads(pickle.dumps(changed))
        assert copied.resolved(tmp_path).to_toml() == changed.resolved(tmp_path).to_toml()
