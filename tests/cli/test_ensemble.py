"""`aqwake ensemble`, on whatever the program is built for."""

import pytest
from aqwake_testing import SMALL_DECK, Result, aqwake, assert_same_tables, skip_if_emulated


@pytest.fixture
def decks(tmp_path):
    skip_if_emulated()
    for name, current in (("weak", "0.5 kA"), ("a strong one", "1 kA")):
        (tmp_path / f"{name}.toml").write_text(SMALL_DECK.replace("1 kA", current))
    return [tmp_path / "weak.toml", tmp_path / "a strong one.toml"]


def test_each_deck_gets_the_overrides_and_a_folder_of_its_name(run, decks, tmp_path):
    done = aqwake("ensemble", *decks, "--set", "propagation.end=100 um", cwd=tmp_path)
    assert "weak: done" in done.stdout and "a strong one: done" in done.stdout
    for deck in decks:
        member = Result(tmp_path / "results" / deck.stem)
        assert_same_tables(run(deck, {"propagation.end": "100 um"}), member, 1e-9)


def test_earlier_results_are_kept_and_the_other_members_run(decks, tmp_path):
    aqwake("ensemble", decks[0], "-o", tmp_path / "out")
    before = (tmp_path / "out/weak/summary.json").read_bytes()
    refused = aqwake("ensemble", *decks, "-o", tmp_path / "out", "-q", status=2)
    assert refused.stderr.startswith("error: weak: ") and "--overwrite" in refused.stderr
    assert refused.stdout == "" and (tmp_path / "out/weak/summary.json").read_bytes() == before
    assert Result(tmp_path / "out/a strong one").summary["status"] == "done"
    aqwake("ensemble", *decks, "-o", tmp_path / "out", "--resume")


def test_two_decks_of_one_name_are_refused_before_any_runs(decks, tmp_path):
    refused = aqwake("ensemble", *decks, tmp_path / "old/weak.toml", cwd=tmp_path, status=2)
    assert "would both write to" in refused.stderr and not (tmp_path / "results").exists()


@pytest.mark.parametrize("flags", [["--workers=0"], ["--threads=5000"], ["-o", ""]])
def test_bad_options_are_refused(decks, tmp_path, flags):
    refused = aqwake("ensemble", *decks, *flags, cwd=tmp_path, status=2)
    assert refused.stderr.count("error: ") == 1 and sorted(tmp_path.iterdir()) == sorted(decks)
