"""The command line: its commands, its refusals, and the care it takes of files."""

import fcntl
import os
import pty
import re
import subprocess

import pytest
from aqwake_testing import SMALL_DECK, Result, aqwake, assert_same_tables, program


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_version_help_and_keys():
    assert re.match(r"aqwake \d+\.\d+\.\d+ \(", aqwake("--version").stdout)
    assert "--resume" in aqwake("run", "--help").stdout
    assert "peak_current" in aqwake("keys").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "give a command"),
        (["rnu", "deck.toml"], "rnu"),
        (["run"], "deck"),
        (["run", "absent.toml"], "absent.toml"),
        (["run", "deck.toml", "--threads", "0"], "--threads"),
        (["run", "deck.toml", "--set", "grid.dx"], "grid.dx"),
        (["run", "deck.toml", "-o", "deck.toml"], "output folder"),
        (["run", "deck.toml", "-o", "deck.toml/inside"], "output folder"),
        (["run", "deck.toml", "--set", "output.xi_max=-1 mm"], "output.xi_max"),
        (["run", "deck.toml", "--set", "grid.dx=0.1 nm", "--set", "grid.dxi=1 nm"], "grid"),
        (["check", "deck.toml", "--set", "beam.driver.sigmax=3 um"], "sigma_x"),
        (["check", "deck.toml", "--set", "beam.driver.charge=1 nC"], "peak_current"),
        (["check", "deck.toml", "--set", "beam.driver.xi=-5 mm"], "whole beam"),
        (["convert", "lcode.cfg"], "lcode.cfg"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(run, arguments, words):
    run.deck_file(SMALL_DECK)
    assert words in aqwake(*arguments, status=2, cwd=run.folder).stderr
    assert [path.name for path in run.folder.iterdir()] == ["deck.toml"]


@pytest.mark.parametrize("name", ["AQWAKE_LANES", "AQWAKE_LAUNCH_SHAPE"])
def test_a_bad_variable_is_named(run, name):
    assert name in run(SMALL_DECK, env={name: "many"}, status=2).stderr


def test_check_reports_and_writes_nothing(run):
    assert "k_p" in run.check(SMALL_DECK, cwd=run.folder).stdout
    assert [path.name for path in run.folder.iterdir()] == ["deck.toml"]


def test_results_go_to_a_folder_named_after_the_deck(run):
    aqwake("run", run.deck_file(SMALL_DECK), cwd=run.folder)
    assert Result(run.folder / "results" / "deck").summary["status"] == "done"


def test_odd_names_stay_text(run):
    deck = run.folder / 'µ "run" 100%_{a}, b.toml'
    deck.write_text(SMALL_DECK)
    result = run(deck, {"output.overview": True, "grid.dxi": "6 um"}, output="a b/%T {}, é")
    assert any(deck.name in warning or "--set" in warning for warning in result.warnings)
    assert (result.folder / "overview.png").exists()


def test_earlier_results_need_overwrite(run):
    first = run(SMALL_DECK, {"output.every": 2}, output="out")
    for name in ("notes.txt", "beam_measured.csv", "openpmd/data_best.h5"):
        (first.folder / name).write_text("mine")
    before = contents(first.folder)

    assert "--overwrite" in run(SMALL_DECK, output="out", status=2).stderr
    run(SMALL_DECK, {"grid.dx": "1 kA"}, "--overwrite", output="out", status=2)
    assert contents(first.folder) == before

    run(SMALL_DECK.replace("driver", "other"), None, "--overwrite", output="out")
    after = contents(first.folder)
    assert list(after.values()).count(b"mine") == 3
    assert not any("driver" in path.name for path in after)
    assert [path.name for path in first.snapshots()] == ["data_000010.h5", "data_best.h5"]


def test_overwrite_spares_the_deck_and_the_files_that_it_reads(run):
    own = run.folder / "input.toml"
    own.write_text(SMALL_DECK)
    aqwake("run", own, "-o", run.folder, "--overwrite", status=2)
    assert own.read_text() == SMALL_DECK

    first = run(SMALL_DECK, output="out")
    before = contents(first.folder)
    deck = SMALL_DECK + f'[beam.again]\nfile = "{first.snapshot()}"\n'
    assert "reads this file" in run(deck, None, "--overwrite", output="out", status=2).stderr
    assert contents(first.folder) == before


def test_two_runs_cannot_share_a_folder(run):
    folder = os.open(run.folder, os.O_RDONLY)
    fcntl.flock(folder, fcntl.LOCK_EX)
    assert "another run" in run(SMALL_DECK, None, "--resume", output=".", status=2).stderr
    os.close(folder)


def test_the_echoed_deck_gives_the_same_results_from_another_folder(run):
    (run.folder / "ramp.csv").write_text("s_um;density_cm3\n0;1,5e17\n300;2e17\n")
    chosen = {"grid": None, "propagation.ds": "auto", "plasma.density": None}
    first = run(SMALL_DECK, {**chosen, "plasma.density_file": str(run.folder / "ramp.csv")})
    elsewhere = run.folder / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "copy.toml").write_bytes((first.folder / "input.toml").read_bytes())
    aqwake("run", "copy.toml", "-o", "out", cwd=elsewhere)
    assert_same_tables(first, Result(elsewhere / "out"))


def test_progress_is_a_bar_on_a_terminal_and_lines_elsewhere(run):
    plain = run(SMALL_DECK).stdout
    assert "100% step 11 of 11" in plain and "\r" not in plain and "\033" not in plain
    assert run(SMALL_DECK, None, "--quiet").stdout == ""

    screen, terminal = pty.openpty()
    command = [program(), "run", run.deck_file(SMALL_DECK), "-o", run.folder / "shown"]
    subprocess.run(command, stdout=terminal, check=True)
    shown = os.read(screen, 1 << 16).decode()
    os.close(terminal)
    os.close(screen)
    assert "\r[" in shown


def test_convert_writes_a_deck_that_passes_check(run):
    cfg = run.folder / "lcode.cfg"
    cfg.write_text(
        "geometry = c\nwindow-width = 5\nr-step = 0.05\nwindow-length = 10\nxi-step = 0.05\n"
        "time-limit = 100.5\ntime-step = 25\nbeam-current = -0.05\nindication-line-format = 1\n"
        'beam-profile = """\nxishape=cos, length=4, ampl=1, radius=1, energy=1000\n"""\n'
    )
    deck = run.folder / "converted.toml"
    assert "indication-line-format" in aqwake("convert", cfg, "-o", deck).stderr
    assert deck.read_text() == aqwake("convert", cfg).stdout
    aqwake("check", deck)
    assert "--overwrite" in aqwake("convert", cfg, "-o", deck, status=2).stderr
