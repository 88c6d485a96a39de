# SPDX-License-Identifier: GPL-3.0-or-later
"""The pictures of the CDL study."""

from pathlib import Path
from typing import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import read_array
from .cdl import ARRAYS, PROFILES
from .plots import scheme_style
from .results import Row

MEASURES = {"sgcs": "SGCS", "sum_rate": "Sum rate of 4 users (bit/s/Hz)"}
NAMES = {"tdc-plus": "tdc-plus", "etype2": "eType II, 1 to 8", "type1": "Type I"}


def draw_curve(axes: Axes, rows: Sequence[Row], along: str, measure: str, **style: object) -> None:
    x, y, width = np.array(
        sorted((row[along], row[measure], row[f"{measure}_ci95"] or 0) for row in rows)
    ).T
    axes.errorbar(x, y, width, elinewidth=0.7, **{**scheme_style(rows[0]["scheme"]), **style})
    axes.grid(alpha=0.3)


def save_profiles(rows: Sequence[Row], measure: str, path: Path) -> None:
    """Against total bits: a row for each array and a column for each profile."""
    figure = Figure(figsize=(14, 6), layout="constrained")
    panels = figure.subplots(len(ARRAYS), len(PROFILES), sharex=True, sharey=True)
    for array, line in zip(ARRAYS, panels):
        for profile, axes in zip(PROFILES, line):
            own = [row for row in rows if (row["array"], row["channel"]) == (array, profile)]
            for family, label in NAMES.items():
                if shown := [row for row in own if row["scheme"].partition(":")[0] == family]:
                    draw_curve(axes, shown, "total_bits", measure, label=label)
            for row in (row for row in own if row["scheme"] == "perfect"):
                axes.axhline(row[measure], color="black", linestyle=":", label="perfect")
            axes.set(xlabel="Total bits per slot", ylabel=MEASURES[measure])
            axes.set_title(f"{profile.upper()}, {read_array(array).antennas} ports", size="medium")
            axes.label_outer()
    panels[0, 0].legend(loc="lower right")
    figure.savefig(path, dpi=90)


def save_drift(rows: Sequence[Row], path: Path) -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    intervals = list(dict.fromkeys(row["interval"] for row in rows))
    for axes, measure in zip(figure.subplots(1, 2), MEASURES):
        for interval, line in zip(intervals, ("-", "-", "--")):
            shown = [row for row in rows if row["interval"] == interval]
            label = shown[0]["scheme"] + (f", updates every {interval} slots" if interval else "")
            draw_curve(axes, shown, "drift", measure, label=label, linestyle=line)
        axes.set_xscale("symlog", linthresh=0.01, linscale=0.4)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set(
            xlabel="Drift of the bearing (deg/slot)", ylabel=MEASURES[measure], xlim=(-0.002, 1.2)
        )
    figure.axes[0].legend(loc="lower left")
    figure.suptitle("CDL-C, 32 ports, at most 91 bits per slot", size="medium")
    figure.savefig(path, dpi=100)
