"""Times Wake-T on the stage of perf/stage.toml."""

import time
from collections.abc import Callable

import numpy as np
from scipy.constants import e
from scipy.stats import norm, qmc
from wake_t import ParticleBunch, PlasmaStage

from exchange import Answer, Request, serve

UM = 1e-6
REST_MEV = 0.51099895
LENGTH, WINDOW, WALL = 50000, 160, 120
CORE = (-141, -129)


def quiet_bunch(
    count: int, pc: float, mev: float, sigma_x: float, sigma_xi: float, emittance: float, xi: float
) -> ParticleBunch:
    """Quasi-random, as aqwake's beams are, so that neither code needs more particles."""
    points = norm.ppf(qmc.Sobol(5, seed=1).random(count)).T
    along, x, y, ux, uy = (points - points.mean(axis=1)[:, None]) / points.std(axis=1)[:, None]
    ux, uy = ux * emittance / sigma_x, uy * emittance / sigma_x
    uz = np.sqrt((mev / REST_MEV) ** 2 - 1 - ux**2 - uy**2)
    position = (x * sigma_x * UM, y * sigma_x * UM, (xi + along * sigma_xi) * UM)
    weight = np.full(count, pc * 1e-12 / e / count)
    inside = position[2] < 0
    return ParticleBunch(*(values[inside] for values in (weight, *position, ux, uy, uz)))


def moments(driver: ParticleBunch, witness: ParticleBunch) -> dict[str, float]:
    core = (witness.xi > CORE[0] * UM) & (witness.xi < CORE[1] * UM)
    driver_mev, witness_mev = (
        REST_MEV * np.sqrt(1 + b.px**2 + b.py**2 + b.pz**2) for b in (driver, witness)
    )
    phase_space = np.cov(witness.x[core] / UM, witness.px[core], bias=True)
    return {
        "driver_energy_MeV": driver_mev.mean(),
        "witness_core_energy_MeV": witness_mev[core].mean(),
        "witness_core_rel_spread": witness_mev[core].std() / witness_mev[core].mean(),
        "witness_core_emit_um": np.sqrt(np.linalg.det(phase_space)),
    }


def prepare(request: Request) -> Callable[[], Answer]:
    def track(length: float) -> Answer:
        driver = quiet_bunch(request["driver_particles"], 1000, 10000, 4, 12, 20, -45)
        witness = quiet_bunch(request["witness_particles"], 100, 1000, 1, 3, 2, -135)
        started = time.perf_counter()
        stage = PlasmaStage(
            length=length * UM,
            density=1e23,
            wakefield_model="quasistatic_2d",
            r_max=WALL * UM,
            xi_min=-WINDOW * UM,
            xi_max=0.0,
            n_r=round(WALL / request["dx"]),
            n_xi=round(WINDOW / request["dxi"]) + 1,
            dz_fields=request["ds"] * UM,
            ppc=request["jets_per_cell"],
            max_gamma=25,
        )
        stage.track([driver, witness], show_progress_bar=False)
        return {"seconds": time.perf_counter() - started, "moments": moments(driver, witness)}

    if request.get("warm_up", True):
        track(2 * request["ds"])
    return lambda: track(LENGTH)


if __name__ == "__main__":
    serve("Wake-T", "wake-t", prepare)
