# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends a sweep's runs to a Dask cluster."""

import logging
import pickle
import time
from concurrent.futures import CancelledError
from typing import Any, Callable, Sequence

from .. import __build__
from .sweep import Results, Task, run_task

#: How long the scheduler may take to answer, and how long it may be without workers.
TIMEOUT_SECONDS = 5
NO_WORKERS_SECONDS = 60


def portable_functions() -> tuple[Callable[[], str], Callable[[bytes], Any]]:
    """One gives what is wrong with a worker, or nothing. The other does a run if nothing is.

    Local functions travel by value, so these work on a worker that lacks this module. Each run
    asks again, since a worker may join at any time.
    """
    wanted, package = __build__, __name__.removesuffix(".studies.cluster")

    def fault() -> str:
        try:
            module = __import__(package, fromlist=["__version__"])
            found = getattr(module, "__build__", module.__version__)
        except ImportError as error:
            found = f"none ({error})"
        advice = "install this build there, or set its PYTHONPATH"
        return "" if found == wanted else f"needs {package} {wanted} but has {found}; {advice}"

    def run(packed: bytes) -> Any:
        if wrong := fault():
            raise OSError(f"worker {__import__('distributed').get_worker().address} {wrong}")
        function, task = pickle.loads(packed)
        return function(task)

    return fault, run


def connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask: install python3-distributed, or distributed with pip or conda"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=TIMEOUT_SECONDS, set_as_default=False)
    except OSError:
        raise ValueError(
            f"no Dask scheduler answered at {address} within {TIMEOUT_SECONDS} s; "
            "start one with 'dask scheduler'"
        ) from None
    except (ValueError, TypeError) as error:
        raise ValueError(f"'{address}' is not an address like tcp://HOST:8786: {error}") from None


def check_workers(client: Any, address: str, fault: Callable[[], str]) -> None:
    from distributed import TimeoutError as DaskTimeout

    try:
        client.wait_for_workers(1, timeout=TIMEOUT_SECONDS)
    except DaskTimeout:
        raise ValueError(
            f"the scheduler has no workers; start some with " f"'dask worker {address}'"
        ) from None
    for worker, wrong in client.run(fault, on_error="ignore").items():
        if wrong:
            raise ValueError(f"worker {worker} {wrong}")


def run_on_cluster(tasks: Sequence[Task], address: str) -> Results:
    """The scheduler gives the runs of a lost worker to the others."""
    with connect(address) as client:
        from distributed import KilledWorker, as_completed

        fault, run = portable_functions()
        check_workers(client, address, fault)
        futures = client.map(run, [pickle.dumps((run_task, task)) for task in tasks], pure=False)
        places = {future.key: place for place, future in enumerate(futures)}
        pending = as_completed(futures, with_results=True, raise_errors=False, loop=client.loop)
        staffed = time.monotonic()
        try:
            while not pending.is_empty():
                if pending.has_ready():
                    future, scores = next(pending)
                    # For a run that failed, result() raises its error.
                    yield places[future.key], (
                        scores if isinstance(scores, list) else future.result()
                    )
                elif client.status != "running":
                    raise CancelledError
                elif client.nthreads():
                    staffed = time.monotonic()
                    time.sleep(0.05)
                elif time.monotonic() - staffed > NO_WORKERS_SECONDS:
                    raise OSError(f"the scheduler has had no workers for {NO_WORKERS_SECONDS} s")
                else:
                    time.sleep(0.5)
        except CancelledError:
            raise OSError(f"lost the Dask scheduler at {address}") from None
        except KilledWorker:
            raise OSError(
                "a run killed every worker that tried it, perhaps for lack of " "memory"
            ) from None
