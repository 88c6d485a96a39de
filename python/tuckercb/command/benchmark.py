# SPDX-License-Identifier: GPL-3.0-or-later
"""Time the search, the update, the whole link and the radio beside their peers."""

import os
from argparse import ArgumentParser, Namespace
from typing import Callable, NamedTuple

from .. import set_simd_target, simd_targets
from ..benchmarks import blas, link, live, plugin, radio, scaling, search, tracking, update
from ..studies import results
from .arguments import list_of, seed, whole


class Part(NamedTuple):
    #: Takes the number of drops and the seed.
    measure: Callable[[int, int], list[results.Row]]
    columns: list[tuple[str, str, str]]
    pinned: bool = True


PARTS = {
    "search": Part(search.measure, search.COLUMNS),
    "peak": Part(scaling.peak, scaling.PEAK_COLUMNS),
    "coders": Part(search.coders, search.CODER_COLUMNS),
    "tracking": Part(tracking.measure, radio.PEER_COLUMNS),
    "update": Part(update.measure, update.COLUMNS),
    "live": Part(live.measure, live.COLUMNS, pinned=False),
    "long": Part(update.long_item, update.LONG_COLUMNS),
    "memory": Part(update.memory, update.MEMORY_COLUMNS),
    "link": Part(link.measure, link.COLUMNS, pinned=False),
    "plugin": Part(plugin.measure, plugin.COLUMNS, pinned=False),
    "sizes": Part(scaling.sizes, scaling.COLUMNS),
    "users": Part(scaling.users, scaling.USER_COLUMNS, pinned=False),
    "beamforming": Part(radio.beamforming, radio.PEER_COLUMNS),
    "radio": Part(radio.both_ends, radio.RATE_COLUMNS, pinned=False),
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--parts", type=list_of(str), metavar="LIST", help=f"of {', '.join(PARTS)} (default: all)")
    add(
        "--simd",
        choices=simd_targets(),
        help="hold the product and OpenBLAS to these instructions; AVX3 is AVX-512",
    )
    add("--drops", type=whole(1), default=7, metavar="N", help="figures are medians over these")
    add("--seed", type=seed, default=1, metavar="N", help="of the channels")
    add("--json", action="store_true", help="print JSON instead of tables")


def run(options: Namespace) -> None:
    names = options.parts or list(PARTS)
    for name in names:
        if name not in PARTS:
            raise ValueError(f"--parts: '{name}' is not one of {', '.join(PARTS)}")
    if options.simd:
        set_simd_target(options.simd)
    machine = blas.prepare()
    if not options.json:
        print("\n".join(f"{key}: {value}" for key, value in machine.items()))
    cores = os.sched_getaffinity(0)
    tables = {}
    for name in names:
        part = PARTS[name]
        os.sched_setaffinity(0, {min(cores)} if part.pinned else cores)
        tables[name] = part.measure(options.drops, options.seed)
        if not options.json:
            print("\n" + results.as_table(tables[name], part.columns), flush=True)
    if options.json:
        print(results.as_json(tables.pop("search", []), machine=machine, **tables))
