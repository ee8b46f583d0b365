"""Decks, runs, errors and stops, held against the command line."""

import ctypes
import gc
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from aqwake_testing import aqwake as command

import aqwake

# Small random beams are noisy.
pytestmark = pytest.mark.filterwarnings("ignore::aqwake.RunWarning")

LONG = {"propagation.end": "600 um"}


def tables(folder):
    found = {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
    assert found
    return found


def witness(count=500, **changes):
    x, y, xi, ux = np.random.default_rng(3).normal(size=(4, count))
    arrays = {"x": 1e-6 * x, "y": 1e-6 * y, "xi": -90e-6 + 2e-6 * xi, "ux": ux}
    return aqwake.Particles(**{**arrays, "uz": 1000, "weight": 1e4, **changes})


def test_file_dict_and_command_give_identical_numbers(deck, run):
    expected = run(deck, {"plasma.density_scale": 1 / 3})
    from_file = aqwake.run(aqwake.Deck(deck, {"plasma.density_scale": np.float64(1 / 3)}), "file")
    values = {
        "grid": {"half_width": "80 um", "length": 120e-6, "dx": "1 µm", "dxi": "1 um"},
        "propagation.end": aqwake.Quantity(200, "um"),
        "propagation.ds": "20 um",
        "plasma": {"particles_per_cell": np.int64(4), "density": "2e17 cm^-3", "radius": None},
        "plasma.density_scale": 1 / 3,
        "beam": {"driver": {"peak_current": "1 kA", "gamma": 2000, "sigma_x": "5 um"}},
        "beam.driver": {"sigma_xi": "8 um", "xi": "-40 um", "emittance": "5 um", "particles": 4000},
        "output.overview": np.False_,
    }
    for result in (from_file, aqwake.run(values, "dict")):
        assert tables(result.folder) == tables(expected.folder)
        assert np.array_equal(result.field("Ez").values, expected.mesh("E", "z").values)
        assert np.array_equal(result.particles("driver").uz, expected.particles("driver")["uz"])


def test_input_toml_repeats_a_run_from_arrays(deck):
    s = np.linspace(0, 200, 17)
    density = aqwake.profile(s, 2e17 * (1 + s / 1700), ("um", "cm^-3"))
    beam = witness()
    changes = {"plasma.density": density, "beam.w.file": beam, "output.at": [0]}
    result = aqwake.run(aqwake.Deck(deck, changes), 'naïve "run", #1')
    steps = result.table("steps")
    assert steps["density_cm3"] == pytest.approx(2e17 * (1 + steps["s_um"] / 1700))
    loaded = result.particles("w", s=0)
    order = np.argsort(loaded.id)
    for name in ("x", "y", "xi", "ux", "uz", "weight"):
        np.testing.assert_allclose(getattr(loaded, name)[order], getattr(beam, name), rtol=1e-12)
    command("run", result.folder / "input.toml", "-o", deck.parent / "again", cwd="/")
    assert tables("again") == tables(result.folder)


def test_particles_pass_from_run_to_run_with_their_species(deck):
    changes = {"beam.w": {"file": witness(), "species": "proton"}}
    out = aqwake.run(aqwake.Deck(deck, changes), "one").particles("w")
    second = aqwake.run(aqwake.Deck(deck, {"beam.w.file": out}), "two")
    assert second.table("beam_w")["energy_MeV"][0] == pytest.approx(out.energy.to("MeV").mean())
    assert out.energy.to("GeV").mean() == pytest.approx(938.3, rel=1e-3)
    assert sorted(second.particles("w").id) == sorted(out.id)


def test_only_the_particles_of_the_present_results_are_kept(deck):
    first, second = (aqwake.Deck(deck, {"beam.w.file": witness(count)}) for count in (50, 60))
    aqwake.run(first, "out")
    kept = list(Path("out/inputs").iterdir())
    with pytest.raises(aqwake.InputError, match="holds earlier results"):
        aqwake.run(second, "out")
    assert list(Path("out/inputs").iterdir()) == kept
    aqwake.run(second, "out", overwrite=True)
    assert len(list(Path("out/inputs").iterdir())) == 1 and not kept[0].exists()
    assert aqwake.run(aqwake.Deck(first, {"beam.w": None}), "none").beams == ["driver"]


@pytest.mark.parametrize(
    "change",
    [{"grid.dz": "1 um"}, {"grid.dx": "1 kA"}, {"grid.dx": -1}, {"plasma.radius": None}],
)
def test_errors_have_the_command_lines_words(deck, run, change):
    with pytest.raises(aqwake.InputError) as error:
        aqwake.run(aqwake.Deck(deck, change), "out")
    assert f"error: {error.value}\n" == run(deck, change, status=2).stderr
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: aqwake.Deck(os.fsdecode(b"absent\xff.toml")), "absent"),
        (lambda: aqwake.Deck({"grid.dx": {1e-6}}), "grid.dx: a set"),
        (lambda: aqwake.Deck({"beam.w": witness()}), "beam.NAME.file"),
        (lambda: aqwake.profile([0, 1], [1, 2, 3], ("m", "m^-3")), "equal length"),
        (lambda: aqwake.check({"plasma.density": np.array([[0, np.nan]])}), "finite"),
        (lambda: witness(uz=np.ones(3)), "uz has the shape"),
        (lambda: witness(weight=np.inf), "weight.* not finite"),
        (lambda: witness(charge=1e-15), "one real particle"),
        (lambda: aqwake.run({}, ""), "name is empty"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(aqwake.InputError, match=words):
        call()


def test_check_and_warnings_are_the_command_lines(deck, run):
    change = {"beam.driver.xi": "-10 um"}
    report, printed = aqwake.check(aqwake.Deck(deck, change)), run.check(deck, change)
    assert report.warnings and str(report) == printed.stdout + printed.stderr
    with pytest.warns(aqwake.RunWarning) as caught:
        aqwake.run(aqwake.Deck(deck, change), "out")
    assert [str(warning.message) for warning in caught] == run(deck, change).warnings


def test_the_callback_sees_every_step(deck):
    seen = []
    result = aqwake.run(deck, "out", on_step=seen.append)
    assert [step.index for step in seen] == list(range(seen[0].steps))
    assert [step.s for step in seen] == pytest.approx(result.table("steps")["s_um"].to("m"))
    xi, ez = result.axis_ez()
    np.testing.assert_allclose(seen[-1].xi.to("um"), xi)
    np.testing.assert_allclose(seen[-1].ez.to("GV/m"), ez)


def test_every_kind_of_stop_can_be_resumed(deck):
    deck = aqwake.Deck(deck, LONG)
    expected = tables(aqwake.run(deck, "whole").folder)
    assert aqwake.run(deck, "false", on_step=lambda step: step.ez.max() < 0).status == "stopped"
    with pytest.raises(ZeroDivisionError):
        aqwake.run(deck, "raised", on_step=lambda step: 1 / step.index)
    assert aqwake.Result("raised").status == "stopped"
    for folder in ("false", "raised"):
        assert tables(aqwake.run(deck, folder, resume=True).folder) == expected


def test_ctrl_c_leaves_a_checkpoint(deck):
    script = (
        "import aqwake, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "deck = aqwake.Deck('deck.toml', {'propagation.end': '1 m', 'beam.driver.rigid': True})\n"
        "aqwake.run(deck, 'out', verbose=True, threads=2)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        assert "steps on" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate()[1].endswith("KeyboardInterrupt\n")
    summary = aqwake.Result("out").summary
    assert summary["status"] == "stopped" and "signal" in summary["reason"]
    assert any(Path("out/checkpoint").iterdir())


def test_threads_and_forked_workers_can_run_decks(deck):
    expected = tables(aqwake.run(deck, "main").folder)
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(aqwake.run, [deck] * 2, ["a", "b"]))
        with pytest.raises(aqwake.InputError, match="holds earlier results"):
            pool.submit(aqwake.run, deck, "a").result()
        with pytest.raises(aqwake.InputError, match="main thread"):
            pool.submit(aqwake.run, deck, "c", on_step=print).result()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        results.append(pool.apply(aqwake.run, (deck, "forked")))
    assert all(tables(result.folder) == expected for result in results)


def test_the_package_carries_the_command():
    process = subprocess.run([sys.executable, "-m", "aqwake", "--version"], capture_output=True)
    assert process.stdout.decode().startswith(f"aqwake {aqwake.__version__} ")


class Mallinfo(ctypes.Structure):
    """glibc's counts. Unlike the resident size, they show a leak that fits into freed memory."""

    _fields_ = [("counts", ctypes.c_size_t * 10)]


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer replaces malloc")
def test_200_runs_leak_nothing(deck):
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = Mallinfo

    def in_use():
        gc.collect()
        # The interpreter keeps the last few thousand attribute names that were looked up.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        *_, mapped, _, _, heap, _, _ = mallinfo().counts
        return np.array([mapped + heap, sys.getallocatedblocks(), len(os.listdir("/dev/fd"))])

    def repeat(count):
        for _ in range(count):
            changes = {"propagation.end": "20 um", "beam.driver.particles": 500}
            changed = aqwake.Deck(deck, {**changes, "beam.w.file": witness(100)})
            result = aqwake.run(changed, "out", overwrite=True, on_step=lambda step: None)
            result.field("Ez")

    repeat(20)
    before = in_use()
    repeat(200)
    memory, objects, files = in_use() - before
    print(f"grew by {memory} bytes and {objects} objects")
    # The smallest array of this run, E_z on the axis, has 968 bytes.
    assert memory < 200 * 500 and objects < 200 and files == 0
