#!/usr/bin/env python3
"""Checks aqwake on this machine's GPU, in under 8 minutes, and writes one report.

It compares every model with the CPU program, times both programs, volumes and ensembles, and runs
compute-sanitizer if there is one.
Exit status: 0 all passed, 1 something failed or was left out for lack of time.
"""

import argparse
import ctypes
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
# The cells across square.toml, its layers and its steps. The larger ones are shorter, to fit.
SQUARES = [(128, 512, 128), (256, 512, 64), (512, 256, 32), (1024, 128, 16)]
# A name, a deck of bench/, what is changed in it, and the number of members.
ENSEMBLES = [
    ("5 cm stages", "stage", [], 16),
    ("single steps of that stage", "stage", ["propagation.end=0 um"], 256),
]


def peak_bandwidth():
    """Bytes a second of the first GPU's memory, from NVIDIA's driver; None without one."""
    clock_in_khz, bus_in_bits = 36, 37  # the numbers of these attributes
    try:
        driver = ctypes.CDLL("libcuda.so.1")
    except OSError:
        return None
    device, clock, bus = ctypes.c_int(), ctypes.c_int(), ctypes.c_int()
    failed = (
        driver.cuInit(0)
        or driver.cuDeviceGet(ctypes.byref(device), 0)
        or driver.cuDeviceGetAttribute(ctypes.byref(clock), clock_in_khz, device)
        or driver.cuDeviceGetAttribute(ctypes.byref(bus), bus_in_bits, device)
    )
    return None if failed else 2 * clock.value * 1e3 * bus.value / 8


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def phases_of(summary):
    return ", ".join(f"{name} {value:.2f}" for name, value in summary["phase_seconds"].items())


class Failed(Exception):
    pass


class Checker:
    def __init__(self, scratch, report, seconds):
        self.scratch, self.report, self.passed = scratch, report, True
        self.deadline = time.monotonic() + seconds
        self.bandwidth = peak_bandwidth()
        self.expected = {}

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
        """A list of decks runs as an ensemble."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        command = ["ensemble", *deck] if isinstance(deck, list) else ["run", deck]
        options = [word for setting in settings for word in ("--set", setting)]
        self.call(*wrapper, KIT / "bin" / program, *command, "-q", "-o", folder, *options, *flags)
        return folder

    def item(self, name, work, *arguments):
        """Reports what `work` returns, or why it failed."""
        try:
            self.say(f"- {name}: {work(*arguments)}")
        except Failed as problem:
            self.passed = False
            self.say(f"- {name}: FAILED: " + str(problem).strip().replace("\n", "\n  "))

    def compare(self, deck, wrapper=()):
        return f"agrees to {self.difference(deck, self.run('gpu', deck, wrapper=wrapper)):.0e}"

    def compare_together(self, decks, wrapper):
        folder = self.run("gpu", decks, wrapper=wrapper)
        return f"agree to {max(self.difference(deck, folder / deck.stem) for deck in decks):.0e}"

    def difference(self, deck, found):
        from differences import SINGLE_PRECISION, differences

        if deck not in self.expected:
            self.expected[deck] = self.run("cpu", deck, flags=["--threads", "1"])
        changes = dict(differences(self.expected[deck], found))
        limits = {name: SINGLE_PRECISION if "(mesh)" in name else TOLERANCE for name in changes}
        if beyond := [name for name in changes if not changes[name] <= limits[name]]:
            told = (f"{deck.stem}: {name} differs by {changes[name]:.1e}" for name in beyond[:8])
            raise Failed("\n".join(told))
        return max(changes[name] for name in changes if limits[name] == TOLERANCE)

    def sanitize(self, sanitizer, tool, deck):
        wrapper = [sanitizer, "--tool", tool, "--error-exitcode", "9", "--target-processes", "all"]
        self.run("gpu", deck, ["propagation.end=40 um", "output.at=[]"], wrapper=wrapper)
        return "nothing found"

    def traffic(self, summary):
        """The least that memory must move: each layer's state, read once and written once."""
        moved = 2e6 * summary["layer_state_MB"] * summary["steps"] * summary["layers"]
        rate = moved / summary["solver_seconds"]
        share = f", {100 * rate / self.bandwidth:.2g}% of the bandwidth" if self.bandwidth else ""
        return f"{rate / 1e9:.3g} GB/s of state{share}"

    def time(self, deck, settings):
        gpu, cpu = (summary_of(self.run(on, deck, LEAN + settings)) for on in ("gpu", "cpu"))
        work = gpu["steps"] * gpu["layers"] * gpu["jets"]
        text = (
            f"{gpu['seconds']:.2f} s on the GPU with {gpu['lanes']} lanes, "
            f"{1e9 * gpu['solver_seconds'] / work:.2f} ns a jet and layer ({phases_of(gpu)}), "
            f"{self.traffic(gpu)}; {cpu['seconds']:.2f} s on {cpu['threads']} CPU threads; "
            f"ratio {cpu['seconds'] / gpu['seconds']:.2g}"
        )
        for shape in () if "cells" in gpu else ("fused", "split"):
            wrapper = ["env", f"AQWAKE_LAUNCH_SHAPE={shape}"]
            forced = summary_of(self.run("gpu", deck, LEAN + settings, wrapper=wrapper))
            text += f"; {forced['seconds']:.2f} s {shape}"
        return text

    def time_square(self, cells, layers, steps):
        settings = [f"grid.{key}={192 / cells} um" for key in ("dx", "wake_cell")]
        settings += [f"grid.dxi={128 / layers} um", f"propagation.end={100 * (steps - 1)} um"]
        run = summary_of(self.run("gpu", KIT / "bench/square.toml", LEAN + settings))
        across, along = run["cells"]
        work = across * along * run["layers"] * run["steps"]
        return (
            f"{1e9 * run['solver_seconds'] / work:.3g} ns a cell and layer on {across} x {along} "
            f"cells with {run['lanes']} lanes ({phases_of(run)}), {self.traffic(run)}"
        )

    def time_ensemble(self, deck, settings, members):
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        decks = [shutil.copy(deck, folder / f"member{k}.toml") for k in range(members)]

        def rate(some, *flags):
            started = time.monotonic()
            self.run("gpu", some, LEAN + settings, flags)
            return len(some) / (time.monotonic() - started)

        return (
            f"{rate(decks):.3g} members a second with {members} together, and "
            f"{rate(decks, '--workers=1'):.3g} in turn"
        )


def tiny(deck):
    """Settings with which a benchmark only tries the script."""
    settings = ["grid.dx=6 um", "grid.dxi=6 um", "grid.half_width=48 um", "propagation.end=20 um"]
    if deck == "density_ramp":
        return [*settings, "propagation.ds=10 um"]
    settings += ["beam.witness.particles=256", "model.approximation=qsa"]
    return settings + (
        ["beam.driver.particles=256"] if deck == "stage" else ["grid.wake_cell=6 um"]
    )


def check(checker, quick):
    checker.say(f"# aqwake on a GPU\n\n- system: {platform.platform()}, {os.cpu_count()} cores")
    if shutil.which("nvidia-smi"):
        query = "--query-gpu=name,driver_version,memory.total"
        checker.item("device", checker.call, "nvidia-smi", query, "--format=csv,noheader")
    if checker.bandwidth:
        checker.say(f"- peak bandwidth of its memory: {checker.bandwidth / 1e9:.0f} GB/s")
    for program in ("gpu", "cpu"):
        checker.item(f"{program} program", checker.call, KIT / "bin" / program, "--version")

    checker.say(f"\n## Against the CPU, to {TOLERANCE:g}\n")
    decks = sorted((KIT / "decks").glob("*.toml"))
    for deck in decks:
        checker.item(deck.stem, checker.compare, deck)
    for deck in (KIT / "decks").glob("volume_beams.toml"):
        streaming = ["env", "AQWAKE_HISTORY=host"]
        checker.item(f"{deck.stem}, history on the host", checker.compare, deck, streaming)
    members = [deck for deck in decks if not quick or deck.stem in ("qsa", *SANITIZED[1:4])]
    for shape in ("split",) if quick else ("split", "fused"):
        wrapper = ["env", f"AQWAKE_LAUNCH_SHAPE={shape}"]
        checker.item(
            f"{len(members)} together, {shape}", checker.compare_together, members, wrapper
        )

    checker.say("\n## Benchmarks\n")
    for name, deck, settings in BENCHMARKS:
        arguments = KIT / "bench" / f"{deck}.toml", settings + (tiny(deck) if quick else [])
        checker.item(name, checker.time, *arguments)
    for cells, layers, steps in [(16, 32, 2)] if quick else SQUARES:
        checker.item(f"a square of {cells} cells", checker.time_square, cells, layers, steps)
    for name, deck, settings, count in ENSEMBLES:
        arguments = KIT / "bench" / f"{deck}.toml", (tiny(deck) if quick else []) + settings
        checker.item(name, checker.time_ensemble, *arguments, 2 if quick else count)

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
