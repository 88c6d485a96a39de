# SPDX-License-Identifier: GPL-3.0-or-later
"""Rows as pictures."""

from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import schemes
from ..scheme import described
from .contest import QUALITIES, contests_in, front_of, is_reference
from .results import LABELS, Row, family_of, grouped

#: Each with its label.
Curves = Sequence[tuple[str, Sequence[Row]]]

#: What a study may vary, as a legend names it. A plot is against the first that does vary.
SETTINGS = {
    "snr_db": "{:g} dB",
    "bits": "{:.4g} bits a slot",
    "period": "period {:g}",
    "users": "K = {:g}",
    "spread_deg": "{:g} deg",
    "speed": "{:g} km/h",
    "channel": "{}",
}
#: The first is that of the upper reference.
COLOURS = ["black", *(f"C{number}" for number in range(10)), "navy", "magenta", "crimson", "gold"]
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
    """A scheme's own bits move a little with the other settings."""
    return None if key == "bits" and sets_own_bits(row["scheme"]) else row.get(key)


def varying(rows: Sequence[Row]) -> list[str]:
    """The settings of which some scheme has several values."""
    names = {row["scheme"] for row in rows}
    return [
        key
        for key in SETTINGS
        if len({(row["scheme"], setting(row, key)) for row in rows}) > len(names)
    ]


def curves_of(rows: Sequence[Row], runs_over: Optional[str], with_bits: bool = False) -> Curves:
    """A curve for each scheme and each value of the other settings."""
    others = [key for key in varying(rows) if key != runs_over]

    def label(points: Sequence[Row]) -> str:
        values = {**points[0], "bits": np.mean([row["sent_bits"] for row in points])}
        named = dict.fromkeys(others + ["bits"] * with_bits)
        words = [SETTINGS[key].format(values[key]) for key in named if values[key] is not None]
        return ", ".join([values["scheme"], *words])

    groups = grouped(rows, lambda row: (row["scheme"], *(setting(row, key) for key in others)))
    return [(label(points), points) for points in groups.values()]


def column(rows: Sequence[Row], key: str) -> np.ndarray:
    return np.array([row.get(key) for row in rows], float)


def draw_curves(axes: Axes, curves: Curves, along: str, measure: str, bands: bool = True) -> None:
    """With their 95% bands, or else a bar at the end. A lone point far beyond the curves' bits is
    a level."""
    rows = [row for _, points in curves for row in points]
    drawn: list[str] = []
    for label, points in curves:
        family = family_of(points[0])
        style = {**scheme_style(family), "linestyle": LINES[drawn.count(family) % len(LINES)]}
        drawn.append(family)
        x, y, width = (column(points, key) for key in (along, measure, f"{measure}_ci95"))
        x, y, width = np.array([x, y, np.nan_to_num(width)])[:, np.argsort(x)]
        if len(points) > 1:
            axes.plot(x, y, label=label, **style)
            if bands:
                axes.fill_between(x, y - width, y + width, color=style["color"], alpha=0.2, lw=0)
            else:
                axes.vlines(x[-1], y[-1] - width[-1], y[-1] + width[-1], style["color"], lw=0.8)
        elif along == "sent_bits" and is_reference(points, rows):
            label += f", {x[0]:.0f} bits a slot"
            axes.axhline(y[0], label=label, color=style["color"], linestyle=":")
        else:
            style["marker"] = MARKERS[(MARKERS.index(style["marker"]) + drawn.count(family)) % 10]
            axes.errorbar(x, y, width, label=label, **{**style, "linestyle": ""})
    axes.set(xlabel=LABELS.get(along, along), ylabel=LABELS.get(measure, measure))
    axes.grid(alpha=0.3)


def panels_for(count: int, across: int, **shared: bool) -> tuple[Figure, Sequence[Axes]]:
    down = -(-count // across)
    size = (4 * across + 2.4, 3.3 * down + 0.3) if count > 1 else (8, 4.5)
    figure = Figure(figsize=size, layout="constrained")
    panels = figure.subplots(down, across, squeeze=False, **shared).ravel()
    for spare in panels[count:]:
        spare.remove()
    panels[across - 1].set_label("with the legend")
    return figure, list(panels[:count])


def save(figure: Figure, path: str | Path, title: str = "") -> None:
    (axes,) = (one for one in figure.axes if one.get_label() == "with the legend")
    if (entries := figure.axes[0].get_legend_handles_labels())[0]:
        axes.legend(*entries, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    if title:
        figure.suptitle(title, size="medium")
    figure.savefig(path, dpi=110)


def figure_of(curves: Curves, along: str, measures: Sequence[str]) -> Figure:
    figure, panels = panels_for(len(measures), len(measures))
    for axes, measure in zip(panels, measures):
        draw_curves(axes, curves, along, measure)
    return figure


def save_fronts(
    rows: Sequence[Row],
    path: str | Path,
    along: str,
    measures: Sequence[str],
    title: str = "",
    keys: Sequence[str] = (),
) -> None:
    """Each scheme at its best, in a panel for each condition and measure.

    A measure that is no quality is shown for the settings that have the best SGCS.
    """
    contests = contests_in(rows, keys)
    across = len(measures) if len(measures) > 1 else min(len(contests), 5)
    count = len(contests) * len(measures)
    figure, panels = panels_for(count, across, sharex=True, sharey=len(measures) == 1)
    places = ((name, own, measure) for name, own in contests.items() for measure in measures)
    for axes, (name, own, measure) in zip(panels, places):
        quality = measure if measure in QUALITIES else "sgcs"
        fronts = [(key, front_of(x, quality, along)) for key, x in grouped(own, family_of).items()]
        draw_curves(axes, fronts, along, measure, bands=False)
        axes.set_title(name, size="medium")
        axes.tick_params(labelbottom=True, labelleft=True)
        if along in ("sent_bits", "encode_us"):
            axes.set_xscale("log", base=2)
            axes.xaxis.set_major_formatter("{x:g}")
        if measure == "encode_us":
            axes.set_yscale("log")
    save(figure, path, title)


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
            draw_curves(axes, curves_of(shown, "snr_db"), "snr_db", "sum_rate")
            last = shown[-1]
            axes.set_title(
                f"{last['array']}, {spread:g} deg, {last['users']} users, "
                f"{last['bits']} bits a report",
                fontsize="medium",
            )
            axes.label_outer()
    panels[0, 0].legend()
    figure.savefig(path, dpi=110)


def save_plot(
    rows: Sequence[Row], path: str, along: Optional[str] = None, measures: Sequence[str] = ()
) -> None:
    """By default the rate against the first setting that varies, or as bars if none does."""
    measures = measures or ["throughput" if all("throughput" in x for x in rows) else "sum_rate"]
    settings = [key for key in varying(rows) if key != "channel"]
    if along or settings:
        along = along or ("sent_bits" if settings[0] in ("bits", "period") else settings[0])
        if along.endswith("_bits"):
            settings.sort(key=lambda key: key not in ("bits", "period"))
        runs_over = along if along in SETTINGS else settings[0] if settings else None
        curves = curves_of(rows, runs_over, with_bits=runs_over not in ("bits", "period", None))
        return save(figure_of(curves, along, measures), path)
    figure, panels = panels_for(len(measures), len(measures))
    names = [label.replace(", ", "\n") for label, _ in curves_of(rows, None, with_bits=True)]
    for axes, measure in zip(panels, measures):
        axes.bar(
            names,
            column(rows, measure),
            yerr=np.nan_to_num(column(rows, f"{measure}_ci95")),
            capsize=4,
            color=[scheme_style(row["scheme"])["color"] for row in rows],
            ecolor="gray",
        )
        axes.set(ylabel=LABELS.get(measure, measure))
    save(figure, path)
