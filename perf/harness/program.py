"""Timed runs of aqwake."""

import json
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .columns import Columns, read_columns
from .process import best_of, output_of, timed_output

# Containers often have no other user, and Open MPI then asks for these.
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@dataclass(frozen=True)
class Case:
    """A deck and its --set overrides."""

    deck: Path
    settings: tuple[tuple[str, str], ...] = ()

    def changed(self, settings: dict[str, object]) -> "Case":
        merged = dict(self.settings) | {key: str(value) for key, value in settings.items()}
        return Case(self.deck, tuple(sorted(merged.items())))

    def with_cell(self, cell_um: float) -> "Case":
        return self.changed({"grid.dx": f"{cell_um} um", "grid.dxi": f"{cell_um} um"})


@dataclass
class Run:
    folder: Path
    summary: dict[str, Any]
    seconds: float  # of the whole process
    attempts: int = 1

    def ns_per_jet_layer(self, seconds: float) -> float:
        return 1e9 * seconds / self.summary["steps"] / self.summary["jets"] / self.summary["layers"]

    def table(self, name: str) -> Columns:
        return read_columns((self.folder / f"{name}.csv").read_text(encoding="utf-8"))


class Program:
    def __init__(
        self, path: Path, scratch: Path, repeats: int = 1, launcher: Sequence[str] = ()
    ) -> None:
        self.path, self.scratch, self.repeats, self.launcher = path, scratch, repeats, launcher
        self.version = output_of([path, "--version"]).strip()
        self._timed: dict[tuple[Case, int, int], Run] = {}

    def run(self, case: Case, threads: int = 1, ranks: int = 1) -> Run:
        folder = Path(tempfile.mkdtemp(dir=self.scratch)) / "run"
        command: list[str | Path] = [*self.launcher, str(ranks)] if ranks > 1 else []
        command += [self.path, "run", case.deck, "-q", "-o", folder, "--threads", str(threads)]
        for key, value in case.settings:
            command += ["--set", f"{key}={value}"]
        seconds, _ = timed_output(command, threads, AS_ROOT)
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        return Run(folder, summary, seconds)

    def timed(self, case: Case, threads: int = 1, ranks: int = 1) -> Run:
        """The best of several runs. Sections that ask for the same case share it."""
        key = (case, threads, ranks)
        if key not in self._timed:
            best, attempts = best_of(self.repeats, lambda: self.run(*key), lambda run: run.seconds)
            self._timed[key] = Run(best.folder, best.summary, best.seconds, attempts)
        return self._timed[key]
