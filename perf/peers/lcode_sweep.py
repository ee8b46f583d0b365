"""Times lcodePy's plasma solver on one sweep behind the paper's rigid driver."""

import time
from collections.abc import Callable

import numpy as np
from lcode.config.config import Config
from lcode.config.default_config_values import default_config_values
from lcode.plasma import init_plasma_2d
from lcode.plasma.solver import CylindricalPlasmaSolver
from scipy.constants import c, e, epsilon_0, m_e

from exchange import Answer, Request, serve

DENSITY = 1.75e23
CURRENT, SIGMA_R, SIGMA_XI, CENTRE, WINDOW = 11e3, 3, 10, -40, 170  # A and um
KP = 1e-6 * np.sqrt(DENSITY * e**2 / (epsilon_0 * m_e)) / c  # per um
GV_PER_M = 1e-3 * KP * m_e * c**2 / e


def prepare(request: Request) -> Callable[[], Answer]:
    cell = request["cell"]
    config = Config(
        default_config_values
        | {
            "geometry": "2d",
            # lcodePy rounds the number of cells down.
            "window-width": request["wall"] * KP * (1 + 1e-12),
            "transverse-step": cell * KP,
            "xi-step": cell * KP,
            "plasma-particles-per-cell": request["per_cell"],
            "ion-model": "background",
        }
    )
    solver = CylindricalPlasmaSolver(config)
    peak = CURRENT / (2 * np.pi * e * c * (SIGMA_R * 1e-6) ** 2 * DENSITY)

    def sweep(layers: int) -> Answer:
        started = time.perf_counter()
        fields, particles, currents, constants, _ = init_plasma_2d(config)
        across = -peak * np.exp(-0.5 * (np.arange(len(fields.E_z)) * cell / SIGMA_R) ** 2)
        xi = -cell * np.arange(layers + 1)
        ez, previous = [0.0], np.zeros_like(across)
        for along in np.exp(-0.5 * ((xi[1:] - CENTRE) / SIGMA_XI) ** 2):
            beam = along * across
            particles, fields, currents = solver.step_dxi(
                particles, fields, currents, constants, beam, previous
            )
            previous = beam
            ez.append(fields.E_z[0] * GV_PER_M)
        return {"seconds": time.perf_counter() - started, "xi": xi.tolist(), "ez": ez}

    sweep(3)
    return lambda: sweep(round(WINDOW / cell))


if __name__ == "__main__":
    serve("lcodePy", "lcode", prepare)
