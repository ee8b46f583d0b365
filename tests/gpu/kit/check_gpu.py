#!/usr/bin/env python3
"""Checks aqwake on this machine's GPU, in under 8 minutes, and writes one report.

It compares every model with the CPU program, runs compute-sanitizer if there is one, and times
both programs. Exit status: 0 all passed, 1 something failed or was left out for lack of time.
"""

import argparse
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

KIT = Path(__file__).resolve().parent
TOLERANCE = 1e-7
BUDGET_SECONDS = 460
LEAN = ["output.at=[]", "output.fields=[]", "output.particles=false", "output.overview=false"]
# A name, a deck of bench/, and what is changed in it.
BENCHMARKS = [
    ("the paper's ramp", "density_ramp", []),
    ("the ramp in 256 steps", "density_ramp", ["propagation.ds=1.25 um"]),
    ("a 5 cm stage", "stage", []),
    ("hosing in 3D", "hosing_3d", []),
]
SANITIZED = ["coarse_ramp", "gas_trapping", "laser_circular", "paper_planar", "volume_beams"]


class Failed(Exception):
    pass


class Checker:
    def __init__(self, scratch, report, seconds):
        self.scratch, self.report, self.passed = scratch, report, True
        self.deadline = time.monotonic() + seconds

    def say(self, text=""):
        print(text, flush=True)
        print(text, file=self.report, flush=True)

    def call(self, *command, limit=120):
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise Failed("left out, as the time is spent")
        try:
            done = subprocess.run(
                list(map(str, command)),
                capture_output=True,
                text=True,
                errors="replace",
                timeout=min(limit, left),
                env={**os.environ, "AQWAKE_MPI": "0"},
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise Failed(error) from None
        if done.returncode != 0:
            raise Failed(f"exit status {done.returncode}\n{(done.stdout + done.stderr)[-3000:]}")
        return done.stdout.strip()

    def run(self, program, deck, settings=(), flags=(), wrapper=()):
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        options = [word for setting in settings for word in ("--set", setting)]
        self.call(
            *wrapper, KIT / "bin" / program, "run", deck, "-q", "-o", folder, *options, *flags
        )
        return folder

    def item(self, name, work, *arguments):
        """Reports what `work` returns, or why it failed."""
        try:
            self.say(f"- {name}: {work(*arguments)}")
        except Failed as problem:
            self.passed = False
            self.say(f"- {name}: FAILED: " + str(problem).strip().replace("\n", "\n  "))

    def compare(self, deck, wrapper=()):
        from differences import SINGLE_PRECISION, differences

        expected = self.run("cpu", deck, flags=["--threads", "1"])
        found = self.run("gpu", deck, wrapper=wrapper)
        changes = dict(differences(expected, found))
        limits = {name: SINGLE_PRECISION if "(mesh)" in name else TOLERANCE for name in changes}
        if beyond := [name for name in changes if not changes[name] <= limits[name]]:
            raise Failed("\n".join(f"{name} differs by {changes[name]:.1e}" for name in beyond[:8]))
        return f"agrees to {max(changes[n] for n in changes if limits[n] == TOLERANCE):.0e}"

    def sanitize(self, sanitizer, tool, deck):
        wrapper = [sanitizer, "--tool", tool, "--error-exitcode", "9", "--target-processes", "all"]
        self.run("gpu", deck, ["propagation.end=40 um", "output.at=[]"], wrapper=wrapper)
        return "nothing found"

    def time(self, deck, settings):
        gpu, cpu = (
            json.loads((self.run(program, deck, LEAN + settings) / "summary.json").read_text())
            for program in ("gpu", "cpu")
        )
        work = gpu["steps"] * gpu["layers"] * gpu["jets"]
        phases = ", ".join(f"{name} {value:.2f}" for name, value in gpu["phase_seconds"].items())
        return (
            f"{gpu['seconds']:.2f} s on the GPU with {gpu['lanes']} lanes, "
            f"{1e9 * gpu['solver_seconds'] / work:.2f} ns a jet and layer ({phases}); "
            f"{cpu['seconds']:.2f} s on {cpu['threads']} CPU threads; "
            f"ratio {cpu['seconds'] / gpu['seconds']:.2g}"
        )


def check(checker, quick):
    checker.say(f"# aqwake on a GPU\n\n- system: {platform.platform()}, {os.cpu_count()} cores")
    if shutil.which("nvidia-smi"):
        query = "--query-gpu=name,driver_version,memory.total"
        checker.item("device", checker.call, "nvidia-smi", query, "--format=csv,noheader")
    for program in ("gpu", "cpu"):
        checker.item(f"{program} program", checker.call, KIT / "bin" / program, "--version")

    checker.say(f"\n## Against the CPU, to {TOLERANCE:g}\n")
    for deck in sorted((KIT / "decks").glob("*.toml")):
        checker.item(deck.stem, checker.compare, deck)
    for deck in (KIT / "decks").glob("volume_beams.toml"):
        streaming = ["env", "AQWAKE_HISTORY=host"]
        checker.item(f"{deck.stem}, history on the host", checker.compare, deck, streaming)

    checker.say("\n## Benchmarks\n")
    coarse = (
        ["grid.dx=3 um", "grid.dxi=3 um", "grid.half_width=48 um", "propagation.end=20 um"]
        if quick
        else []
    )
    for name, deck, settings in BENCHMARKS:
        checker.item(name, checker.time, KIT / "bench" / f"{deck}.toml", settings + coarse)

    checker.say("\n## compute-sanitizer\n")
    sanitizer = shutil.which("compute-sanitizer", path=f"{os.environ['PATH']}:/usr/local/cuda/bin")
    if sanitizer is None:
        checker.say("Not run: this machine has none.")
    for tool in ("memcheck", "synccheck", "racecheck") if sanitizer else ():
        for name in SANITIZED[: 1 if quick or tool == "racecheck" else None]:
            deck = KIT / "decks" / f"{name}.toml"
            checker.item(f"{tool} on {name}", checker.sanitize, sanitizer, tool, deck)
    checker.say("\nAll passed." if checker.passed else "\nSomething FAILED.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--report", type=Path, default=Path("gpu-report.md"), help="(gpu-report.md)"
    )
    parser.add_argument("--quick", action="store_true", help="tiny benchmarks, to try the script")
    options = parser.parse_args()
    try:
        import differences  # noqa: F401

        report = open(options.report, "w", encoding="utf-8")  # noqa: SIM115
    except ImportError as error:
        parser.error(f"{error}; use a Python that has NumPy and h5py")
    except OSError as error:
        parser.error(f"{error}; choose another place with --report")
    with report, tempfile.TemporaryDirectory() as scratch:
        checker = Checker(Path(scratch), report, BUDGET_SECONDS)
        check(checker, options.quick)
    print(f"The report is in {options.report}")
    return 0 if checker.passed else 1


if __name__ == "__main__":
    sys.exit(main())
