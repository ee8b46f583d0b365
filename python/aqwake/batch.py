"""Runs many decks, each into its folder. Both ways return the messages of the runs that failed."""

from __future__ import annotations

import os
import threading
import uuid
from collections.abc import Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from pathlib import Path

from .errors import InputError, RunError
from .program import gpu_count, run_apart, run_together

# Their names must fit on a command line.
_LARGEST_ENSEMBLE = 4096


def run_here(decks: Mapping[Path, bytes], workers: int, threads: int) -> dict[Path, str]:
    """On this machine's GPUs, or else its cores. An exception stops all runs with checkpoints.

    The folders lie side by side.
    """
    stop = threading.Event()
    failures = {}

    def run_alone(folder: Path, gpu: int | None = None) -> None:
        try:
            run_apart(decks[folder], folder, threads, resume=True, stop=stop, gpu=gpu)
        except (InputError, RunError, OSError) as error:
            failures[folder] = _message(error)

    def fill_gpu(gpu: int) -> None:
        # Names are hashes, so in their order each GPU gets its share of the costly runs.
        own = sorted(decks)[gpu::gpus]
        at_once = workers // gpus + (gpu < workers % gpus)
        while own and not stop.is_set():
            folders, own = own[:_LARGEST_ENSEMBLE], own[_LARGEST_ENSEMBLE:]
            members = {folder.name: decks[folder] for folder in folders}
            failed, complete = run_together(members, folders[0].parent, at_once, stop, gpu)
            for folder in folders:
                if folder.name in failed:
                    failures[folder] = failed[folder.name]
                elif not complete and not stop.is_set():  # one member may have crashed them all
                    run_alone(folder, gpu)

    gpus = min(gpu_count(), workers or len(decks)) if decks else 0
    pool = ThreadPoolExecutor(gpus or workers or max(_cores() // threads, 1))
    try:
        list(pool.map(fill_gpu, range(gpus)) if gpus else pool.map(run_alone, decks))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop.set()
        pool.shutdown()
    return failures


def run_on(
    executor: Executor, decks: Mapping[Path, bytes], workers: int, threads: int
) -> dict[Path, str]:
    """At most `workers` at once, unless that is 0. An exception cancels those not yet started."""
    failures = {}
    under_way: dict[Future[None], Path] = {}

    def wait_until_at_most(count: int) -> None:
        while len(under_way) > count:
            # `wait` misses a future that the executor has cancelled without telling it.
            wait(under_way, timeout=1, return_when=FIRST_COMPLETED)
            for future in [future for future in under_way if future.done()]:
                folder = under_way.pop(future)
                if future.cancelled():
                    failures[folder] = "the executor cancelled this run"
                elif (error := future.exception()) is not None:
                    failures[folder] = _message(error)

    try:
        for folder, deck in decks.items():
            if workers:
                wait_until_at_most(workers - 1)
            try:
                under_way[executor.submit(_run, deck, folder, threads, uuid.uuid4().hex)] = folder
            except Exception as error:  # it has broken, or was shut down
                failures[folder] = _message(error)
        wait_until_at_most(0)
    finally:
        for future in under_way:
            future.cancel()
    return failures


def _run(deck: bytes, folder: Path, threads: int, attempt: str) -> None:
    """Dask answers equal calls from its memory, failures too. `attempt` makes each call new."""
    run_apart(deck, folder, threads, resume=True)


def _message(error: BaseException) -> str:
    own = isinstance(error, InputError | RunError)
    return str(error) if own else f"{type(error).__name__}: {error}"


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
