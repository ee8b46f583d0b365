"""A plasma stage for ABEL's linacs."""

from __future__ import annotations

import copy
import tempfile
from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..deck import Deck
from ..errors import InputError, RunError
from ..particles import ELEMENTARY_CHARGE, SPEED_OF_LIGHT, Particles
from ..result import Result
from ..simulation import run
from . import _abel_diagnostics as diagnostics
from . import needs

with needs("abel", "abel", "abel-framework"):
    from abel import CONFIG, Stage
    from abel.utilities.plasma_physics import blowout_radius, k_p

__all__ = ["StageAqwake"]


class StageAqwake(Stage):
    """Tracks a beam and its driver through the stage and its ramps, in one run of aqwake.

    The first five arguments are those of every ABEL stage. `changes` are those of the run's deck,
    whose beams are named driver and beam. `evolution` is sampled at the start and at `num_outputs`
    further places. With `keep_data` the run's folder stays, and `result` reads it.
    """

    def __init__(
        self,
        nom_accel_gradient: float | None = None,
        nom_energy_gain: float | None = None,
        plasma_density: float | None = None,
        driver_source: Any = None,
        ramp_beta_mag: float | None = None,
        *,
        geometry: str = "cylindrical",
        ion_motion: bool = False,
        ion_species: str = "H",
        changes: Mapping[str, Any] | None = None,
        num_outputs: int = 32,
        keep_data: bool = False,
        threads: int = 0,
    ) -> None:
        super().__init__(
            nom_accel_gradient, nom_energy_gain, plasma_density, driver_source, ramp_beta_mag
        )
        self.geometry, self.ion_motion, self.ion_species = geometry, ion_motion, ion_species
        self.changes, self.num_outputs = dict(changes or {}), num_outputs
        self.keep_data, self.threads = keep_data, threads
        self.result: Result | None = None
        self.trust: str | None = None
        self.doubts: list[dict[str, Any]] = []

    def track(
        self, beam0: Any, savedepth: int = 0, runnable: Any = None, verbose: bool = False
    ) -> Any:
        self.stage_number = beam0.stage_number
        self._prepare(beam0)
        driver0 = self.driver_source.track()
        frame = _Frame(driver0, beam0)
        deck = Deck(self._deck(frame, driver0, beam0), self.changes)

        Path(CONFIG.temp_path).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CONFIG.temp_path) as scratch:
            folder = self._kept_folder(runnable) if self.keep_data else scratch
            result = run(deck, folder, threads=self.threads, overwrite=True)
            if result.status != "done":
                raise RunError(f"the run of stage {self.stage_number} is {result.status}")
            self.trust, self.doubts = result.trust, result.doubts
            self.result = result if self.keep_data else None
            driver, beam = self._read(result, frame, driver0, beam0)

        self.calculate_efficiency(beam0, driver0, beam, driver)
        self.calculate_beam_current(beam0, driver0, beam, driver)
        beam = super().track(beam, savedepth, runnable, verbose)
        return (beam, driver) if self._return_tracked_driver else beam

    def calculate_efficiency(self, beam0: Any, driver0: Any, beam: Any, driver: Any) -> None:
        """A rigid driver gives no energy, which leaves them undefined."""
        rigid = np.isclose(driver.total_energy(), driver0.total_energy(), rtol=1e-12, atol=0)
        super().calculate_efficiency(beam0, driver0, beam, None if rigid else driver)

    def _prepare(self, beam: Any) -> None:
        if self.has_ramp():
            if self.nom_energy is None:  # type: ignore[has-type]  # a linac would have set it
                self.nom_energy = beam.energy()
            self._prepare_ramps()
        for name in ("driver_source", "plasma_density", "length"):
            if getattr(self, name) is None:
                other = ", or nom_energy_gain and nom_accel_gradient" if name == "length" else ""
                raise InputError(f"StageAqwake: set {name}{other}")
        if self.geometry not in ("cylindrical", "3d"):
            raise InputError(
                f'StageAqwake: geometry is {self.geometry!r}; give cylindrical or "3d"'
            )
        if self.num_outputs < 1:
            raise InputError(f"StageAqwake: num_outputs is {self.num_outputs}; give 1 or more")

    def _deck(self, frame: _Frame, driver: Any, beam: Any) -> dict[str, Any]:
        points, start = [], 0.0
        for part in filter(None, (self.upramp, self, self.downramp)):
            end = start + part.length_flattop
            points += [[start, part.plasma_density], [end, part.plasma_density]]
            start = end
        lowest = min(density for _, density in points)
        radius = max(2 / k_p(lowest), 1.5 * blowout_radius(lowest, driver.peak_current()))
        # The wake behind the beam acts on nothing, and is the hardest part to compute.
        slip = start * np.max(
            (SPEED_OF_LIGHT**2 + beam.uxs() ** 2 + beam.uys() ** 2) / beam.uzs() ** 2
        )
        back = min(driver.zs().min(), beam.zs().min()) - slip - 0.1 / k_p(self.plasma_density)
        deck = {
            "grid.length": f"{frame.front - back!s} m",
            "model.geometry": self.geometry,
            "propagation.end": f"{start!s} m",
            "plasma.density": [[f"{s!s} m", f"{density!s} m^-3"] for s, density in points],
            "beam.driver.file": frame.enter(driver),
            "beam.beam.file": frame.enter(beam),
            "output.at": [f"{s!s} m" for s in np.linspace(0, start, self.num_outputs + 1)],
            "output.fields": ["n_e"],
            "output.x_max": f"{radius!s} m",
            "output.overview": self.keep_data,
        }
        if self.has_ramp():  # ABEL's are ideal steps, which AQSA would take for real edges
            deck["model.approximation"] = "qsa"
        if self.ion_motion:
            deck |= {"plasma.ions": "mobile", "plasma.ion_mass": self.ion_species}
        return deck

    def _kept_folder(self, runnable: Any) -> str:
        name = f"stage_{self.stage_number}"
        if runnable is None:
            return tempfile.mkdtemp(prefix=f"{name}_", dir=CONFIG.temp_path)
        return str(Path(runnable.shot_path(), name))

    def _read(self, result: Result, frame: _Frame, driver0: Any, beam0: Any) -> tuple[Any, Any]:
        """Fills in the diagnostics, and returns the driver and the beam at the end."""
        outputs = result.outputs.tolist()
        ends = {}
        for name, original in (("driver", driver0), ("beam", beam0)):
            rows = []
            for s in outputs:
                tracked = frame.leave(result.particles(name, s), original, s)
                rows.append(diagnostics.moments(tracked))
            ends[name] = tracked
            evolution = diagnostics.evolution(result, rows, beam0.location)
            evolution.slices = diagnostics.slices(result, name, original.charge_sign(), frame.place)
            setattr(self.evolution, name, evolution)
        self._keep(self.initial, result, frame, outputs[0], driver0, beam0)
        self._keep(self.final, result, frame, outputs[-1], ends["driver"], ends["beam"])
        return ends["driver"], ends["beam"]

    @staticmethod
    def _keep(
        state: SimpleNamespace, result: Result, frame: _Frame, s: float, driver: Any, beam: Any
    ) -> None:
        state.driver.instance, state.beam.instance = copy.deepcopy(driver), copy.deepcopy(beam)
        diagnostics.fill_wake(state, result, s, frame.front, frame.place(0, 0, 0, s)[0])


class _Frame:
    """aqwake's axis is the driver's line of flight, so that a cylinder can follow its jitter.

    The frame is turned by small angles, and its window starts just ahead of the first particle.
    """

    def __init__(self, driver: Any, beam: Any) -> None:
        self._origin = driver.x_offset(), driver.y_offset()
        self._slopes = [u / driver.uz_offset() for u in (driver.ux_offset(), driver.uy_offset())]
        self.front = max(driver.zs().max(), beam.zs().max()) + 0.5 * driver.bunch_length()
        self._xi = driver.z_offset() - self.front

    def place(self, x: Any, y: Any, xi: Any, s: Any) -> tuple[Any, Any, Any]:
        """ABEL's x, y and z of a point in the run."""
        way = s + xi - self._xi
        x0, y0 = (origin + slope * way for origin, slope in zip(self._origin, self._slopes))
        return x + x0, y + y0, xi + self.front

    def enter(self, beam: Any) -> Particles:
        xi, uz = beam.zs() - self.front, beam.uzs() / SPEED_OF_LIGHT
        x0, y0, _ = self.place(0, 0, xi, 0)
        return Particles(
            x=beam.xs() - x0,
            y=beam.ys() - y0,
            xi=xi,
            ux=beam.uxs() / SPEED_OF_LIGHT - self._slopes[0] * uz,
            uy=beam.uys() / SPEED_OF_LIGHT - self._slopes[1] * uz,
            uz=uz,
            weight=np.abs(beam.qs()) / ELEMENTARY_CHARGE,
            charge=beam.charge_sign() * ELEMENTARY_CHARGE,
            mass=beam.particle_mass,
        )

    def leave(self, particles: Particles, original: Any, s: float) -> Any:
        """Those that are left of `original`, in its order and with its charges, ids and spins."""
        assert particles.id is not None
        order = np.argsort(particles.id)
        beam = copy.deepcopy(original)
        del beam[np.setdiff1d(np.arange(len(original)), particles.id.astype(int))]
        x, y, z = self.place(particles.x, particles.y, particles.xi, s)
        beam.set_xs(x[order])
        beam.set_ys(y[order])
        beam.set_zs(z[order])
        beam.set_uxs((particles.ux + self._slopes[0] * particles.uz)[order] * SPEED_OF_LIGHT)
        beam.set_uys((particles.uy + self._slopes[1] * particles.uz)[order] * SPEED_OF_LIGHT)
        beam.set_uzs(particles.uz[order] * SPEED_OF_LIGHT)
        return beam
