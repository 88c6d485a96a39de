# SPDX-License-Identifier: GPL-3.0-or-later
"""Time the search and the beamforming beside their peers, and the radio's two ends."""

import os
from argparse import ArgumentParser, Namespace

from ..benchmarks import blas, radio, search
from ..studies import results
from .arguments import seed, whole


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--drops",
        type=whole(1),
        default=5,
        metavar="N",
        help="each figure is the median over this many",
    )
    parser.add_argument("--seed", type=seed, default=1, metavar="N", help="of the channels")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def run(options: Namespace) -> None:
    machine = blas.prepare()
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    rows = search.measure(options.drops, options.seed)
    beams = radio.beamforming("ura:8x8", 4, options.seed)
    os.sched_setaffinity(0, cores)
    rates = [
        row
        for array, users in (("ura:4x4", 2), ("ura:8x8", 4))
        for row in radio.throughput(array, users, options.seed)
    ]
    if options.json:
        print(results.as_json(rows, machine=machine, beamforming=beams, radio=rates))
    else:
        print("\n".join(f"{key}: {value}" for key, value in machine.items()), end="\n\n")
        print(
            results.as_table(rows, search.COLUMNS),
            results.as_table(beams, radio.PEER_COLUMNS),
            results.as_table(rates, radio.RATE_COLUMNS),
            sep="\n\n",
        )
