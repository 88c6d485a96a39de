# SPDX-License-Identifier: GPL-3.0-or-later
"""The pictures of the CDL studies."""

from itertools import product
from pathlib import Path
from typing import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import read_array
from .cdl import ARRAYS, PROFILES
from .motion import BUDGETS
from .plots import AXIS_LABELS, scheme_style
from .results import Row

MEASURES = {"sgcs": "SGCS", "sum_rate": "Sum rate of 4 users (bit/s/Hz)"}
NAMES = {"tdc-track": "tdc-track", "tdc-plus": "tdc-plus", "etype2": "eType II", "type1": "Type I"}


def draw_curve(axes: Axes, rows: Sequence[Row], along: str, measure: str, **style: object) -> None:
    x, y, width = np.array(
        sorted((row[along], row[measure], row[f"{measure}_ci95"] or 0) for row in rows)
    ).T
    axes.errorbar(x, y, width, elinewidth=0.7, **{**scheme_style(rows[0]["scheme"]), **style})
    axes.grid(alpha=0.3)


def family_of(row: Row) -> str:
    return str(row["scheme"].partition(":")[0])


def having(rows: Sequence[Row], key: str, value: object) -> list[Row]:
    return [row for row in rows if row[key] == value]


def best_for_their_bits(rows: Sequence[Row], measure: str) -> list[Row]:
    """Those that no row beats with as few bits."""
    best: list[Row] = []
    for row in sorted(rows, key=lambda row: row["sent_bits"]):
        best += [row] * (not best or row[measure] > best[-1][measure])
    return best


def draw_against_bits(axes: Axes, rows: Sequence[Row], measure: str) -> None:
    for family, label in NAMES.items():
        shown = [row for row in rows if family_of(row) == family]
        each_slot = having(shown, "period", 1)
        if len(shown) > len(each_slot):
            best = best_for_their_bits(shown, measure)
            draw_curve(axes, best, "sent_bits", measure, label=f"{label} at its best period")
            axes.set_xscale("log", base=2)
            axes.xaxis.set_major_formatter("{x:g}")
            if len(each_slot) > 1:
                faint = {"label": f"{label} in every slot", "linestyle": "--", "alpha": 0.35}
                draw_curve(axes, each_slot, "sent_bits", measure, **faint)
        elif shown:
            draw_curve(axes, shown, "sent_bits", measure, label=label)
    for row in having(rows, "scheme", "perfect"):
        label = "unquantized" if "speed" in row else "perfect"
        axes.axhline(row[measure], color="black", linestyle=":", label=label)
    axes.set(xlabel=AXIS_LABELS["sent_bits"], ylabel=MEASURES[measure])


def save_figures(rows: Sequence[Row], folder: Path) -> None:
    """Those for which there are rows."""
    for name, save in (("profiles", save_profiles), ("bits", save_paces)):
        for measure in MEASURES if having(rows, "figure", name) else ():
            save(having(rows, "figure", name), measure, folder / f"cdl_{measure}.png")
    for name, draw in (("drift", save_drift), ("speed", save_speeds), ("layers", save_layers)):
        if own := having(rows, "figure", name):
            draw(own, folder / f"cdl_{name}.png")


def put_legend(figure: Figure) -> None:
    figure.axes[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")


def conditions(row: Row) -> str:
    return (
        f"{row['channel'].upper()}, 32 ports, 13 subbands, {row['carrier'] / 1e9:g} GHz, "
        f"estimates at {row['estimation_snr']:g} dB, "
        f"slots and a delay of {row['report_interval'] * 1e3:g} ms, all reports predicted"
    )


def save_paces(rows: Sequence[Row], measure: str, path: Path) -> None:
    """Against total bits: a panel for each speed."""
    figure = Figure(figsize=(10.5, 3.8), layout="constrained")
    speeds = list(dict.fromkeys(row["speed"] for row in rows))
    for speed, axes in zip(speeds, figure.subplots(1, len(speeds), sharey=True, squeeze=False)[0]):
        draw_against_bits(axes, having(rows, "speed", speed), measure)
        axes.set_title(f"{speed:g} km/h", size="medium")
        axes.label_outer()
    put_legend(figure)
    figure.suptitle(conditions(rows[0]), size="medium")
    figure.savefig(path, dpi=100)


def save_layers(rows: Sequence[Row], path: Path) -> None:
    """Sum rate against total bits: a panel for each rank."""
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    ranks = list(dict.fromkeys(row["rank"] for row in rows))
    for rank, axes in zip(ranks, figure.subplots(1, len(ranks), sharey=True, squeeze=False)[0]):
        draw_against_bits(axes, having(rows, "rank", rank), "sum_rate")
        axes.set_title(
            f"4 antennas a user, rank {rank:g}, {rows[0]['speed']:g} km/h", size="medium"
        )
        axes.label_outer()
    put_legend(figure)
    figure.suptitle(conditions(rows[0]), size="medium")
    figure.savefig(path, dpi=100)


def save_speeds(rows: Sequence[Row], path: Path) -> None:
    figure = Figure(figsize=(10.5, 3.8), layout="constrained")
    speeds = [having(rows, "speed", speed) for speed in {row["speed"] for row in rows}]
    for axes, measure in zip(figure.subplots(1, 2), MEASURES):
        draw_curve(axes, having(rows, "scheme", "perfect"), "speed", measure, label="unquantized")
        for (family, name), (budget, line) in product(NAMES.items(), zip(BUDGETS, ("--", "-"))):
            # The standard's sizes come in steps, so it may exceed the budget a little.
            allowed = [
                [row for row in own if family_of(row) == family and row["sent_bits"] < 1.1 * budget]
                for own in speeds
            ]
            best = [best_for_their_bits(own, measure)[-1] for own in allowed if own]
            if best and (family != "type1" or budget == BUDGETS[0]):
                label = name if family == "type1" else f"{name}, {budget} bits a slot"
                draw_curve(axes, best, "speed", measure, label=label, linestyle=line)
        axes.set(xlabel="Speed (km/h)", ylabel=MEASURES[measure])
    put_legend(figure)
    figure.suptitle(conditions(rows[0]), size="medium")
    figure.savefig(path, dpi=100)


def save_profiles(rows: Sequence[Row], measure: str, path: Path) -> None:
    """Against total bits: a row for each array and a column for each profile."""
    figure = Figure(figsize=(14, 6), layout="constrained")
    panels = figure.subplots(len(ARRAYS), len(PROFILES), sharex=True, sharey=True)
    for array, line in zip(ARRAYS, panels):
        for profile, axes in zip(PROFILES, line):
            own = [row for row in rows if (row["array"], row["channel"]) == (array, profile)]
            draw_against_bits(axes, own, measure)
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
    figure.suptitle("CDL-C, 32 ports, 91 to 94 bits per slot", size="medium")
    figure.savefig(path, dpi=100)
