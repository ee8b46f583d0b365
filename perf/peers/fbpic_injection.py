"""Runs FBPIC over a whole down-ramp of fbpic_down_ramp.csv."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from down_ramp_run import run
from down_ramp_tables import MOMENTS, moments, trapped

from exchange import Answer, Request, serve


def prepare(request: Request) -> Callable[[], Answer]:
    def whole_run() -> Answer:
        with tempfile.TemporaryDirectory() as folder:
            run(request["ramp"], request["cells_per_um"], Path(folder))
            with np.load(next(Path(folder).iterdir())) as saved:
                bunch = dict(zip(MOMENTS, moments(trapped(saved))))
                return bunch | {"seconds": float(saved["seconds"])}

    return whole_run


if __name__ == "__main__":
    serve("FBPIC", "fbpic", prepare)
