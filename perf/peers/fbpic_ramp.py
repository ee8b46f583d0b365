"""Times a stretch of FBPIC's steps on the paper's ramp, set up as for fbpic_up_ramp_ez.csv."""

import time
from collections.abc import Callable

import numpy as np
from exchange import Answer, Request, serve
from fbpic_wake import Array, Driver, Wake

COARSE_FROM = 30


def density(z: Array) -> Array:
    return np.interp(z, (50, 220), (1.75e17, 2.5e17))


def prepare(request: Request) -> Callable[[], Answer]:
    # A step's work does not depend on the wake, so the driver simply appears on the ramp.
    wake = Wake(Driver(), request["cell"], request["window"], request["wall"], start=200)
    wake.add_ring(density, (0, COARSE_FROM), (1, 2))
    wake.add_ring(density, (COARSE_FROM, request["wall"]), (1, 1))
    stamps: list[float] = []
    wake.each_step(lambda: stamps.append(time.perf_counter()))

    def stretch(steps: int) -> Answer:
        # The stamps leave out what FBPIC does only on entering and leaving its loop.
        wake.sim.step(steps + 1, show_progress=False)
        return {"seconds": stamps[-1] - stamps[-1 - steps]}

    stretch(wake.sim.comm.exchange_period)
    return lambda: stretch(request["steps"])


if __name__ == "__main__":
    serve("FBPIC", "fbpic", prepare)
