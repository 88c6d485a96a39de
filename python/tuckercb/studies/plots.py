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
    "sent_bits": "Bits a slot, with statistics",
    "users": "Users",
    "spread_deg": "Angular spread (deg)",
}
LEGEND_FORMS = {
    "snr_db": "{:g} dB",
    "sent_bits": "{:.4g} bits a slot",
    "period": "period {:g}",
    "users": "K = {:g}",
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


def setting(row: Row, key: str) -> Any:
    """The bits that are sent move a little with the other settings, but are set by these two."""
    if key != "sent_bits":
        return row.get(key)
    return None if sets_own_bits(row["scheme"]) else row["bits"], row["period"]


def varying(rows: Sequence[Row]) -> list[str]:
    """The settings of which some scheme has several values."""
    names = {row["scheme"] for row in rows}
    return [
        key
        for key in AXIS_LABELS
        if len({(row["scheme"], setting(row, key)) for row in rows}) > len(names)
    ]


def draw_sum_rate(axes: Axes, rows: Sequence[Row], along: str, with_bits: bool = False) -> None:
    """Curves with their 95% bands. A lone point far beyond the curves' bits is a level."""
    others = [key for key in varying(rows) if key != along]
    if along == "sent_bits" and len({row["period"] for row in rows}) > 1:
        others += ["period"] * (len({setting(row, along)[0] for row in rows} - {None}) > 1)
    curves: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        curves.setdefault((row["scheme"], *(setting(row, key) for key in others)), []).append(row)
    asked = [row[along] for row in rows if not sets_own_bits(row["scheme"])]
    reach = max(asked, default=np.inf)
    named = dict.fromkeys(others + ["sent_bits"] * (with_bits and along != "sent_bits"))
    drawn: list[str] = []
    for (name, *_), points in curves.items():
        family = name.partition(":")[0]
        style = {**scheme_style(name), "linestyle": LINES[drawn.count(family) % len(LINES)]}
        drawn.append(family)
        means = [LEGEND_FORMS[key].format(np.mean([row[key] for row in points])) for key in named]
        label = ", ".join([name, *means])
        x, rate, width = np.array(
            sorted((row[along], row["sum_rate"], row["sum_rate_ci95"] or 0) for row in points)
        ).T
        if len(points) > 1:
            axes.plot(x, rate, label=label, **style)
            axes.fill_between(x, rate - width, rate + width, color=style["color"], alpha=0.2, lw=0)
        elif along == "sent_bits" and x[0] > 8 * reach:
            label += f", {x[0]:.0f} bits a slot"
            axes.axhline(rate[0], label=label, color=style["color"], linestyle=":")
        else:
            style["marker"] = MARKERS[(MARKERS.index(style["marker"]) + drawn.count(family)) % 10]
            axes.errorbar(x, rate, width, label=label, **{**style, "linestyle": ""})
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
                f"{last['array']}, {spread:g} deg, {last['users']} users, "
                f"{last['bits']} bits a report",
                fontsize="medium",
            )
            axes.label_outer()
    panels[0, 0].legend()
    figure.savefig(path, dpi=110)


def save_plot(rows: Sequence[Row], path: str) -> None:
    """Sum rate against the first setting that varies; bars if none does."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    settings = varying(rows)
    if settings:
        draw_sum_rate(axes, rows, settings[0], with_bits=True)
        axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    else:
        axes.bar(
            [f"{row['scheme']}\n{row['sent_bits']:.4g} bits a slot" for row in rows],
            [row["sum_rate"] for row in rows],
            yerr=[row["sum_rate_ci95"] or 0 for row in rows],
            capsize=4,
            color=[scheme_style(row["scheme"])["color"] for row in rows],
            ecolor="gray",
        )
        axes.set(ylabel="Sum rate (bit/s/Hz)")
    figure.savefig(path, dpi=130)
