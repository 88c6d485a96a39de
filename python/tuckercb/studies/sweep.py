# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the independent runs of several studies side by side."""

import contextlib
import contextvars
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from typing import Any, Callable, Generator, Optional, Protocol, Sequence, TypeVar

from tqdm import tqdm

from ..errors import RunError
from .scores import Score

Value = TypeVar("Value")
#: For the present run: what tells it to stop, and the cores that it may use.
_stop = contextvars.ContextVar("stop", default=threading.Event())
_cores = contextvars.ContextVar("cores", default=1)
#: Hears of each finished part of a run, if that is in this process.
_progress: contextvars.ContextVar[Callable[[float], None]] = contextvars.ContextVar(
    "progress", default=lambda share: None
)
BAR = "{l_bar}{bar}| {n:.1f}/{total} {unit}s [{elapsed}<{remaining}]"


class Study(Protocol):
    def run(self, number: int, /) -> list[Score]:
        """Depends on the study and the number alone."""


Task = tuple[Study, int]
#: Yields each task's place in the list with its scores, in any order.
Results = Generator[tuple[int, list[Score]], None, None]
Runner = Callable[[Sequence[Task]], Results]


@dataclass
class Sweep:
    #: For each study, the scores of its finished runs, in the order of their numbers.
    finished: list[list[list[Score]]]
    #: Whether Ctrl-C ended the sweep early.
    interrupted: bool


def sweep(studies: Sequence[Study], runs: int, runner: Runner, unit: str = "drop") -> Sweep:
    # Run by run, so that a sweep that is stopped has something of every study.
    tasks = [(study, number) for number in range(runs) for study in studies]
    done: dict[int, list[Score]] = {}
    interrupted = False
    # A log file gets a line now and then, and nothing from a short sweep.
    pace = 0.2 if sys.stderr.isatty() else 3.0
    bar = tqdm(
        total=len(tasks), unit=unit, leave=False, mininterval=pace, delay=pace, bar_format=BAR
    )
    lock = threading.Lock()

    def show(share: float) -> None:
        with lock:
            bar.update(min(max(share, len(done) - bar.n), len(tasks) - bar.n))

    token = _progress.set(show)
    try:
        with contextlib.closing(runner(tasks)) as results, bar:
            for place, scores in results:
                done[place] = scores
                show(0)
    except KeyboardInterrupt:
        interrupted = True
    except OSError as error:  # The runs that did finish would be no fair sample.
        raise RunError(str(error)) from None
    finally:
        _progress.reset(token)
    finished = [
        [done[place] for place in range(first, len(tasks), len(studies)) if place in done]
        for first in range(len(studies))
    ]
    return Sweep(finished, interrupted)


def run_task(task: Task) -> list[Score]:
    study, number = task
    return study.run(number)


def advance(share: float) -> None:
    _progress.get()(share)


def check_stop() -> None:
    if _stop.get().is_set():
        raise CancelledError


def on_spare_cores(function: Callable[[Any], Value], items: Sequence[Any]) -> list[Value]:
    """Like `map`. Where a sweep has fewer runs than cores, it uses the others."""
    if min(_cores.get(), len(items)) <= 1:
        return list(map(function, items))
    with ThreadPoolExecutor(_cores.get()) as pool:
        calls = [pool.submit(as_run(function, _stop.get(), 1), one) for one in items]
        return [call.result() for call in calls]


def as_run(
    function: Callable[[Any], Value], stop: threading.Event, cores: int
) -> Callable[[Any], Value]:
    context = contextvars.copy_context()
    context.run(_stop.set, stop)
    context.run(_cores.set, cores)
    return lambda item: context.run(function, item)


def run_in_threads(tasks: Sequence[Task], jobs: Optional[int] = None) -> Results:
    """The kernels do not hold Python's lock. A run hears of a stop between two calls of them."""
    jobs, stop = jobs or len(os.sched_getaffinity(0)), threading.Event()
    pool = ThreadPoolExecutor(jobs)
    try:
        places = {
            pool.submit(as_run(run_task, stop, -(-jobs // len(tasks))), task): place
            for place, task in enumerate(tasks)
        }
        for future in as_completed(places):
            yield places[future], future.result()
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)


def run_in_processes(tasks: Sequence[Task], jobs: Optional[int] = None) -> Results:
    """For plug-ins, which do hold that lock. Ctrl-C can end a process in the middle of a run."""
    jobs = min(jobs or len(os.sched_getaffinity(0)), len(tasks))
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), end_with_parent)
    try:
        # The workers inherit the mask, so Ctrl-C reaches this process alone.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            places = {pool.submit(run_task, task): place for place, task in enumerate(tasks)}
        finally:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        for future in as_completed(places):
            yield places[future], future.result()
    except BrokenProcessPool:
        raise OSError("a worker died, perhaps for lack of memory; try fewer --jobs") from None
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        pool.shutdown()


def end_with_parent() -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
