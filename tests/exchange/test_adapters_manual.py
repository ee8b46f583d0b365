"""Runs the code of docs/adapters.md, which needs the other codes."""

import os
import re

import pytest
from aqwake_testing import ROOT

os.environ["NUMBA_DISABLE_JIT"] = "1"  # compiling would take longer than these few particles


@pytest.mark.filterwarnings("error::aqwake.RunWarning")
def test_every_block_of_the_page_runs(abel, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/adapters.md").read_text(encoding="utf-8")
    names = {}
    exec("".join(re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)), names)
    assert names["bunch"].pz.mean() > names["witness"].uz.mean() > 2000
    assert names["study"].history["trial_status"].tolist() == ["COMPLETED"] * 4
    assert names["linac"].final_beam.energy() == pytest.approx(2.2e9, rel=0.01)
