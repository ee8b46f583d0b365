"""Starting other programs, and repeating a measurement."""

import os
import shlex
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "NUMBA", "WAKET")
# Repeats stop once they have taken this long: noise matters less in long runs.
PATIENCE_SECONDS = 25


class Skipped(Exception):
    """A section lacks something that the user has to supply."""


class Failed(Exception):
    """A program that a section needs did not finish."""


def output_of(
    command: Sequence[str | Path], threads: int = 1, variables: Mapping[str, str] | None = None
) -> str:
    words = [str(word) for word in command]
    limits = {f"{name}_NUM_THREADS": str(threads) for name in THREAD_VARIABLES}
    environment = {**os.environ, **limits, **(variables or {})}
    try:
        done = subprocess.run(
            words, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
        )
    except OSError as problem:
        raise Failed(f"cannot start {words[0]}: {problem.strerror}") from problem
    if done.returncode != 0:
        last_lines = "\n".join((done.stderr or done.stdout).splitlines()[-15:])
        raise Failed(f"{shlex.join(words)} ended with status {done.returncode}:\n{last_lines}")
    return done.stdout


def timed_output(
    command: Sequence[str | Path], threads: int = 1, variables: Mapping[str, str] | None = None
) -> tuple[float, str]:
    """With the seconds of the whole process."""
    started = time.perf_counter()
    output = output_of(command, threads, variables)
    return time.perf_counter() - started, output


def best_of(repeats: int, attempt: Callable[[], T], seconds: Callable[[T], float]) -> tuple[T, int]:
    """The fastest attempt, and how many were made."""
    deadline = time.perf_counter() + PATIENCE_SECONDS
    attempts = [attempt()]
    while len(attempts) < repeats and time.perf_counter() < deadline:
        attempts.append(attempt())
    return min(attempts, key=seconds), len(attempts)
