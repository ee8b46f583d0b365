"""Benchmarks of aqwake, alone and against other codes. Prints tables and writes them as JSON.

The program is that in the environment variable AQWAKE; `make bench ARGS=...` sets it. Every ratio
is of times measured in the same run. Exit status: 0 done, 1 a section failed, 2 bad arguments.
"""

import argparse
import os
import platform
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable
from datetime import datetime, timezone
from pathlib import Path

from harness.bench import ROOT, Bench
from harness.process import Failed, Skipped
from harness.program import Program
from harness.report import Report, Table
from sections import (
    baseline,
    comparison,
    earlier,
    kernels,
    memory,
    ramp,
    scaling,
    schemes,
    stage,
    sweep,
    volume,
)

SECTIONS: dict[str, Callable[[Bench], list[Table]]] = {
    "compare": comparison.measure,
    "earlier": earlier.measure,
    "schemes": schemes.measure,
    "kernels": kernels.measure_phases,
    "peak": kernels.measure_share_of_peak,
    "threads": scaling.measure_threads,
    "ranks": scaling.measure_ranks,
    "memory": memory.measure,
    "baseline": baseline.measure,
    "lcode": sweep.measure,
    "waket": stage.measure,
    "fbpic": ramp.measure_ramp,
    "injection": ramp.measure_injection,
    "hipace": volume.measure,
    "baseline-3d": baseline.measure_volume,
}


def executable(text: str) -> Path:
    found = shutil.which(text) or shutil.which(os.path.abspath(text))
    if found is None:
        raise argparse.ArgumentTypeError(f"{text} is not a program that can be run")
    return Path(found).absolute()


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number above 0")
    return int(text)


def section(text: str) -> str:
    if text not in SECTIONS:
        raise argparse.ArgumentTypeError(f"there is no {text}; choose from {', '.join(SECTIONS)}")
    return text


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", type=section, help=f"any of {', '.join(SECTIONS)}; by default all")
    add("--quick", action="store_true", help="coarse cases, once each: a check, not a measurement")
    add("--repeats", type=count, metavar="N", help="take the best of N (5); long runs repeat less")
    add("--cores", type=count, default=usable_cores(), help="most threads or ranks to use (all)")
    add("--json", type=Path, default=ROOT / "results/bench.json", help="(results/bench.json)")
    add("--launcher", default="mpirun -n", help='starts ranks, given their number ("mpirun -n")')
    program = os.environ.get("AQWAKE", str(ROOT / "build/bin/aqwake"))
    add("--program", type=executable, default=program, help="aqwake, in place of $AQWAKE")
    add("--baseline", type=executable, metavar="PATH", help="a built scalar_aqsa program")
    add("--baseline-3d", type=executable, metavar="PATH", help="a built scalar_3d program")
    add("--hipace", type=executable, metavar="PATH", help="HiPACE++ 24.08 or later, for CPUs")
    add("--compare-with", type=executable, metavar="CPU_PROGRAM", help="a build to check against")
    add("--earlier", type=executable, metavar="PROGRAM", help="another build to time beside it")
    add("--peer-python", type=executable, metavar="PATH", help="a Python that has the other codes")
    return parser.parse_args()


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def run_sections(options: argparse.Namespace, scratch: Path) -> bool:
    repeats = options.repeats or (1 if options.quick else 5)
    launcher = shlex.split(options.launcher)
    bench = Bench(
        program=Program(options.program, scratch, repeats, launcher),
        scratch=scratch,
        quick=options.quick,
        repeats=repeats,
        cores=options.cores,
        baseline=options.baseline,
        baseline_3d=options.baseline_3d,
        hipace=options.hipace,
        cpu_program=options.compare_with,
        earlier_program=options.earlier,
        peer_python=options.peer_python,
    )
    report = Report(
        options.json,
        {
            "program": bench.program.version,
            "processor": processor(),
            "cores": bench.cores,
            "date": datetime.now(timezone.utc).isoformat(timespec="seconds"),
            "quick": bench.quick,
            "repeats": repeats,
        },
    )
    passed = True
    for name in dict.fromkeys(options.sections or SECTIONS):
        try:
            tables = SECTIONS[name](bench)
            status = "done" if all(table.passed for table in tables) else "failed"
            report.add(name, status, tables)
        except (Skipped, Failed) as problem:
            status = "skipped" if isinstance(problem, Skipped) else "failed"
            report.add(name, status, [], str(problem))
        passed &= status != "failed"
    print(f"\nThe figures are in {options.json}")
    return passed


def main() -> int:
    options = parse_arguments()
    try:
        with tempfile.TemporaryDirectory(prefix="aqwake-bench-") as scratch:
            return 0 if run_sections(options, Path(scratch)) else 1
    except (Failed, OSError) as problem:
        print(f"bench: {problem}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
