"""The tutorials' blocks run in full, as they stand, and show what the pages say.

`make gallery` names a folder in AQWAKE_PLOTS, to which the pages' pictures are then copied.
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from aqwake_testing import ROOT, Result, program, skip_if_emulated
from manual import blocks_of
from PIL import Image


@pytest.fixture
def follow(tmp_path):
    """Follows a page in a folder of its own. `pictures` are the files that the page shows."""
    skip_if_emulated()
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    folders = [Path(program()).parent, Path(sys.executable).parent, os.environ["PATH"]]
    env = {**os.environ, "PATH": os.pathsep.join(map(str, folders))}
    env |= {"OMP_NUM_THREADS": "1", "MPLBACKEND": "agg"}

    def follow_page(page, *pictures):
        for block in blocks_of(ROOT / "docs" / page):
            if block.language == "sh":
                subprocess.run(["sh", "-ec", block.code], cwd=tmp_path, env=env, check=True)
            else:
                (tmp_path / block.file_name).write_text(block.code, encoding="utf-8")
        for name in pictures:
            picture = Image.open(tmp_path / name).convert("RGB")
            if folder := os.environ.get("AQWAKE_PLOTS"):
                small = picture.quantize(256, Image.Quantize.FASTOCTREE)
                small.save(Path(folder, name.replace("/", "_")), optimize=True)
        return {path.name: Result(path) for path in tmp_path.iterdir() if path.is_dir()}

    return follow_page


def test_a_first_wake(follow):
    runs = follow("tutorial-first-wake.md", "wake/overview.png", "loading.png")
    light, heavy = (runs[name].table("beam_witness") for name in ("wake", "loaded"))
    assert runs["wake"].summary["trust"] == "ok" and not runs["wake"].warnings
    assert round(light["energy_MeV"][-1], -2) == 1500
    assert round(light["energy_spread"][-1], 2) == 0.03
    assert heavy["energy_spread"][-1] < light["energy_spread"][-1] / 2


def test_a_beam_from_a_linac(follow):
    runs = follow("tutorial.md", "emittance.png")
    assert not runs["ramp"].warnings and not runs["edge"].warnings
    assert runs["ramp"].table("beam_witness")["emittance_x_um"][-1] > 2.1
    assert runs["edge"].table("beam_witness")["emittance_x_um"][-1] < 2.02


def test_injection(follow):
    runs = follow("tutorial-injection.md", "trapped.png")
    assert "plasma electrons outrun the wake on this down-ramp" in " ".join(runs["plain"].warnings)
    assert runs["trapping"].table("beam_trapped")["charge_pC"][-1] == pytest.approx(800, rel=0.1)
    (doubt,) = runs["trapping"].summary["doubts"]
    assert (doubt["cause"], doubt["beams"]) == ("energy", ["trapped"])


def test_hosing(follow):
    runs = follow("tutorial-hosing.md", "tail.png")
    plain, chirped = (runs[name].table("beam_witness") for name in ("plain", "chirped"))
    assert np.abs(runs["plain"].table("slices_witness")["x_um"][4::5]).max() > 1.8
    assert 0 < chirped["emittance_x_um"][-1] - 2 < (plain["emittance_x_um"][-1] - 2) / 3
    assert plain["emittance_y_um"][-1] == pytest.approx(2, rel=0.005)
