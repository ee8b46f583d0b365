"""An evaluator for Optimas, which learns only from runs that can be trusted."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..deck import Deck, DeckLike
from ..errors import InputError, RunError
from ..program import run_apart
from ..result import Result
from ..scans import Measure, outcome
from . import needs

with needs("optimas", "optimas", "optimas"):
    from optimas.evaluators import FunctionEvaluator  # isort: skip
    from libensemble.message_numbers import TASK_FAILED, WORKER_DONE

__all__ = ["AqwakeEvaluator"]

_VERDICT = [("trust", "U10"), ("doubts", "U100"), ("messages", "U500")]


class AqwakeEvaluator(FunctionEvaluator):
    """Runs `deck` once for each trial.

    `changes` turns a trial's variables into changes of the deck; without it, they are named as
    its keys and are in SI. Objectives and observables are named as the columns of a scan, such as
    "witness.energy_MeV", or as the values that `measure` returns.

    A trial fails, and has NaN for its results, if its deck is refused, its run fails, or the run
    has a doubt whose cause is not in `tolerate`.
    """

    def __init__(
        self,
        deck: DeckLike,
        changes: Callable[[dict[str, Any]], Mapping[str, Any]] | None = None,
        *,
        measure: Measure | None = None,
        tolerate: Iterable[str] = (),
        threads: int = 1,
    ) -> None:
        if threads < 1:
            raise InputError(f"threads: {threads}; give a positive count")
        causes = {tolerate} if isinstance(tolerate, str) else set(tolerate)
        super().__init__(_Trial(Deck(deck), changes, measure, causes, threads))
        self.sim_function = _evaluate
        # A folder for each trial, as Optimas's diagnostics expect.
        self._create_evaluation_dirs = True

    def get_sim_specs(self, *arguments: Any, **options: Any) -> dict[str, Any]:
        specs = super().get_sim_specs(*arguments, **options)
        specs["user"]["results"] = [name for name, *_ in specs["out"] if name != "trial_status"]
        specs["out"] += _VERDICT
        return specs


class _Trial:
    def __init__(
        self,
        deck: Deck,
        changes: Callable[[dict[str, Any]], Mapping[str, Any]] | None,
        measure: Measure | None,
        tolerated: set[str],
        threads: int,
    ) -> None:
        self.deck, self.changes, self.measure = deck, changes, measure
        self.tolerated, self.threads = tolerated, threads

    def __call__(self, variables: dict[str, Any], folder: Path, gpu: int) -> tuple[bool, Any]:
        """Whether the run counts, and its row as in a scan."""
        failure = None
        try:
            deck = Deck(self.deck, self.changes(variables) if self.changes else variables)
            text = deck.resolved(folder / "inputs").to_toml()
            run_apart(text, folder, self.threads, resume=False, overwrite=True, gpu=gpu)
        except (InputError, RunError) as error:
            failure = str(error)
        row = outcome(folder, failure)
        counts = row["status"] == "done" and set(row["doubts"].split()) <= self.tolerated
        if counts and self.measure:
            row |= self.measure(Result(folder))
        return counts, row


def _evaluate(rows: Any, kept: Any, specs: Any, context: Any) -> tuple[Any, Any, int]:
    """libEnsemble calls it on a worker, in the trial's folder."""
    if threading.current_thread() is not threading.main_thread():  # they share one current folder
        raise InputError('AqwakeEvaluator needs a process for each worker; use libe_comms="local"')
    user = specs["user"]
    variables = {name: rows[name][0].item() for name in specs["in"]}
    counts, row = user["evaluation_func"](variables, Path.cwd(), context["workerID"] - 1)

    output = np.zeros(1, dtype=specs["out"])
    for name in user["results"]:
        if counts and name not in row:
            raise InputError(
                f"Optimas asks for {name!r}; let `measure` return it, or name one of "
                + ", ".join(row)
            )
        if counts:
            output[name] = row[name]
        elif output[name].dtype.kind == "f":
            output[name] = np.nan
    for name, _ in _VERDICT:
        output[name] = row[name]
    if not counts:
        logging.getLogger("optimas").warning("Skipped %s: %s", row["folder"], row["messages"])
    counts = counts and all(np.isfinite(output[name]).all() for name in user["objectives"])
    output["trial_status"] = "COMPLETED" if counts else "FAILED"
    return output, kept, WORKER_DONE if counts else TASK_FAILED
