"""Runs the code of docs/python.md and docs/scans.md, and the optimisation example."""

import re
import runpy

import pytest
from aqwake_testing import ROOT

import aqwake

pytestmark = pytest.mark.filterwarnings("error::aqwake.RunWarning")


def run_blocks(name):
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)
    assert {language for language, _ in blocks} == {"python"}
    names = {}
    for _, code in blocks:
        exec(code, names)
    return names


def test_every_block_of_the_manual_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = run_blocks("python.md")
    gains = [names[run].table("beam_witness")["energy_MeV"] for run in ("first", "second")]
    assert gains[0][0] < gains[0][-1] < gains[1][-1]


def test_every_block_on_scans_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run_blocks("scans.md")["table"]["status"].tolist() == ["done"] * 2
    assert (tmp_path / "scan/scan.csv").read_text("utf-8").count(",done,") == 4


def test_optimised_loading_cuts_the_spread_threefold(tmp_path):
    runpy.run_path(str(aqwake.INPUTS / "examples/optimise_loading.py"))["main"](tmp_path)
    before, after = (aqwake.Result(tmp_path / n).table("beam_witness") for n in ("before", "after"))
    assert after["energy_spread"][-1] < before["energy_spread"][-1] / 3
    assert after["charge_pC"][-1] > 0.999 * before["charge_pC"][-1]
    gain_before, gain_after = (t["energy_MeV"][-1] - t["energy_MeV"][0] for t in (before, after))
    assert gain_after > 0.9 * gain_before > 0
