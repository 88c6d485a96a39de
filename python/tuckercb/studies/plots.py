# SPDX-License-Identifier: GPL-3.0-or-later
"""Rows as pictures."""

from pathlib import Path
from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import schemes
from ..scheme import described
from .results import Row

AXIS_LABELS = {
    "snr_db": "SNR (dB)",
    "bits": "Report bits per slot",
    "users": "Users",
    "spread_deg": "Angular spread (deg)",
}
LEGEND_FORMS = {
    "snr_db": "{:g} dB",
    "bits": "{:g} bits",
    "users": "K = {}",
    "spread_deg": "{:g} deg",
}
#: The first is that of the upper reference.
COLOURS = ["black", *(f"C{number}" for number in range(10)), "navy", "magenta", "darkgreen", "gold"]
MARKERS = "osD^v<>Ph*"
LINES = ["-", "--", ":", "-."]


def scheme_style(name: str) -> dict[str, Any]:
    """A scheme looks the same in every plot."""
    names = [line.name for line in schemes()]
    place = names.index(name.partition(":")[0])
    return {
        "color": COLOURS[place % len(COLOURS)],
        "marker": MARKERS[place % len(MARKERS)],
        "markersize": 4,
    }


def sets_own_bits(name: str) -> bool:
    line = described(name)
    return line is not None and line.own_bits


def varying(rows: Sequence[Row]) -> list[str]:
    """The settings of which some scheme has several values."""
    names = {row["scheme"] for row in rows}
    return [
        key
        for key in AXIS_LABELS
        if len({(row["scheme"], row.get(key)) for row in rows}) > len(names)
    ]


def draw_sum_rate(axes: Axes, rows: Sequence[Row], along: str) -> None:
    """Curves with their 95% bands. A scheme without a value of `along` to vary is a level."""
    others = [key for key in varying(rows) if key != along]
    curves: dict[tuple[Any, ...], list[Row]] = {}
    for row in sorted(rows, key=lambda row: row[along]):
        curves.setdefault((row["scheme"], *(row[key] for key in others)), []).append(row)
    names = list(dict.fromkeys(row["scheme"] for row in rows))
    drawn: list[str] = []
    for name, *values in sorted(curves, key=lambda key: names.index(key[0])):
        points = curves[(name, *values)]
        family = name.partition(":")[0]
        style = scheme_style(name)
        style["linestyle"] = LINES[drawn.count(family) % len(LINES)]
        drawn.append(family)
        label = ", ".join(
            [name] + [LEGEND_FORMS[key].format(value) for key, value in zip(others, values)]
        )
        x, rate, width = np.array(
            [(row[along], row["sum_rate"], row["sum_rate_ci95"] or 0) for row in points]
        ).T
        if len(points) == 1:
            if along == "bits":
                label += f", {x[0]:.0f} bits"
            axes.axhline(rate[0], label=label, color=style["color"], linestyle=style["linestyle"])
        else:
            axes.plot(x, rate, label=label, **style)
            axes.fill_between(x, rate - width, rate + width, color=style["color"], alpha=0.2, lw=0)
    axes.set(xlabel=AXIS_LABELS[along], ylabel="Sum rate (bit/s/Hz)")
    axes.grid(alpha=0.3)


def save_panels(rows: Sequence[Row], across: str, path: Path) -> None:
    """Sum rate against SNR: a row for each spread and a column for each value of `across`.

    Unless the users are what varies across, the panels show four.
    """
    rows = [row for row in rows if across == "users" or row["users"] == 4]
    spreads = sorted({row["spread_deg"] for row in rows})
    values = sorted({row[across] for row in rows if not sets_own_bits(row["scheme"])})
    figure = Figure(figsize=(3.6 * len(values), 3.1 * len(spreads)), layout="constrained")
    panels = figure.subplots(len(spreads), len(values), sharex=True, sharey=True, squeeze=False)
    for spread, line in zip(spreads, panels):
        for value, axes in zip(values, line):
            shown = [
                row
                for row in rows
                if row["spread_deg"] == spread
                and (row[across] == value or across == "bits" and sets_own_bits(row["scheme"]))
            ]
            draw_sum_rate(axes, shown, "snr_db")
            last = shown[-1]
            axes.set_title(
                f"{last['array']}, {spread:g} deg, {last['users']} users, " f"{last['bits']} bits",
                fontsize="medium",
            )
            axes.label_outer()
    panels[0, 0].legend()
    figure.savefig(path, dpi=110)


def save_plot(rows: Sequence[Row], path: str) -> None:
    """Sum rate against the first setting that varies; bars if none does."""
    # A mean payload moves with the other settings, but is none itself.
    standard = {line.name for line in schemes() if line.standard}
    payloads = {
        row["scheme"]: row["bits"] for row in rows if row["scheme"].partition(":")[0] in standard
    }
    rows = [
        {**row, "bits": payloads.get(row["scheme"], row["bits"]) * row["reports_per_slot"]}
        for row in rows
    ]
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    settings = varying(rows)
    if settings:
        draw_sum_rate(axes, rows, settings[0])
        axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    else:
        axes.bar(
            [row["scheme"] for row in rows],
            [row["sum_rate"] for row in rows],
            yerr=[row["sum_rate_ci95"] or 0 for row in rows],
            capsize=4,
            color=[scheme_style(row["scheme"])["color"] for row in rows],
            ecolor="gray",
        )
        axes.set(ylabel="Sum rate (bit/s/Hz)")
    figure.savefig(path, dpi=130)
