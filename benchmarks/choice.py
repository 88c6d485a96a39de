# SPDX-License-Identifier: GPL-3.0-or-later
"""tdc-auto against the best of its rivals at equal bits a slot, as a table in Markdown.

    scripts/python benchmarks/choice.py [FILE ...]

Without files it draws users of `uma`. A file is a measured series of (link, packet, antenna,
subband), which is scored on its second half, as it is.
"""

import math
import sys
import warnings
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from gnuradio import tuckercb

USERS, SLOTS, FIRST = 4, 160, 96
AXES = "drop,slot,rx,subband,antenna"
#: By so much a rival may exceed the bits.
SLACK = 1.1
STANDARD = [f"etype2:{n}" for n in (1, 3, 4, 8)] + [f"etype2-doppler:{n}" for n in (1, 3, 7)]
PLAIN: dict[str, Any] = {"array": "ura:8x2x2", "speed": 10, "snr": 20, "layers": 1, "bits": 32}
CASES: dict[str, dict[str, Any]] = {
    **{f"{speed} km/h": {"speed": speed} for speed in (0, 3, 30, 120)},
    "independent slots": {"speed": None},
    **{f"estimates at {snr} dB": {"snr": snr} for snr in (0, 30)},
    **{f"rank {rank}": {"layers": rank, "bits": 32 * rank} for rank in (2, 4)},
    "4 ports": {"array": "ura:2x1x2"},
    "128 ports": {"array": "ura:16x4x2"},
    "uncalibrated, 3 km/h": {"speed": 3, "phase_error": 180},
    "uncalibrated, 30 km/h": {"speed": 30, "phase_error": 180},
    "256 bits": {"bits": 256},
}


def rivals(items: tuckercb.layout, bits: int, layers: int, scored: int) -> Iterator[dict[str, Any]]:
    yield {"scheme": "tdc-track", "bits": bits}
    for report in (bits // 2, 3 * bits // 4):
        yield {"scheme": "tdc-plus", "bits": report, "statistics_bits": (bits - report) * scored}
    for name in STANDARD:
        try:
            for period in range(1, 65):
                own = {"period": period} if "doppler" in name else {}
                if tuckercb.scheme(name, items, layers=layers, **own).bits / period <= SLACK * bits:
                    yield {"scheme": name, "period": period}
                    break
        except ValueError:  # The standard has no such panel or rank.
            continue


def fixed_beam(channels: np.ndarray, first: int) -> float:
    """Each subband's leading eigenvector over the slots before `first`. Its bits are free."""
    past = channels[:, :first]
    beams = np.linalg.eigh(np.einsum("utfa,utfb->ufab", past, past.conj()))[1][..., -1]
    return float(np.nanmean(tuckercb.sgcs(channels[:, first:], beams[:, np.newaxis])))


def line(name: str, channels: np.ndarray, first: int, bits: int, **flags: Any) -> str:
    """`channels` has the `AXES`, with a user in each drop."""
    flags["codebooks"] = 1
    items = tuckercb.layout(flags["array"], channels.shape[3], channels.shape[2])
    layers, train = flags.get("layers", 1), first - flags.get("delay", 0)

    def score(**setting: Any) -> float:
        (row,) = tuckercb.evaluate(channels, axes=AXES, train=train, **flags, **setting).rows
        return float(row["sgcs"]) if row["total_bits"] <= SLACK * bits else math.nan

    best = {"fixed beam": fixed_beam(channels[:, :, 0], first)} if layers == 1 else {}
    for setting in rivals(items, bits, layers, channels.shape[1] - train):
        family = setting["scheme"].partition(":")[0]
        best[family] = np.fmax(best.get(family, math.nan), score(**setting))
    columns = ("tdc-track", "tdc-plus", "etype2", "etype2-doppler", "fixed beam")
    ours, theirs = score(scheme="tdc-auto", bits=bits), [best.get(one, math.nan) for one in columns]
    cells = [f"{value:.3f}".replace("nan", "") for value in (ours, *theirs)]
    return f"| {name} | {bits} | {' | '.join(cells)} | {ours - np.nanmax(theirs):+.3f} |"


def urban(name: str, array: str, snr: float, layers: int, bits: int, **model: Any) -> str:
    items = tuckercb.layout(array, 13, 4 if layers > 1 else 1)
    model.update(channel="uma", cells=1, seed=5)
    users = (
        tuckercb.kernel.channel(items, user=user, **model).draw(SLOTS)[0]
        for user in range(USERS)
    )
    channels = np.reshape(list(users), (USERS, SLOTS, items.receivers, 13, -1))
    late = {} if model["speed"] is None else {"delay": 1, "predict": True}
    return line(name, channels, FIRST, bits, array=array, estimation_snr=snr, layers=layers, **late)


def main(paths: list[str]) -> None:
    warnings.simplefilter("ignore")
    for path in map(Path, paths):
        series = np.load(path).swapaxes(2, 3)[:, :, np.newaxis]
        for bits in (16, 64):
            array = f"ula:{series.shape[-1]}"
            print(line(path.stem, series, series.shape[1] // 2, bits, array=array), flush=True)
    for name, changes in ({} if paths else CASES).items():
        print(urban(name, **{**PLAIN, **changes}), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
