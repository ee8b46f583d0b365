"""Many runs in one process, on the emulated GPU. tests/cli has the command on a CPU."""

import os
import re
import signal
import subprocess
import time

import pytest
from aqwake_testing import ROOT, SMALL_DECK, Result, aqwake, set_options
from differences import differences
from emulation import counts_of, on_emulated

DECKS = ROOT / "tests/gpu/decks"
RELEASED = ROOT / "tests/release/decks"
TINY = (
    SMALL_DECK.replace('"1 um"', '"2.5 um"')
    .replace('"120 um"', '"80 um"')
    .replace('"200 um"', '"100 um"')
    .replace("= 4000", "= 200")
)


@pytest.fixture
def scan(tmp_path):
    def write(count):
        paths = [tmp_path / f"member{k}.toml" for k in range(count)]
        for k, path in enumerate(paths):
            path.write_text(TINY.replace('"1 kA"', f'"{1 + k / 50} kA"'))
        return paths

    return write


@pytest.fixture
def together(tmp_path):
    def run_all(decks, *flags, output="all", status=0, ranks=1, env=None, **settings):
        options = on_emulated(env, statistics=1, **settings) | {"status": status, "ranks": ranks}
        return aqwake("ensemble", *decks, "-o", tmp_path / output, *flags, **options)

    return run_all


def assert_identical(expected, found):
    changes = dict(differences(expected, found))
    assert changes and not any(changes.values()), found.name


def test_unlike_members_give_bit_for_bit_what_they_give_alone(run, together, tmp_path):
    """They differ in geometry, scheme, grid, modules and the passes of the solver in a volume."""
    coarser = tmp_path / "coarser.toml"
    text = (DECKS / "volume_beams.toml").read_text()
    coarser.write_text(
        text.replace('"3d"', '"3d"\napproximation = "qsa"').replace("45 um", "36 um")
    )
    decks = [DECKS / "volume_beams.toml", coarser, DECKS / "front_laser.toml"]
    decks += [RELEASED / f"{name}.toml" for name in ("gas_trapping", "paper_planar", "ions")]
    short = {"propagation.end": "20 um", "output.at": [], "output.overview": True}
    together(decks, *set_options(short))
    for deck in decks:
        alone = run(deck, short, **on_emulated()).folder
        member = tmp_path / "all" / deck.stem
        assert_identical(alone, member)
        assert (alone / "overview.png").read_bytes() == (member / "overview.png").read_bytes()


def test_members_share_their_launches_and_copies(scan, together, tmp_path):
    decks = scan(12)
    in_turn = counts_of(together(decks, "--workers=1", output="in_turn").stderr)
    shared = counts_of(together(decks, "--threads=12").stderr)
    assert shared.most_launches == 3 and shared.copies_in_rounds == 0
    # One round would do for twelve, but none waits long for a member that is late.
    assert shared.launches < in_turn.launches / 2 and shared.copies < in_turn.copies
    for deck in decks:
        assert_identical(tmp_path / "in_turn" / deck.stem, tmp_path / "all" / deck.stem)


def test_members_that_fail_do_not_stop_the_others(run, scan, together, tmp_path):
    decks = scan(5)
    decks[1].write_text(TINY.replace('"1 kA"', '"1 kg"'))
    decks[2].write_text(
        TINY.replace('dxi = "2.5 um"', 'dxi = "40 um"').replace('80 um"\ndx', '1200 um"\ndx')
    )
    decks[3].unlink()
    said = together(decks, status=3).stderr
    errors = dict(re.findall(r"^error: (member\d): (.*)", said, re.M))
    assert sorted(errors) == ["member1", "member2", "member3"]
    assert "peak_current" in errors["member1"] and "not finite" in errors["member2"]
    assert Result(tmp_path / "all/member2").summary["status"] == "failed"
    for deck in (decks[0], decks[4]):
        assert_identical(run(deck, **on_emulated()).folder, tmp_path / "all" / deck.stem)


def test_members_wait_for_room_so_more_of_them_need_no_more_memory(scan, together, tmp_path):
    one = counts_of(together(scan(1), output="one").stderr).bytes_used
    used = counts_of(together(scan(10), memory=4 * one).stderr).bytes_used
    assert 1.5 * one < used < 4 * one
    lanes = {Result(folder).summary["lanes"] for folder in tmp_path.glob("*/member*")}
    assert len(lanes) == 1


def test_members_stop_and_resume(scan, together, tmp_path):
    decks = scan(3)
    together(decks, output="whole")
    together(decks, "--stop-after=2", status=4)
    together(decks, "--resume")
    for deck in decks:
        assert Result(tmp_path / "all" / deck.stem).summary["first_step"] == 2
        assert_identical(tmp_path / "whole" / deck.stem, tmp_path / "all" / deck.stem)


def test_a_signal_leaves_checkpoints_and_starts_no_more(scan, tmp_path):
    options = on_emulated()
    command = [options["executable"], "ensemble", *scan(4), "--workers=2", "-o", tmp_path / "all"]
    with subprocess.Popen([*command, "--set", "propagation.end=20 mm"]) as process:
        while len(list(tmp_path.glob("all/*/steps.csv"))) < 2 and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 4
    assert (
        len(list(tmp_path.glob("all/*/checkpoint/state.h5")))
        == len(os.listdir(tmp_path / "all"))
        == 2
    )


def test_ranks_take_a_gpu_and_a_share_of_the_members_each(scan, together, tmp_path):
    done = together(scan(3), ranks=2, count=2)
    assert sorted(re.findall(r"GPU (\d) used", done.stderr)) == ["0", "1"]
    assert sorted(re.findall(r"member(\d): done", done.stdout)) == ["0", "1", "2"]
    assert Result(tmp_path / "all/member1").summary["ranks"] == 1
