"""Back ends, threads, lanes, ranks and launch shapes all give the same results."""

import subprocess

import h5py
import numpy as np
import pytest
from aqwake_testing import (
    SMALL_DECK,
    assert_same_tables,
    mpi_launcher,
    on_gpu,
    other_build,
    program,
    set_options,
)

ROUND_OFF = 1e-7
SHAPES = ["split"] if on_gpu() else ["fused", "split"]

RAMP = {
    "plasma.density": [["20 um", "1.5e17 cm^-3"], ["300 um", "2e17 cm^-3"]],
    "propagation.end": "260 um",
    "output.at": ["90 um"],
}
# Falls back by 0.02 of the path: through the ranks' borders, and partly out of the window.
SLIPPING = {
    "beam.slow.charge": "2 pC",
    "beam.slow.gamma": 5,
    "beam.slow.sigma_x": "4 um",
    "beam.slow.profile": "flat_top",
    "beam.slow.length": "110 um",
    "beam.slow.xi": "-63 um",
    "beam.slow.particles": 2000,
}
CASE = RAMP | SLIPPING
# Beams and lasers are off the axis, so that their centroids are more than cancellation leaves.
PLANAR = {"model.geometry": "planar", "beam.driver.tilt_x": "20 mrad", "beam.slow.x": "0.5 um"}
PAPER = {"model.scheme": "paper"}
QSA = {"model.approximation": "qsa"}
OUT_OF_PLANE = {"plasma.external_bz": "30 T", "beam.driver.rotation": "1000 /m"}
IONS = {"plasma.ions": "mobile"}
WARM = {"plasma.temperature": "20 eV"}
LASER = PLANAR | {
    "grid.half_width": "50 um",
    "grid.dxi": "0.25 um",
    "propagation.end": "100 um",
    "laser.pulse.wavelength": "5 um",
    "laser.pulse.waist": "14 um",
    "laser.pulse.length": "10 um",
    "laser.pulse.a0": 0.3,
    "laser.pulse.xi": "-35 um",
    "laser.pulse.x": "-0.5 um",
}
CIRCULAR = LASER | {"laser.pulse.polarisation": "circular"}
MODELS = {
    "plain": {},
    "qsa": QSA,
    "rigid": {"beam.driver.rigid": True},
    "bubble": {"beam.driver.peak_current": "8 kA"},
    "planar": PLANAR,
    "planar-qsa": PLANAR | QSA,
    "out-of-plane": OUT_OF_PLANE,
    "ions": IONS,
    "warm": WARM,
    "planar-out-of-plane-ions": PLANAR | OUT_OF_PLANE | IONS,
    "laser": LASER,
    "circular-ions": CIRCULAR | IONS,
    "paper": PAPER,
    "paper-planar": PAPER | PLANAR,
    "paper-out-of-plane-ions": PAPER | OUT_OF_PLANE | IONS,
    "paper-circular": PAPER | CIRCULAR,
}


def records(path):
    """Every dataset, grouped so that the components of a vector share one scale."""
    found = {}

    def add(name, item):
        if isinstance(item, h5py.Dataset):
            record, _, component = name.rpartition("/")
            found.setdefault(record if len(component) == 1 else name, []).append(item[()].ravel())

    with h5py.File(path) as file:
        file.visititems(add)
    return {name: np.concatenate(parts).astype(float) for name, parts in found.items()}


def assert_same(expected, found):
    assert_same_tables(expected, found, ROUND_OFF)
    assert found.warnings == expected.warnings
    assert [p.name for p in found.snapshots()] == [p.name for p in expected.snapshots()]
    for one, other in zip(expected.snapshots(), found.snapshots()):
        ours, theirs = records(one), records(other)
        assert ours and list(ours) == list(theirs)
        for name, values in ours.items():
            # The files may hold single precision.
            limit = 1e-6 * np.abs(values).max(initial=0)
            np.testing.assert_allclose(theirs[name], values, rtol=0, atol=limit, err_msg=name)


@pytest.fixture(scope="module")
def alone(run_for_module):
    result = run_for_module(SMALL_DECK, CASE, "--threads", "1")
    slow = result.table("beam_slow")
    assert slow["xi_um"][-1] < slow["xi_um"][0] - 1 and slow["lost_pC"][-1] > 0
    return result


def test_the_serial_back_end(run, alone):
    result = run(SMALL_DECK, CASE, executable=other_build("serial"))
    assert result.summary["back_end"] == "Serial"
    assert_same(alone, result)


@pytest.mark.parametrize("threads", [2, 5])
def test_threads(run, alone, threads):
    result = run(SMALL_DECK, CASE, "--threads", str(threads))
    assert result.summary["back_end"] != "OpenMP" or result.summary["threads"] == threads
    assert_same(alone, result)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("lanes", [1, 3, 40])
def test_lanes(run, shape, lanes):
    """There are no more lanes than steps, or than blocks of 8 layers."""
    case = CASE | {"grid.dxi": "0.35 um", "propagation.ds": "6 um"} if lanes == 40 else CASE
    found = run(SMALL_DECK, case, env={"AQWAKE_LAUNCH_SHAPE": shape, "AQWAKE_LANES": str(lanes)})
    assert found.summary["lanes"] == lanes
    assert_same(run(SMALL_DECK, case), found)


@pytest.mark.parametrize("model", MODELS)
def test_the_launch_shape_of_gpus(run, model):
    case = CASE | {"propagation.end": "120 um"} | MODELS[model]
    fused = run(SMALL_DECK, case, executable=other_build("serial") if on_gpu() else None)
    # Threads that spin at each of the many launches would starve tests that run beside this one.
    split = {"AQWAKE_LAUNCH_SHAPE": "split", "OMP_WAIT_POLICY": "passive"}
    for threads in ("1", "2"):
        assert_same(fused, run(SMALL_DECK, case, "--threads", threads, env=split))


@pytest.mark.parametrize(("ranks", "threads"), [(2, 1), (3, 1), (2, 2)])
def test_ranks(run, alone, ranks, threads):
    result = run(SMALL_DECK, CASE, "--threads", str(threads), ranks=ranks)
    assert result.summary["ranks"] == ranks
    assert_same(alone, result)


@pytest.mark.parametrize(
    ("model", "shape"),
    [
        ("planar-out-of-plane-ions", "split"),
        ("circular-ions", SHAPES[0]),
        ("paper-circular", SHAPES[0]),
    ],
)
def test_ranks_hand_on_the_state_of_every_model(run, model, shape):
    case = CASE | MODELS[model]
    found = run(SMALL_DECK, case, ranks=3, env={"AQWAKE_LAUNCH_SHAPE": shape})
    assert_same(run(SMALL_DECK, case), found)


@pytest.mark.parametrize(
    "little",
    [
        {"propagation.end": "0 um"},
        {"grid.length": "2 um", "beam.driver.xi": "-1 um", "beam.driver.sigma_xi": "0.3 um"},
    ],
    ids=["one step", "two layers"],
)
def test_more_workers_than_work(run, little):
    expected = run(SMALL_DECK, little)
    assert_same(expected, run(SMALL_DECK, little, "--threads", "5"))
    assert_same(expected, run(SMALL_DECK, little, ranks=4))


def test_a_checkpoint_of_two_ranks_resumes_on_three(run, alone):
    run(SMALL_DECK, CASE, "--stop-after", "7", output="out", ranks=2, status=4)
    resumed = run(SMALL_DECK, CASE, "--resume", output="out", ranks=3)
    assert resumed.summary["first_step"] > 0
    assert_same(alone, resumed)


def run_with_one_odd_rank(run, rank, prefix, overrides=None):
    """Three ranks, of which one starts through the command `prefix`."""
    launcher, *one = mpi_launcher(1)
    command = [program(), "run", run.deck_file(SMALL_DECK), "-o", run.folder / "out"]
    command += set_options(overrides)
    words = [w for r in range(3) for w in (*one, *(prefix if r == rank else ()), *command, ":")]
    return subprocess.run([launcher, *words[:-1]], capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("rank", [0, 2])
def test_a_rank_that_refuses_to_start_ends_the_job(run, rank):
    job = run_with_one_odd_rank(run, rank, ["env", "AQWAKE_LANES=many"])
    assert job.returncode == 2 and "AQWAKE_LANES" in job.stderr


def test_a_rank_that_cannot_write_ends_the_job(run):
    """The limit on a file's size leaves room for MPI's shared memory, but not for the meshes."""
    large = {"grid.dx": "0.1 um", "grid.dxi": "0.1 um", "output.at": ["0 um"]}
    large |= {"plasma.particles_per_cell": 1, "beam.driver.rigid": True, "model.geometry": "planar"}
    job = run_with_one_odd_rank(run, 2, ["bash", "-c", 'ulimit -f 8000; exec "$@"', "-"], large)
    assert job.returncode == 3 and "data_000000.h5" in job.stderr
