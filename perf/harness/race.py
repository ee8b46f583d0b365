"""Codes against each other at equal accuracy."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from .report import Row, Table


@dataclass
class Trial:
    code: str
    resolution: str
    seconds: float
    error_percent: float


# A code's trials, from the cheapest resolution on. Each is run only when it is asked for.
Ladder = Iterable[Callable[[], Trial]]


def climb(ladder: Ladder, target: float) -> list[Trial]:
    """Up to the first trial that meets the target."""
    trials = []
    for attempt in ladder:
        trials.append(attempt())
        if trials[-1].error_percent <= target:
            break
    return trials


def race(title: str, ladders: Sequence[Ladder], targets: Sequence[float], note: str) -> list[Table]:
    """The first ladder is the other code's. There is no ratio where either misses a target."""
    climbs = [climb(ladder, min(targets)) for ladder in ladders]
    rows: list[Row] = []
    for target in targets:
        met = [[trial for trial in each if trial.error_percent <= target] for each in climbs]
        quickest = [min(each, key=lambda trial: trial.seconds, default=None) for each in met]
        for trial in filter(None, quickest):
            ratio = quickest[0].seconds / trial.seconds if quickest[0] else None
            rows.append({"target_percent": target, **vars(trial), "times_faster": ratio})
    return [
        Table(f"{title}: every trial", [vars(trial) for each in climbs for trial in each], note),
        Table(f"{title}: the quickest that meet each target", rows),
    ]
