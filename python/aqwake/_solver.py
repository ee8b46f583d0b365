"""The compiled part. Results are read and drawn without it, so it may be missing."""

from __future__ import annotations

import importlib.metadata
import os
from pathlib import Path
from typing import TYPE_CHECKING

_ADVICE = (
    "Result and plot work without it. To check and run decks, install aqwake with "
    "`pip install --force-reinstall .` in its source folder, on a machine that has the compiler "
    "and libraries of docs/clusters.md"
)


class _Missing:
    """Stands in for the compiled module, and says how to get it once it is needed."""

    def __init__(self, error: ImportError) -> None:
        absent = isinstance(error, ModuleNotFoundError)
        self._cause = "is not installed" if absent else f"does not load ({error})"

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):  # as debuggers and notebooks ask
            raise AttributeError(name)
        raise ImportError(f"aqwake's solver {self._cause}. {_ADVICE}", name="aqwake._core")


def _load() -> object:
    """With a short spin for OpenMP's threads, as in the program.

    GNU's library reads the variable once, as it is loaded. Its default is slow on a busy machine.
    """
    chosen = "GOMP_SPINCOUNT" in os.environ or "OMP_WAIT_POLICY" in os.environ
    try:
        if not chosen:
            os.environ["GOMP_SPINCOUNT"] = "30000"
        return importlib.import_module("._core", __package__)
    except ImportError as error:
        return _Missing(error)
    finally:
        if not chosen:
            del os.environ["GOMP_SPINCOUNT"]


if TYPE_CHECKING:
    from . import _core as core
else:
    core = _load()

FOLDER = Path(getattr(core, "__file__", __file__)).parent
"""Holds the program and the example decks. An editable install keeps them apart from the source."""


def program() -> Path:
    core.version()  # raises if the solver is missing
    path = FOLDER / "bin" / "aqwake"
    if not path.is_file():
        raise ImportError(f"aqwake's program {path} is missing. {_ADVICE}")
    return path


def version() -> str:
    if not isinstance(core, _Missing):
        return core.version()
    try:
        return importlib.metadata.version("aqwake")
    except importlib.metadata.PackageNotFoundError:
        return "unknown"
