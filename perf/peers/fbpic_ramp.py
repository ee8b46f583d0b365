"""Runs FBPIC over the whole of the paper's ramp, set up as for fbpic_up_ramp_ez.csv."""

import time
from collections.abc import Callable

import numpy as np
from down_ramp_run import Ring
from fbpic_wake import Array, Driver, Wake, resample

from exchange import Answer, Request, serve

COARSE_FROM, WINDOW, WALL = 30, 170, 80


def density(z: Array) -> Array:
    return np.interp(z, (50, 220), (1.75e17, 2.5e17))


def prepare(request: Request) -> Callable[[], Answer]:
    def whole_run() -> Answer:
        wake = Wake(Driver(), request["cell"], WINDOW, WALL)
        # The ring removes the electrons that the driver's start traps.
        Ring(wake, wake.add_ring(density, (0, COARSE_FROM), (1, 2)), np.inf)
        wake.add_ring(density, (COARSE_FROM, WALL), (1, 1))
        probes = {s: wake.probe_axis(s) for s in request["planes"]}
        wake.sim.step(2, show_progress=False)  # compiles the kernels
        started = time.perf_counter()
        wake.run_past(max(probes))
        seconds = time.perf_counter() - started
        xi = -np.arange(0, WINDOW - 2, 0.25)
        fields = {f"s{s}": resample(history, xi).tolist() for s, history in probes.items()}
        return {"seconds": seconds, "fields": fields | {"xi_um": xi.tolist()}}

    return whole_run


if __name__ == "__main__":
    serve("FBPIC", "fbpic", prepare)
