# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the independent runs of several studies side by side."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from typing import Callable, Generator, Optional, Protocol, Sequence

from tqdm import tqdm

from ..faults import RunError
from .link import Score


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
    try:
        with contextlib.closing(runner(tasks)) as results, tqdm(
            total=len(tasks), unit=unit, leave=False, mininterval=pace, delay=pace
        ) as progress:
            for place, scores in results:
                done[place] = scores
                progress.update()
    except KeyboardInterrupt:
        interrupted = True
    except OSError as error:  # The runs that did finish would be no fair sample.
        raise RunError(str(error)) from None
    finished = [
        [done[place] for place in range(first, len(tasks), len(studies)) if place in done]
        for first in range(len(studies))
    ]
    return Sweep(finished, interrupted)


def run_task(task: Task) -> list[Score]:
    study, number = task
    try:
        return study.run(number)
    except RunError:
        raise
    except RuntimeError as error:  # GNU Radio could not get a buffer or a thread.
        raise RunError(f"the flowgraph could not start: {error}") from None


def run_locally(tasks: Sequence[Task], jobs: Optional[int] = None) -> Results:
    """Even one job gets its own process, which Ctrl-C can end in the middle of a run."""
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
