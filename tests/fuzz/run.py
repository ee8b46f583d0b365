"""Runs the fuzzers side by side and reports what each did. A corpus is kept from run to run."""

import argparse
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import seeds


def prepare(name, folder):
    for part in ("corpus", "scratch"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds.SEEDS[name]()):
        (folder / "corpus" / f"seed{number}").write_bytes(seed)
    words = ("".join(f"\\x{byte:02x}" for byte in word) for word in seeds.dictionary(name))
    (folder / "dictionary").write_text("".join(f'"{word}"\n' for word in words))
    (folder / "scratch" / "profile.csv").write_text("s_um,density_cm3\n0,0\n50,1e17\n")


def fuzz(name, build, seconds):
    """Returns whether the reader survived."""
    folder = build / name
    command = [build / "bin" / name, folder / "corpus", f"-dict={folder / 'dictionary'}"]
    command += [f"-max_total_time={seconds}", f"-artifact_prefix={folder}/", "-print_final_stats=1"]
    command += ["-timeout=120"]
    environment = dict(os.environ)
    if name.startswith("openpmd"):
        # HDF5 leaks when it refuses, and on damaged files asks for any amount of memory.
        environment["ASAN_OPTIONS"] = "detect_leaks=0:allocator_may_return_null=1"
        environment["ASAN_OPTIONS"] += ":max_allocation_size_mb=256:quarantine_size_mb=16"
        environment["ASAN_OPTIONS"] += ":symbolize=0" if name == "openpmd_bytes" else ""
    with open(folder / "log", "wb") as log:
        process = subprocess.Popen(command, cwd=folder / "scratch", stderr=log, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
    said = (folder / "log").read_text(errors="replace")
    runs, edges = (
        (re.findall(pattern, said) or ["0"])[-1]
        for pattern in (r"number_of_executed_units: (\d+)", r" cov: (\d+)")
    )
    verdict = "survived" if status == 0 else f"FAILED, see {folder / 'log'}"
    busy = usage.ru_utime + usage.ru_stime
    print(f"{name:14}{runs:>9} executions{busy:6.0f} CPU s{edges:>6} edges  {verdict}", flush=True)
    return status == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder in which the fuzzers were built")
    parser.add_argument("names", nargs="*", help=f"of {', '.join(seeds.SEEDS)}; by default all")
    parser.add_argument("--seconds", type=int, default=600, help="for each fuzzer")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="fuzzers at once")
    options = parser.parse_intermixed_args()
    names, build = options.names or list(seeds.SEEDS), options.build.resolve()
    if unknown := set(names) - set(seeds.SEEDS):
        parser.error(f"no fuzzer {', '.join(unknown)}; there are {', '.join(seeds.SEEDS)}")
    if options.seconds < 1 or options.jobs < 1:
        parser.error("--seconds and --jobs must be at least 1")
    for name in names:
        prepare(name, build / name)
    with ThreadPoolExecutor(options.jobs) as pool:
        return 0 if all(list(pool.map(lambda n: fuzz(n, build, options.seconds), names))) else 1


if __name__ == "__main__":
    sys.exit(main())
