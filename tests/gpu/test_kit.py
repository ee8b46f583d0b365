"""The GPU kit, with the emulated GPU's program. This is where every model meets the device path."""

import os
import re
import subprocess
import sys

import pytest
from aqwake_testing import ROOT, other_build
from pack_kit import model_decks, pack


@pytest.fixture
def kit(tmp_path):
    folder = tmp_path / "a kit"
    pack(other_build("emulated"), other_build("serial"), folder)
    return folder


def check(kit, **env):
    command = [sys.executable, kit / "check_gpu.py", "--quick"]
    done = subprocess.run(command, cwd=kit.parent, env=os.environ | env, capture_output=True)
    return done.returncode, (kit.parent / "gpu-report.md").read_text()


def with_sanitizer(kit, script):
    """The PATH with a stand-in, since the real one needs a real GPU."""
    path = kit.parent / "compute-sanitizer"
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return f"{kit.parent}:{os.environ['PATH']}"


def with_driver(kit):
    """The folder of a stand-in for NVIDIA's driver, whose memory is that of an H100."""
    source = """extern "C" {
        int cuInit(int) { return 0; }
        int cuDeviceGet(int*, int) { return 0; }
        int cuDeviceGetAttribute(int* value, int attribute, int) {
          *value = attribute == 36 ? 2619000 : attribute == 37 ? 5120 : 0;
          return 0;
        }}"""
    command = ["c++", "-shared", "-fPIC", "-xc++", "-", "-o", kit.parent / "libcuda.so.1"]
    subprocess.run(command, input=source, text=True, check=True)
    return str(kit.parent)


def test_every_model_gives_the_results_of_the_cpu(kit):
    path = with_sanitizer(kit, 'shift 6; exec "$@"')
    status, report = check(kit, PATH=path, LD_LIBRARY_PATH=with_driver(kit))
    print(report)
    assert status == 0 and "(Emulated" in report and "(Serial" in report
    for deck in model_decks():
        assert f"- {deck.stem}: agrees" in report
    assert report.count("ratio") == 4 and report.count("nothing found") == 3
    assert "4 together, split: agree" in report and report.count("members a second") == 2
    assert "ns a cell and layer on 16 x 16 cells" in report and "3352 GB/s" in report
    shares = re.findall(r"(\S+) GB/s of state, (\S+)% of the bandwidth", report)
    assert len(shares) == 5
    for rate, share in shares:
        assert float(share) == pytest.approx(100 * float(rate) / 3352, rel=0.06)


def test_every_module_is_among_the_models():
    decks = "".join(deck.read_text() for deck in model_decks())
    words = {
        "beam_loading": 'loading = "flat"',
        "beamline": "[element.",
        "envelope": 'model = "envelope"',
        "ionisation": "gas = ",
        "mobile_ions": 'ions = "mobile"',
        "radiation": "radiation_reaction = true",
        "resolved_laser": 'polarisation = "circular"',
        "scattering": "scattering = true",
        "spin": "spin = ",
        "trapping": "trapping = true",
    }
    for module in (ROOT / "src/physics").glob("*/"):
        assert not module.is_dir() or words[module.name] in decks


def test_a_wrong_result_and_a_finding_of_the_sanitizer_fail(kit):
    for deck in (kit / "decks").iterdir():
        if deck.stem != "qsa":
            deck.unlink()
    start = (kit / "bin/gpu").read_text()
    nudge = '[ "$1" = run ] && set -- "$@" --set plasma.density_scale=1.00001\nlib='
    (kit / "bin/gpu").write_text(start.replace("lib=", nudge, 1))
    status, report = check(kit, PATH=with_sanitizer(kit, "echo Invalid write; exit 9"))
    assert status == 1 and "- qsa: FAILED" in report and "differs by" in report
    assert "Invalid write" in report and "Something FAILED" in report


def test_a_node_without_a_gpu_is_reported(kit):
    status, report = check(kit, EMULATED_GPU_COUNT="0")
    assert status == 1 and "finds none" in report


def test_the_programs_run_on_the_c_library_that_the_kit_carries(kit):
    subprocess.run([kit / "bin/cpu", "--version"], check=True)  # unpacks them
    (loader,) = kit.glob("lib/libc/ld-linux*")
    command = [loader, "--inhibit-cache", "--library-path", f"{kit}/lib/libc:{kit}/lib", "--list"]
    listed = subprocess.run([*command, kit / "lib/aqwake-cpu"], capture_output=True, text=True)
    found = [line for line in listed.stdout.splitlines() if "=>" in line]
    assert len(found) > 5 and all(str(kit) in line for line in found)
