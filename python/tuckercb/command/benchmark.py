# SPDX-License-Identifier: GPL-3.0-or-later
"""Time the search beside NumPy on one core."""

import os
from argparse import ArgumentParser, Namespace

from ..benchmarks import blas, search
from ..studies import results
from .arguments import seed, whole


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--drops", type=whole(1), default=5, metavar="N",
                        help="each figure is the median over this many")
    parser.add_argument("--seed", type=seed, default=1, metavar="N", help="of the channels")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def run(options: Namespace) -> None:
    machine = blas.prepare()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    rows = search.measure(options.drops, options.seed)
    if options.json:
        print(results.as_json(rows, machine=machine))
    else:
        print("\n".join(f"{key}: {value}" for key, value in machine.items()), end="\n\n")
        print(results.as_table(rows, search.COLUMNS))
