"""Runs clang-tidy on a build's sources, several to a translation unit.

Nearly all of its time goes on library headers, which a batch of sources reads only once.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
Flags = tuple[str, ...]

# The compiler enforces its own warnings, on the sources as they are. A template's body is parsed
# only where it is used, which spares most of the libraries'.
EXTRA_FLAGS = ("-w", "-fdelayed-template-parsing")


def sources_by_flags(build: Path) -> dict[Flags, list[Path]]:
    groups: dict[Flags, list[Path]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        words = shlex.split(entry["command"])
        if ROOT in source.parents and build not in source.parents:
            groups.setdefault(tuple(words[1 : words.index("-o")]), []).append(source)
    return groups


def declared_names(source: Path) -> set[str]:
    """Roughly those at namespace scope, where clang-format starts a line without indent."""
    pattern = r"^(?!namespace|TEST_|[\s#/}])[^(={\[\n]*?(?<![:\w])(\w+) ?(?:[(={\[]|: )"
    return set(re.findall(pattern, source.read_text(encoding="utf-8"), re.M))


def batches(sources: list[Path]) -> list[list[Path]]:
    """Sources that declare one name cannot share a batch."""
    made: list[tuple[list[Path], set[str]]] = []
    for source in sources:
        names = declared_names(source)
        batch = next((batch for batch in made if not batch[1] & names), None)
        if batch is None:
            made.append(batch := ([], set()))
        batch[0].append(source)
        batch[1].update(names)
    return [members for members, _ in made]


def findings(flags: Flags, sources: list[Path]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.writelines(f'#include "{source}"\n' for source in sources)
        unit.flush()
        command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", unit.name]
        done = subprocess.run(
            [*command, "--", *flags, *EXTRA_FLAGS], capture_output=True, text=True
        )
    if done.returncode == 0:
        return ""
    errors = re.findall(r"^(.+?):\d+:\d+: .*\[clang-diagnostic-error\]$", done.stdout, re.M)
    if not errors or len(sources) == 1:
        return done.stdout or done.stderr or f"clang-tidy ended with {done.returncode}\n"
    # Names clashed after all. The sources that the errors name get a batch of their own.
    apart = [source for source in sources if str(source) in errors]
    if len(apart) in (0, len(sources)):
        apart = sources[::2]
    return findings(flags, apart) + findings(flags, [s for s in sources if s not in apart])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a configured build folder")
    parser.add_argument("folders", nargs="*", type=Path, default=[ROOT], help="by default all")
    options = parser.parse_args()
    wanted = {folder.resolve() for folder in options.folders}
    jobs = [
        (flags, batch)
        for flags, sources in sources_by_flags(options.build.resolve()).items()
        for batch in batches([source for source in sources if wanted & set(source.parents)])
    ]
    jobs.sort(key=lambda job: -len(job[1]))
    with ThreadPoolExecutor(int(os.environ.get("JOBS", 0)) or os.cpu_count()) as pool:
        found = "".join(pool.map(lambda job: findings(*job), jobs))
    print(f"{found}clang-tidy read {sum(len(batch) for _, batch in jobs)} sources")
    return 1 if found or not jobs else 0


if __name__ == "__main__":
    sys.exit(main())
