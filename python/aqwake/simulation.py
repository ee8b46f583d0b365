"""Checks and runs decks."""

from __future__ import annotations

import contextlib
import os
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ._solver import core
from .deck import Deck, DeckLike
from .errors import InputError, RunWarning
from .particles import FILE_PATTERN
from .program import run_apart
from .quantity import Quantity
from .result import Result


@dataclass(frozen=True)
class Report:
    """What `aqwake check` prints."""

    text: str
    steps: int
    warnings: list[str]

    def __str__(self) -> str:
        return self.text + "".join(f"warning: {warning}\n" for warning in self.warnings)


@dataclass(frozen=True)
class Step:
    """A completed step, in SI. `density` and `ez` are on the axis."""

    index: int
    steps: int
    s: float
    density: float
    xi: Quantity
    ez: Quantity


class _Kokkos:
    """It serves one run at a time, on the thread that started it, and does not survive a fork."""

    process: int | None = None
    busy = False

    def available(self) -> bool:
        on_main_thread = threading.current_thread() is threading.main_thread()
        return on_main_thread and not self.busy and self.process in (None, os.getpid())

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        try:
            self.process, self.busy = os.getpid(), True
            yield
        finally:
            self.busy = False


_kokkos = _Kokkos()


def check(deck: DeckLike) -> Report:
    """Validates a deck and advises on its grid and steps. Raises InputError."""
    with tempfile.TemporaryDirectory() as scratch:
        return Report(*core.check(Deck(deck).resolved(Path(scratch))))


def run(
    deck: DeckLike,
    folder: str | os.PathLike[str],
    *,
    on_step: Callable[[Step], object] | None = None,
    threads: int = 0,
    resume: bool = False,
    overwrite: bool = False,
    verbose: bool = False,
) -> Result:
    """Runs a deck into `folder`. The options are those of `aqwake run`.

    `on_step` is called after each step, and stops the run by returning False. That, Ctrl-C and an
    exception in `on_step` all leave a checkpoint for `resume`.
    """
    if not os.fspath(folder):
        raise InputError('the output folder\'s name is empty; "." is the current folder')
    folder = Path(folder).absolute()  # a callback may change the current folder
    try:
        native = Deck(deck).resolved(folder / "inputs")
        if _kokkos.available():
            sys.stdout.flush()
            with _kokkos.held():
                callback = _step_callback(on_step) if on_step else None
                core.run(native, folder, threads, resume, overwrite, verbose, callback)
        elif on_step is None:
            run_apart(native.to_toml(), folder, threads, resume, overwrite, verbose)
        else:
            raise InputError(
                "on_step: works only on the main thread, outside another run, and not in a "
                'process that was forked after a run; leave it out, or start workers with "spawn"'
            )
    finally:
        _remove_unused_particles(folder)
    result = Result(folder)
    for warning in result.warnings:
        warnings.warn(warning, RunWarning, stacklevel=2)
    return result


def _step_callback(on_step: Callable[[Step], object]) -> Callable[..., bool]:
    def callback(index: int, steps: int, s: float, density: float, dxi: float, ez: bytes) -> bool:
        field = Quantity(np.frombuffer(ez), "V/m")
        xi = Quantity(-np.arange(len(field)) * dxi, "m")
        answer = on_step(Step(index, steps, s, density, xi, field))
        return bool(answer) if isinstance(answer, bool | np.bool_) else True

    return callback


def _remove_unused_particles(folder: Path) -> None:
    """Those of a refused run, or of results that are now replaced."""
    with contextlib.suppress(OSError):
        stored = folder / "input.toml"
        deck = stored.read_bytes() if stored.exists() else b""
        for path in folder.glob(f"inputs/{FILE_PATTERN}"):
            if path.name.encode() not in deck:
                path.unlink()
