# SPDX-License-Identifier: GPL-3.0-or-later
"""How the cost grows with antennas, bits and users, and how near the peak the search runs."""

from .. import read_array, scheme
from ..studies.results import Row
from ..tuckercb_python import spin_byte_products
from .common import BATCH, draw, medians, side_by_side
from .link import run_link

COLUMNS = [
    ("antennas", "at 5 degrees: antennas", "d"),
    ("bits", "bits", "d"),
    ("search_us", "us/slot", ".1f"),
    ("update_ms", "update ms", ".2f"),
]
USER_COLUMNS = [
    ("users", "at 5 degrees, one core: users", "d"),
    ("reports_per_s", "reports/s", ",.0f"),
]
PEAK_COLUMNS = [
    ("case", "inner loop", "s"),
    ("giga_products_per_s", "10^9 products/s", ".0f"),
    ("peak", "the core's peak", ".0f"),
    ("share", "share", ".0%"),
]
SIZES = [(f"ura:{side}x{side}", 16) for side in (4, 8, 16, 32)] + [
    ("ura:8x8", bits) for bits in (8, 12, 20)
]


def measure_drop(array: str, feedback: scheme, seed: int, drop: int) -> Row:
    correlation, channels = draw(array, 5, BATCH, seed, drop)
    book = feedback.codebook(correlation)
    search, update = side_by_side(
        (lambda: book.encode(channels), BATCH),
        (lambda: feedback.codebook(correlation).encode(channels[0]), 1),
        rounds=1,
    )
    return {"search_us": 1e6 * search, "update_ms": 1e3 * update}


def sizes(drops: int, seed: int) -> list[Row]:
    rows = []
    for array, bits in SIZES:
        feedback = scheme("tdc", read_array(array).shape, bits, seed)
        runs = [measure_drop(array, feedback, seed, drop) for drop in range(min(drops, 3))]
        rows.append({"antennas": feedback.antennas, "bits": bits, **medians(runs)})
    return rows


def users(drops: int, seed: int) -> list[Row]:
    return [
        {
            "users": count,
            **medians(
                [
                    run_link(5, count, max(4000, 16000 // count), seed, drop)
                    for drop in range(min(drops, 3))
                ]
            ),
        }
        for count in (1, 4, 16, 32)
    ]


def peak(drops: int, seed: int) -> list[Row]:
    """A white channel needs every product of 8-bit numbers, so their count is known."""
    book = scheme("tdc", [8, 8], 16, seed).codebook()
    channels = draw("ura:8x8", None, BATCH, seed, 0)[1]
    rounds = 2_000_000
    search, spin = side_by_side(
        (lambda: book.encode(channels), BATCH * 2**16 * 64 * 4),
        (lambda: spin_byte_products(rounds), spin_byte_products(rounds)),
        rounds=drops,
    )
    return [
        {
            "case": "white, whole search",
            "giga_products_per_s": 1e-9 / search,
            "peak": 1e-9 / spin,
            "share": spin / search,
        }
    ]
