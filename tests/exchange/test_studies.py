"""Many runs: an optimisation by Optimas, and scans on Dask's and mpi4py's workers."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from aqwake_testing import SMALL_DECK
from distributed import Client, LocalCluster
from gest_api.vocs import VOCS
from optimas.diagnostics import ExplorationDiagnostics
from optimas.explorations import Exploration
from optimas.generators import ExternalGenerator, GridSamplingGenerator

import aqwake
from aqwake.adapters.optimas import AqwakeEvaluator

WITNESS = {"charge": "1 pC", "gamma": 2000, "sigma_x": "0.2 um", "sigma_xi": "1 um", "xi": "-80 um"}
WITNESS |= {"particles": 200, "test": True}
GRID = {"beam.driver.peak_current": ["0.5 kA", "1 kA"], "plasma.density_scale": [1, 1.1]}


@pytest.fixture
def deck(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("deck.toml").write_text(SMALL_DECK, encoding="utf-8")
    return aqwake.Deck("deck.toml", {"beam.witness": WITNESS})


class Climber:
    """Tries both sides of the best place so far, ever closer. Optimas's own need PyTorch."""

    def __init__(self):
        self.best, self.reach = {"place": -75.0, "gain": -np.inf}, 32.0

    def suggest(self, count):
        self.reach /= 2
        return [{"place": self.best["place"] + side * self.reach} for side in (-1, 1)]

    def ingest(self, trials):
        sound = [trial for trial in trials if np.isfinite(trial["gain"])]
        self.best = max([self.best, *sound], key=lambda trial: trial["gain"])


def test_optimas_finds_the_crest_of_the_wake(deck):
    vocs = VOCS(
        variables={"place": [-115, -40]},
        objectives={"gain": "MAXIMIZE"},
        observables=["witness.xi_um"],
    )
    evaluator = AqwakeEvaluator(
        deck,
        lambda trial: {"beam.witness.xi": f"{trial['place']} um"},
        measure=lambda run: {"gain": np.diff(run.table("beam_witness")["energy_MeV"]).sum()},
    )
    generator = ExternalGenerator(Climber(), vocs=vocs)
    exploration = Exploration(generator, evaluator, max_evals=12, sim_workers=2)
    exploration.run()
    history = exploration.history
    assert set(history["trial_status"]) == {"COMPLETED"} and len(history) == 12
    assert history["witness.xi_um"].tolist() == pytest.approx(history["place"].tolist(), abs=0.01)
    best = history.loc[history["gain"].idxmax()]
    folder = ExplorationDiagnostics(exploration).get_evaluation_dir_path(best["trial_index"])
    xi, ez = aqwake.Result(folder).axis_ez()
    assert best["place"] == pytest.approx(xi[ez.argmin()], abs=1)
    felt = np.interp(-aqwake.Result(folder).particles("witness").xi.to("um"), -xi, ez).mean()
    assert best["gain"] == pytest.approx(-felt * 0.2, rel=0.01)  # MeV in 0.2 mm


@pytest.mark.parametrize("tolerate", [False, True])
def test_optimas_skips_doubtful_failed_and_refused_runs(deck, tolerate):
    """Layers of 1 µm are sound, of 6 µm doubtful and of 40 µm unstable; none is negative."""
    vocs = VOCS(variables={"grid.dxi": [-1, 1]}, objectives={"ez_min_GVm": "MINIMIZE"})
    causes = ["grid", "energy", "gauss"] if tolerate else []
    evaluator = AqwakeEvaluator("deck.toml", tolerate=causes)
    exploration = Exploration(GridSamplingGenerator(vocs, [2]), evaluator, sim_workers=2)
    exploration.evaluate_trials({"grid.dxi": [1e-6, 6e-6, 40e-6, -1e-6]})
    history = exploration.history.sort_values("trial_index")
    assert history["trust"].tolist() == ["ok", "doubtful", "failed", "failed"]
    counted = [True, tolerate, False, False]
    assert (history["trial_status"] == "COMPLETED").tolist() == counted
    assert np.isfinite(history["ez_min_GVm"]).tolist() == counted
    assert "grid" in history["doubts"].iloc[1] and "grid.dxi" in history["messages"].iloc[3]
    assert exploration.generator.n_completed_trials == sum(counted)


def test_optimas_resumes(deck):
    vocs = VOCS(variables={"plasma.density_scale": [1, 2]}, objectives={"wake_J": "MAXIMIZE"})
    for resume in (False, True):
        generator = GridSamplingGenerator(vocs, [3])
        exploration = Exploration(generator, AqwakeEvaluator(deck), max_evals=3, resume=resume)
        exploration.run(2)
    assert exploration.history["trial_status"].tolist() == ["COMPLETED"] * 3


def test_a_scan_on_dask_is_the_local_scan_and_outlives_a_failure(deck):
    local = aqwake.scan(deck, GRID, "local")
    Path("dask").mkdir()
    Path("dask", Path(local["folder"][1]).name).write_text("in the way")
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        with pytest.warns(aqwake.RunWarning, match="1 of 4 runs"):
            table = aqwake.scan(deck, GRID, "dask", executor=client.get_executor())
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) == 4
        assert table["status"].tolist() == ["done", "failed", "done", "done"]
        assert "cannot be the output folder" in table["messages"][1]
        Path(table["folder"][1]).unlink()
        table = aqwake.scan(deck, GRID, "dask", executor=client)
    assert np.array_equal(table["witness.energy_MeV"], local["witness.energy_MeV"])


@pytest.mark.skipif("AQWAKE_MPIEXEC" not in os.environ, reason="built without MPI")
def test_a_scan_on_mpi4py_is_the_local_scan(deck):
    Path("study.py").write_text(
        "import aqwake, mpi4py.futures\n"
        "if __name__ == '__main__':\n"
        "    with mpi4py.futures.MPIPoolExecutor() as pool:\n"
        f"        aqwake.scan('deck.toml', {GRID}, 'mpi', executor=pool)\n"
    )
    launch = [os.environ["AQWAKE_MPIEXEC"], "-n", "3", sys.executable, "-m", "mpi4py.futures"]
    shared_memory = os.environ | {"OMPI_MCA_btl": "^tcp"}
    subprocess.run([*launch, "study.py"], check=True, timeout=120, env=shared_memory)
    local = aqwake.scan("deck.toml", GRID, "local")
    for folder in map(Path, local["folder"]):
        assert (
            Path("mpi", folder.name, "steps.csv").read_text() == (folder / "steps.csv").read_text()
        )
