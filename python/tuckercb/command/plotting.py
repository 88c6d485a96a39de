# SPDX-License-Identifier: GPL-3.0-or-later
"""What --plot, --plot-x and --plot-y do."""

from argparse import Namespace
from typing import Sequence

from ..studies import contest, results


def check(options: Namespace) -> None:
    if options.plot and not options.plot.lower().endswith((".png", ".pdf", ".svg")):
        raise ValueError(f"--plot {options.plot}: the name must end in .png, .pdf or .svg")
    if not options.plot and {"plot_x", "plot_y"} & set(options.given):
        raise ValueError("--plot-x and --plot-y need --plot FILE")
    for key in plotted(options):
        if key not in results.LABELS and key not in vars(options):
            raise ValueError(f"cannot plot '{key}'; take one of {', '.join(results.LABELS)}")


def plotted(options: Namespace) -> list[str]:
    return [key for key in (options.plot_x, *(options.plot_y or ())) if key]


def draw(rows: Sequence[results.Row], options: Namespace) -> None:
    from ..studies import plots  # Matplotlib takes a second to load.

    for key in plotted(options):
        numbers = [isinstance(row.get(key), (int, float)) for row in rows]
        if not (all if options.sweeps else any)(numbers):
            raise ValueError(f"cannot plot '{key}': these rows lack a number for it")
    if options.sweeps:
        named = ["array", "channel", "speed", "users"]
        named = [key for key in named if len({row.get(key) for row in rows}) == 1]
        (title,) = contest.contests_in(rows[:1], named)
        plots.save_fronts(rows, options.plot, options.plot_x, options.plot_y, title)
    else:
        plots.save_plot(rows, options.plot, options.plot_x, options.plot_y or ())
