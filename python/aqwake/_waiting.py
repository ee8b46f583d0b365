"""Loads the compiled part with a short spin for OpenMP's threads, as the program does.

GNU's library reads the variable once, as it is loaded. Its own default is slow on a busy machine.
"""

import importlib
import os

_chosen = "GOMP_SPINCOUNT" in os.environ or "OMP_WAIT_POLICY" in os.environ
try:
    if not _chosen:
        os.environ["GOMP_SPINCOUNT"] = "30000"
    importlib.import_module("._core", __package__)
finally:
    if not _chosen:
        del os.environ["GOMP_SPINCOUNT"]
