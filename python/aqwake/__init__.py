"""Plasma wakefields in the advanced quasistatic approximation.

result = aqwake.run(aqwake.INPUTS / "paper/density_ramp.toml", "ramp")
xi, ez = result.axis_ez()
aqwake.plot.wake(result).savefig("wake.png")
"""

from . import _solver  # isort: skip
from . import plot
from .deck import Deck, profile
from .errors import InputError, RunError, RunWarning
from .openpmd import Mesh
from .particles import Particles
from .quantity import Quantity
from .result import Result
from .scans import scan
from .simulation import Report, Step, check, run
from .table import Table

__version__ = _solver.version()

INPUTS = _solver.FOLDER / "inputs"
"""The example decks, in paper/ and examples/."""

__all__ = [
    "INPUTS",
    "Deck",
    "InputError",
    "Mesh",
    "Particles",
    "Quantity",
    "Report",
    "Result",
    "RunError",
    "RunWarning",
    "Step",
    "Table",
    "check",
    "plot",
    "profile",
    "run",
    "scan",
]
