"""Runs a grid of deck values over the cores."""

from __future__ import annotations

import hashlib
import itertools
import os
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from .deck import Deck, DeckLike
from .errors import InputError, RunError, RunWarning
from .program import run_apart
from .quantity import Quantity, parse
from .result import Result
from .table import Table, unit_of


def scan(
    deck: DeckLike,
    grid: Mapping[str, Iterable[Any]],
    folder: str | os.PathLike[str],
    *,
    measure: Callable[[Result], Mapping[str, Any]] | None = None,
    workers: int = 0,
    threads: int = 1,
) -> Table:
    """Runs every combination of the values in `grid`, and returns a row for each.

    The last key varies fastest. `workers` runs of `threads` threads go at once, by default enough
    to fill the cores, and they take the GPUs in turn. Calling it again skips finished runs and
    resumes stopped ones. `measure` adds columns. The table is also saved as scan.csv.
    """
    if workers < 0 or threads < 1:
        raise InputError(f"scan: workers = {workers} and threads = {threads}; give positive counts")
    folder, base = Path(folder).absolute(), Deck(deck)
    axes = [_axis(key, values) for key, values in grid.items()]
    points = [dict(zip(grid, values)) for values in itertools.product(*axes)]

    folders, unfinished = [], {}
    for point in points:
        native = Deck(base, point).resolved(folder / "beams")
        text = native.to_toml()
        # Named by the deck, a finished run is found again in a larger or reordered grid.
        folders.append(folder / f"run_{hashlib.sha256(text).hexdigest()[:12]}")
        if not _is_done(folders[-1]):
            for warning in _core.check(native)[2]:
                warnings.warn(warning, RunWarning, stacklevel=2)
            unfinished[folders[-1]] = text
    failures = _run_all(unfinished, workers or max(_cores() // threads, 1), threads)

    rows = []
    for point, path in zip(points, folders):
        if path in failures:
            status, trust, messages = "failed", "failed", [failures[path]]
        else:
            status, trust, messages = Result(path).status, Result(path).trust, Result(path).warnings
        doubts = Result(path).doubts if (path / "steps.csv").exists() else []
        row = {**point, "folder": str(path), "status": status, "trust": trust}
        row["doubts"] = " ".join(sorted({doubt["cause"] for doubt in doubts}))
        row["messages"] = " | ".join(messages)
        if status == "done":
            row |= _last_rows(Result(path)) | dict(measure(Result(path)) if measure else {})
        rows.append(row)
    names = dict.fromkeys(name for row in rows for name in row)
    table = Table({name: _column(name, [row.get(name) for row in rows]) for name in names})
    folder.mkdir(parents=True, exist_ok=True)
    table.write(folder / "scan.csv")
    if doubtful := sum(row["status"] != "done" or row["messages"] != "" for row in rows):
        message = f"{doubtful} of {len(rows)} runs warned, stopped or failed"
        warnings.warn(f"{message}; see the columns trust and messages", RunWarning, stacklevel=2)
    return table


def _axis(key: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, Quantity) and values.ndim:
        values = [Quantity(value, values.unit) for value in values]
    if isinstance(values, str) or not np.iterable(values) or not (axis := list(values)):
        raise InputError(f"scan: {key}: give a list of one or more values, not {values!r}")
    return axis


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _is_done(folder: Path) -> bool:
    try:
        return Result(folder).status == "done"
    except InputError:
        return False


def _run_all(decks: Mapping[Path, bytes], workers: int, threads: int) -> dict[Path, str]:
    """Returns the messages of the runs that failed."""
    stop = threading.Event()
    failures = {}
    numbers, own = itertools.count(), threading.local()

    def take_number() -> None:
        own.number = next(numbers)

    def work(folder: Path) -> None:
        try:
            run_apart(decks[folder], folder, threads, resume=True, stop=stop, gpu=own.number)
        except (InputError, RunError) as error:
            failures[folder] = str(error)

    pool = ThreadPoolExecutor(workers, initializer=take_number)
    try:
        list(pool.map(work, decks))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()
    return failures


def _last_rows(result: Result) -> dict[str, Any]:
    tables = {"steps": ""}
    tables |= {f"beam_{name}": f"{name}." for name in result.beams}
    tables |= {f"laser_{name}": f"{name}." for name in result.lasers}
    return {
        prefix + name: Quantity(column[-1], column.unit)
        for table, prefix in tables.items()
        for name, column in result.table(table).items()
        if column.size
    }


def _column(name: str, cells: list[Any]) -> Any:
    """Numbers if the cells share a unit, with NaN for those that are missing; or else text."""
    numbers = [parse(cell) for cell in cells]
    units = {None if n is None else n.unit for n, cell in zip(numbers, cells) if cell is not None}
    if len(units) == 1 and (unit := units.pop()) is not None:
        return Quantity([np.nan if n is None else float(n) for n in numbers], unit or unit_of(name))
    return np.array(["" if cell is None else str(cell) for cell in cells])
