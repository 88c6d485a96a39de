# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets uma and umi beside 3GPP's calibration at 6 GHz, from clause 7.8 of TR 38.901.

    scripts/python -m gnuradio.tuckercb.benchmarks.calibration CURVES.csv

A row of the file has a quantity, a scenario, and the percentiles 5, 10 and so on to 95.
"""

import argparse
import csv
from typing import Any

import numpy as np

from .. import kernel

PERCENTILES = np.arange(10, 91, 5)
SPREADS = {"asd_deg": "aod", "zsd_deg": "zod", "asa_deg": "aoa", "zsa_deg": "zoa"}


def rms_spread(values: np.ndarray, powers: np.ndarray) -> float:
    return float(np.sqrt(powers @ (values - powers @ values) ** 2))


def angle_spread(degrees: np.ndarray, powers: np.ndarray) -> float:
    """The RMS, with the circle cut where that makes it least: annex A of TR 25.996."""
    order = np.argsort(degrees)
    degrees, powers = degrees[order], powers[order]
    # Each cut moves the rays before it by a full turn.
    means = powers @ degrees + 360 * np.cumsum(powers)
    squares = powers @ degrees**2 + np.cumsum(powers * 360 * (2 * degrees + 360))
    return float(np.sqrt(np.min(squares - means**2)))


def quantities(user: dict[str, Any]) -> dict[str, float]:
    rays = user["rays"]
    powers = rays["power"] / rays["power"].sum()
    return {
        "coupling_gain_db": user["coupling_gain"],
        "geometry_db": user["sir"],
        "delay_spread_ns": 1e9 * rms_spread(rays["delay"], powers),
        **{name: angle_spread(rays[angle], powers) for name, angle in SPREADS.items()},
    }


def compare(path: str, users: int, **settings: Any) -> dict[tuple[str, str], np.ndarray]:
    """For each scenario and quantity, our percentiles and then the file's."""
    with open(path, newline="") as file:
        curves = list(csv.DictReader(file))
    found = {}
    for scenario in ("uma", "umi"):
        model = {"channel": scenario, "carrier": 6e9, "subarray": 10, "tilt": 12, **settings}
        dropped = (kernel.channel("ula:1", drop, **model).urban() for drop in range(users))
        drawn = [quantities(user) for user in dropped if user]
        for curve in (one for one in curves if one["scenario"] == scenario):
            ours = np.percentile([one[curve["quantity"]] for one in drawn], PERCENTILES)
            theirs = [float(curve[f"p{percent}"]) for percent in PERCENTILES]
            found[scenario, curve["quantity"]] = np.array([ours, theirs])
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("curves", help="the companies' percentiles, as CSV")
    parser.add_argument("--users", type=int, default=20000, help="in each scenario")
    parser.add_argument("--model-release", type=int, default=18)
    options = parser.parse_args()
    found = compare(options.curves, options.users, model_release=options.model_release)
    print("ours / theirs at the 10th, 50th and 90th percentiles, and the largest gap in between")
    for (scenario, name), (ours, theirs) in found.items():
        in_db = name.endswith("_db")
        gaps = ours - theirs if in_db else 100 * (ours / theirs - 1)
        pairs = "".join(f"{ours[i]:10.2f} / {theirs[i]:<7g}" for i in (0, len(ours) // 2, -1))
        print(f"{scenario} {name:17}{pairs}{max(gaps, key=abs):+6.1f} {'dB' if in_db else '%'}")


if __name__ == "__main__":
    main()
