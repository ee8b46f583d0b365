"""Runs a grid of deck values over the cores or GPUs, or over a cluster."""

from __future__ import annotations

import hashlib
import itertools
import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np

from ._solver import core
from .batch import run_here, run_on
from .deck import Deck, DeckLike
from .errors import InputError, RunWarning
from .quantity import Quantity, parse
from .result import Result
from .table import Table, unit_of

Measure = Callable[[Result], Mapping[str, Any]]


def scan(
    deck: DeckLike,
    grid: Mapping[str, Iterable[Any]],
    folder: str | os.PathLike[str],
    *,
    measure: Measure | None = None,
    workers: int = 0,
    threads: int = 1,
    executor: Executor | None = None,
) -> Table:
    """Runs every combination of the values in `grid`, and returns a row for each.

    The last key varies fastest. `workers` runs of `threads` threads go at once, by default enough
    to fill the cores. With GPUs, each takes a share of the runs as one ensemble. Calling it again
    skips finished runs and resumes stopped ones. `measure` adds columns. The table is also saved as
    scan.csv.

    An `executor` of concurrent.futures starts the runs on its own workers, which must see `folder`
    under the same path. It stays open.
    """
    if workers < 0 or threads < 1:
        raise InputError(f"scan: workers = {workers} and threads = {threads}; give positive counts")
    if hasattr(executor, "get_executor"):  # Dask's client, whose own futures are of another kind
        executor = executor.get_executor()  # type: ignore[union-attr]
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(
            f"scan: executor: {executor!r} is no executor of concurrent.futures; give one such as "
            "ProcessPoolExecutor(4) or Dask's client.get_executor()"
        )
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
            for warning in core.check(native)[2]:
                warnings.warn(warning, RunWarning, stacklevel=2)
            unfinished[folders[-1]] = text
    if executor is None:
        failures = run_here(unfinished, workers, threads)
    else:
        failures = run_on(executor, unfinished, workers, threads)

    rows = [point | outcome(path, failures.get(path)) for point, path in zip(points, folders)]
    if measure:
        _add_measures(measure, [row for row in rows if row["status"] == "done"])
    names = dict.fromkeys(name for row in rows for name in row)
    table = Table({name: _column(name, [row.get(name) for row in rows]) for name in names})
    folder.mkdir(parents=True, exist_ok=True)
    table.write(folder / "scan.csv")
    if doubtful := sum(row["status"] != "done" or row["messages"] != "" for row in rows):
        message = f"{doubtful} of {len(rows)} runs warned, stopped or failed"
        warnings.warn(f"{message}; see the columns trust and messages", RunWarning, stacklevel=2)
    return table


def _without_lines(message: str) -> str:
    """A run's deck was a temporary file, so a place in it would tell the reader nothing."""
    return re.sub(r"^[^\n]*?\b(deck|run_\w+)\.toml(:\d+)?: ", "", message, flags=re.MULTILINE)


def outcome(folder: Path, failure: str | None) -> dict[str, Any]:
    """A run's row. `failure` is its error's message, if it had one."""
    result = Result(folder) if (folder / "steps.csv").is_file() else None
    doubts = " ".join(sorted({doubt["cause"] for doubt in result.doubts})) if result else ""
    row = {"folder": str(folder), "status": "failed", "trust": "failed", "doubts": doubts}
    if failure is not None or result is None:
        unseen = f"{folder}: the worker's results are not here; choose a folder that all share"
        return row | {"messages": _without_lines(failure or unseen)}
    messages = " | ".join(map(_without_lines, result.warnings))
    row |= {"status": result.status, "trust": result.trust, "messages": messages}
    return row | (_last_rows(result) if result.status == "done" else {})


def _add_measures(measure: Measure, rows: list[dict[str, Any]]) -> None:
    """A run that cannot be measured keeps its row. If none can, the fault is the function's."""
    errors = []
    for row in rows:
        try:
            row |= dict(measure(Result(row["folder"])))
        except Exception as error:
            errors.append(error)
            said = f"measure: {type(error).__name__}: {error}"
            row["messages"] = " | ".join(filter(None, [row["messages"], said]))
    if errors and len(errors) == len(rows):
        raise errors[0]


def _axis(key: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, Quantity) and values.ndim:
        values = [Quantity(value, values.unit) for value in values]
    if isinstance(values, str) or not np.iterable(values) or not (axis := list(values)):
        raise InputError(f"scan: {key}: give a list of one or more values, not {values!r}")
    return axis


def _is_done(folder: Path) -> bool:
    try:
        return Result(folder).status == "done"
    except InputError:
        return False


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
