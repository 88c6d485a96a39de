# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets uma beside Sionna's: the time to draw it, and each scheme's SGCS on it.

    scripts/python -m gnuradio.tuckercb.benchmarks.sionna_uma time VENV/bin/python

Both run on the cores that this process may use, so `taskset` chooses them.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

import numpy as np

from .. import evaluate, kernel, layout
from ..studies.results import half_width

ARRAY, SUBBANDS, TRAIN = "ura:8x2x2", 13, 64
#: The flags of each run, and the strides of its drops and slots. A scheme without memory needs
#: few slots, and tdc-track, which varies least from user to user, few drops.
RUNS: list[tuple[dict[str, Any], int, int]] = [
    ({"schemes": ["type1", "etype2:1", "etype2:3", "etype2:6"], "train": 0}, 1, 48),
    ({"schemes": ["tdc-plus"], "bits": 40, "statistics_bits": 1536, "train": TRAIN}, 1, 1),
    ({"schemes": ["tdc-track"], "bits": 32, "train": TRAIN}, 4, 1),
]

Peer = Callable[..., list[float]]


def draw(drops: int, users: int, slots: int, **settings: Any) -> list[np.ndarray]:
    items = layout(ARRAY, SUBBANDS)

    def one(number: int) -> np.ndarray:
        drop, user = divmod(number, users)
        model = kernel.channel(items, drop, channel="uma", user=user, **settings)
        return model.draw(slots)[0]

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return list(pool.map(one, range(drops * users)))


def users_of(options: argparse.Namespace) -> dict[str, Any]:
    return {"speed": options.speed, "indoor": options.indoor}


def model_of(options: argparse.Namespace) -> dict[str, int]:
    return {"cells": options.cells, "model_release": options.model_release}


def compare_times(peer: Peer, options: argparse.Namespace) -> None:
    print(f"ms for each user on {len(os.sched_getaffinity(0))} core(s), as wall / CPU time")
    for users, slots in ((8, 256), (8, 32), (64, 1)):
        job = {"drops": 1, "users": users, "slots": slots, **users_of(options)}
        rounds = []
        for seed in range(options.seed, options.seed + 6):  # They take turns. The first warms up.
            wall, cpu = time.perf_counter(), time.process_time()
            draw(seed=seed, **model_of(options), **job)
            ours = [time.perf_counter() - wall, time.process_time() - cpu]
            rounds.append([ours, peer(path=None, **job)])
        own, theirs = 1e3 * np.median(rounds[1:], axis=0) / users
        print(
            f"{users} users, {slots} slots: ours {own[0]:.2f} / {own[1]:.2f}, Sionna "
            f"{theirs[0]:.2f} / {theirs[1]:.2f}, ratio {theirs[0] / own[0]:.1f} / "
            f"{theirs[1] / own[1]:.1f}"
        )


def sgcs_by_drop(channels: np.ndarray) -> dict[str, np.ndarray]:
    found = {}
    for flags, drops, slots in RUNS:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of slots too few or too far apart to learn from.
            result = evaluate(
                channels[::drops, :, ::slots],
                axes="drop,user,slot,subband,antenna",
                array=ARRAY,
                codebooks=1,
                jobs=1,
                **flags,
            )
        found.update({name: np.nanmean(result.sgcs[name], (1, 2)) for name in flags["schemes"]})
    return found


def compare_sgcs(peer: Peer, options: argparse.Namespace) -> None:
    job = {"drops": options.drops, "users": 8, "slots": TRAIN + 32, **users_of(options)}
    shape = (options.drops, job["users"], job["slots"], SUBBANDS, -1)
    with tempfile.TemporaryDirectory() as folder:
        peer(path=f"{folder}/H.npy", **job)
        # Sionna counts a panel's rows fastest.
        columns = np.load(f"{folder}/H.npy").reshape(*shape[:-1], 2, 8, 2)
    theirs = sgcs_by_drop(columns.swapaxes(-1, -2).reshape(shape))
    drawn = draw(seed=options.seed, **model_of(options), **job)
    ours = sgcs_by_drop(np.reshape(drawn, shape))
    print("SGCS: ours, Sionna's, and the difference with its 95% interval over the drops")
    for name in ours:
        gaps = ours[name] - theirs[name]
        print(
            f"{name:10} {ours[name].mean():.3f} {theirs[name].mean():.3f} "
            f"{gaps.mean():+.3f} +-{half_width(list(gaps)) or np.nan:.3f}"
        )


def main() -> None:
    parts = {"time": compare_times, "sgcs": compare_sgcs}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("python", nargs="?", default=sys.executable, help="one that has Sionna 2.2")
    parser.add_argument("--drops", type=int, default=128, help="of 8 users, for the SGCS")
    parser.add_argument("--speed", type=float, default=3.0, help="in km/h")
    parser.add_argument("--indoor", type=float, default=0.8, help="the share of the users")
    parser.add_argument("--cells", type=int, default=57, help="ours; Sionna's drop has 1")
    parser.add_argument("--model-release", type=int, choices=(18, 19), default=18)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    # -I keeps this folder's modules and our PYTHONPATH out of the other Python.
    words = [options.python, "-I", str(Path(__file__).with_name("sionna_draw.py"))]
    words += [str(options.seed), str(options.model_release)]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:

        def peer(**job: Any) -> list[float]:
            assert other.stdin and other.stdout
            print(json.dumps(job), file=other.stdin, flush=True)
            if not (answer := other.stdout.readline()):
                sys.exit(f"{options.python} could not run Sionna")
            return json.loads(answer)

        parts[options.part](peer, options)


if __name__ == "__main__":
    main()
