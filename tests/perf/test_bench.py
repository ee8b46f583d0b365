"""The benchmarks that need no other code still run. Their times are not judged."""

import json
import subprocess
import sys

from aqwake_testing import ROOT, program, skip_if_emulated


def test_the_quick_benchmarks_write_their_tables(tmp_path):
    skip_if_emulated()
    sections = ["kernels", "peak", "memory", "earlier"]
    report = tmp_path / "bench.json"
    command = [sys.executable, ROOT / "perf/bench.py", *sections, "--quick", "--cores", "1"]
    subprocess.run([*command, "--earlier", program(), "--json", report], check=True)
    found = json.loads(report.read_text(encoding="utf-8"))["sections"]
    assert list(found) == sections
    for name, section in found.items():
        # The probe of the machine's limits is built only with Kokkos Kernels.
        if name != "peak" or section["status"] != "skipped":
            assert section["status"] == "done" and all(each["rows"] for each in section["tables"])
