"""The tutorial's blocks run as they stand and show what it says."""

import os
import re
import subprocess
import sys
from pathlib import Path

from aqwake_testing import ROOT, Result, program


def test_the_tutorial(tmp_path):
    """A block that opens with `# NAME` is saved under that name."""
    (tmp_path / "tests").symlink_to(ROOT / "tests")
    path = os.pathsep.join(
        [str(Path(program()).parent), str(Path(sys.executable).parent), os.environ["PATH"]]
    )
    env = {**os.environ, "PATH": path, "OMP_NUM_THREADS": "1", "MPLBACKEND": "agg"}
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    for language, text in re.findall(r"^```(\w+)\n(.*?)^```", page, re.M | re.S):
        if language == "sh":
            subprocess.run(["sh", "-ec", text], cwd=tmp_path, env=env, check=True, timeout=600)
        else:
            (tmp_path / re.match(r"# (\S+)\n", text)[1]).write_text(text, encoding="utf-8")

    assert (tmp_path / "emittance.png").read_bytes().startswith(b"\x89PNG")
    ramp, edge = Result(tmp_path / "ramp"), Result(tmp_path / "edge")
    assert not ramp.warnings and not edge.warnings
    assert ramp.table("beam_witness")["emittance_x_um"][-1] > 2.1
    assert edge.table("beam_witness")["emittance_x_um"][-1] < 2.02
