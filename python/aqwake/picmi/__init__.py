"""PICMI, the standard input of particle-in-cell codes: `from aqwake import picmi`.

Every class of the standard is here, without its prefix. `Simulation.deck` refuses by name those
classes and arguments that a deck cannot express.
"""

from __future__ import annotations

import os
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ..adapters import needs
from ..deck import Deck
from ..errors import InputError
from ..particles import ELECTRON_MASS, ELEMENTARY_CHARGE, SPEED_OF_LIGHT
from ..result import Result
from ..simulation import run
from ._translate import folder_of, translate

with needs("picmistandard", "picmi", "picmistandard"):
    import picmistandard

if not hasattr(picmistandard.PICMI_Simulation, "model_fields"):
    raise ImportError("aqwake needs picmistandard 0.35 or later; `pip install -U picmistandard`")

codename = "aqwake"
constants = SimpleNamespace(
    c=SPEED_OF_LIGHT,
    ep0=8.8541878128e-12,
    mu0=1.25663706212e-6,
    q_e=ELEMENTARY_CHARGE,
    m_e=ELECTRON_MASS,
    m_p=1.67262192369e-27,
)
picmistandard.register_codename(codename)
picmistandard.register_constants(constants)
picmistandard.PICMI_MultiSpecies.Species_class = picmistandard.PICMI_Species


class Simulation(picmistandard.PICMI_Simulation):
    """`aqwake_changes` are deck keys to set last; `aqwake_overwrite` replaces earlier results."""

    aqwake_changes: dict[str, Any] = {}
    aqwake_overwrite: bool = False

    def deck(self, nsteps: int | None = None) -> Deck:
        """For `nsteps` time steps, by default up to `max_steps` or `max_time`."""
        return Deck(translate(self, nsteps), self.aqwake_changes)

    def write_input_file(self, file_name: str | os.PathLike[str]) -> None:
        """A deck for `aqwake run`. Lists of particles go into tables beside it."""
        path = Path(file_name)
        path.write_bytes(self.deck().resolved(path.parent).to_toml())

    def step(self, nsteps: int | None = None) -> Result:
        """Runs from t = 0 into the diagnostics' `write_dir`, by default diags."""
        if getattr(self, "_has_run", False):
            raise InputError(
                "PICMI: step: aqwake plans all steps before the first, so a finished run cannot "
                "go on; ask for all steps in one call"
            )
        options = {"overwrite": self.aqwake_overwrite, "verbose": bool(self.verbose)}
        result = run(self.deck(nsteps), folder_of(self), **options)  # type: ignore[arg-type]
        self._has_run = True
        return result

    def run(self) -> Result:
        return self.step()


_STANDARD = {
    name.removeprefix("PICMI_"): value
    for name, value in vars(picmistandard).items()
    if name.startswith("PICMI_") and isinstance(value, type) and name != "PICMI_Simulation"
}
globals().update(_STANDARD)
__all__ = ["Simulation", "codename", "constants", *_STANDARD]
