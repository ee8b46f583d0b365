"""Runs lcodePy on axisymmetric beams. Everything is in plasma units."""

import contextlib
import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

import numpy as np
from lcode.beam import BeamParticles2D, BeamSource2D
from lcode.config.config import Config
from lcode.config.default_config_values import default_config_values
from lcode.plasma import init_plasma_2d
from lcode.push_solvers.push_solver import PusherAndSolver2D
from scipy import constants
from scipy.special import ndtri

CODE = f"lcodePy {version('lcode')}, quasistatic, cylindrical"
ALFVEN_A = 4 * np.pi * constants.epsilon_0 * constants.m_e * constants.c**3 / constants.e
XI, R, PZ, PR, MOMENT, CHARGE_TO_MASS, CHARGE, ID = range(8)


def quantiles(count: int) -> np.ndarray:
    return (np.arange(count) + 0.5) / count


def round_beam(
    xi: np.ndarray, sigma: float, emittance: float, pz: float, mass: float, charge: float
) -> np.ndarray:
    """A Gaussian cross-section at its waist. Momenta are in m_e c, `emittance` is normalised to the
    particles' own mass, and `charge` is the signed 2/dxi * integral of I/I_A over xi."""
    uniform = (0.5 + np.outer(np.arange(len(xi)), [(5**0.5 - 1) / 2, 2**0.5, 3**0.5])) % 1
    r = sigma * np.sqrt(-2 * np.log(uniform[:, 0]))
    pr, pf = mass * emittance / sigma * ndtri(uniform[:, 1:]).T
    columns = xi, r, pz, pr, r * pf, np.sign(charge) / mass, charge / len(xi), 1
    return np.column_stack(np.broadcast_arrays(*columns))


@dataclass
class Sweep:
    """Serves as lcodePy's diagnostic and beam drain for one step."""

    beam: np.ndarray
    ez: list[np.ndarray] = field(default_factory=list)
    focusing: list[np.ndarray] = field(default_factory=list)
    moved: list[np.ndarray] = field(default_factory=list)

    def after_step_dxi(self, _s: float, _xi: float, _jets: Any, fields: Any, *_: Any) -> None:
        self.ez.append(fields.E_z.copy())
        self.focusing.append(fields.E_r - fields.B_f)

    def push(self, _layer: int, particles: Any) -> None:
        self.moved.append(particles.as_array())

    def dump(self, *_: Any) -> None:
        pass


def sweeps(settings: dict[str, Any], beam: np.ndarray, steps: int) -> Iterator[Sweep]:
    """Yields steps 0 to `steps`: the beam as it stands, and its fields from xi = 0 backwards."""
    config = Config(default_config_values | {"geometry": "2d"} | settings)
    solver = PusherAndSolver2D(config)
    for _ in range(steps + 1):
        sweep = Sweep(beam)
        source = BeamSource2D(config, BeamParticles2D(beam_array=beam))
        with contextlib.redirect_stdout(io.StringIO()):
            solver.step_dt(*init_plasma_2d(config), source, sweep, 0, [sweep])
        yield sweep
        beam = np.concatenate(sweep.moved)
