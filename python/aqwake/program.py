"""The aqwake program, which the package carries."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import NoReturn

from ._solver import program
from .errors import InputError, RunError

_BAD_INPUT, _FAILED, _STOPPED = 2, 3, 4


def main() -> NoReturn:
    """The `aqwake` command."""
    try:
        path = program()
    except ImportError as error:
        sys.exit(f"error: {error}")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would too
    os.execv(path, ["aqwake", *sys.argv[1:]])


def run_apart(
    deck: bytes,
    folder: Path,
    threads: int,
    resume: bool,
    overwrite: bool = False,
    verbose: bool = False,
    stop: threading.Event | None = None,
    gpu: int | None = None,
) -> None:
    """Runs a deck in a process of its own. `stop` or an exception ends it with a checkpoint.

    A program for GPUs takes the one with number `gpu`, modulo how many there are.
    """
    flags = {"--resume": resume, "--overwrite": overwrite, "--quiet": not verbose}
    flags[f"--threads={threads}"] = threads != 0
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "deck.toml")
        path.write_bytes(deck)
        words = ["run", str(path), "-o", str(folder.absolute()), *filter(flags.get, flags)]
        status, said = _call(words, stop, gpu)
    if status not in (0, _STOPPED):
        message = said.partition("\nerror: ")[2].strip() or f"aqwake ended with status {status}"
        raise InputError(message) if status == _BAD_INPUT else RunError(message)


def run_together(
    decks: Mapping[str, bytes], folder: Path, workers: int, stop: threading.Event, gpu: int
) -> tuple[dict[str, str], bool]:
    """Runs or resumes decks as an ensemble, each in the subfolder of its name.

    Returns the messages of those that failed, and whether the process saw to all the others.
    """
    with tempfile.TemporaryDirectory() as scratch:
        for name, deck in decks.items():
            Path(scratch, f"{name}.toml").write_bytes(deck)
        words = ["ensemble", "-o", str(folder.absolute()), "--resume", "--quiet"]
        words += [f"--workers={workers}"] if workers else []
        status, said = _call(words + [f"{name}.toml" for name in decks], stop, gpu, scratch)
    names = "|".join(map(re.escape, decks))
    parts = re.split(f"\n(error|warning): ({names}): ", said)
    reports = zip(parts[1::3], parts[2::3], parts[3::3])
    failures = {name: text.strip() for kind, name, text in reports if kind == "error"}
    return failures, status in (0, _STOPPED) or (status in (_BAD_INPUT, _FAILED) and bool(failures))


def gpu_count() -> int:
    """How many the program can use; none if it is built for CPUs."""
    version = subprocess.run([program(), "--version"], capture_output=True, text=True, env=_env())
    found = re.search(r"(\d+) GPU", version.stdout)
    return int(found[1]) if found else 0


def _env(gpu: int | None = None) -> dict[str, str]:
    """A launcher's variables are meant for this process, and not for its children."""
    return os.environ | {"AQWAKE_MPI": "0"} | ({} if gpu is None else {"AQWAKE_GPU": str(gpu)})


def _call(
    words: list[str], stop: threading.Event | None, gpu: int | None, where: str | None = None
) -> tuple[int, str]:
    """Returns the program's exit status, and its standard error behind a line break."""
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen([program(), *words], stderr=errors, env=_env(gpu), cwd=where)
        try:
            if stop is None:
                process.wait()
            while stop and process.poll() is None and not stop.wait(0.01):
                pass
        finally:
            process.terminate()
            status = process.wait()
        errors.seek(0)
        return status, "\n" + errors.read().decode(errors="replace")
