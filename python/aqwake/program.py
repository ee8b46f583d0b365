"""The aqwake program, which the package carries."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import NoReturn

from ._solver import program
from .errors import InputError, RunError

_BAD_INPUT, _STOPPED = 2, 4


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
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as errors:
        path = Path(scratch, "deck.toml")
        path.write_bytes(deck)
        command = [str(program()), "run", str(path), "-o", str(folder.absolute())]
        command += filter(flags.get, flags)
        # A launcher's variables are meant for this process, and not for its children.
        env = os.environ | {"AQWAKE_MPI": "0"} | ({} if gpu is None else {"AQWAKE_GPU": str(gpu)})
        process = subprocess.Popen(command, stderr=errors, env=env)
        try:
            if stop is None:
                process.wait()
            while stop and process.poll() is None and not stop.wait(0.01):
                pass
        finally:
            process.terminate()
            status = process.wait()
        errors.seek(0)
        said = "\n" + errors.read().decode(errors="replace")
    if status not in (0, _STOPPED):
        message = said.partition("\nerror: ")[2].strip() or f"aqwake ended with status {status}"
        raise InputError(message) if status == _BAD_INPUT else RunError(message)
