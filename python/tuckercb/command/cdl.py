# SPDX-License-Identifier: GPL-3.0-or-later
"""Compare our schemes with the 3GPP codebooks for moving users, and draw the results."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..errors import note
from ..studies import cdl, contest, results
from ..studies.sweep import sweep
from . import shared
from .arguments import hertz, number

COLUMNS = [
    ("array", "array", "s"),
    ("drift", "deg/slot", "g"),
    ("interval", "slots/update", "d"),
] + [column for column in results.COLUMNS if not re.match(r"users|snr_db|sgcs_", column[0])]
DROPS, QUICK_DROPS = 8, 1
MOTION = {"channel": "cdl-c", "carrier": 2e9, "report_interval": 5e-3, "estimation_snr": 20.0}


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_study_arguments(parser, DROPS, QUICK_DROPS)
    parser.add_argument(
        "--independent",
        action="store_true",
        help="in place of moving users: slots that fade independently, on all five profiles",
    )
    parser.add_argument(
        "--figure",
        choices=["bits", "speed", "layers", "profiles", "drift"],
        help="only one part of the study; the last two are those of --independent",
    )
    add = parser.add_argument_group("the moving users").add_argument
    add("--channel", choices=cdl.PROFILES, help="the profile (default: cdl-c)")
    add("--carrier", type=hertz, metavar="HZ", help="the downlink's frequency (default: 2e9)")
    add("--report-interval", type=number, metavar="SECONDS", help="also the delay (default: 5e-3)")
    add("--estimation-snr", type=number, metavar="DB", help="of what they measure (default: 20)")


def cases_for(options: Namespace) -> list[cdl.Case]:
    given = {name: getattr(options, name) for name in MOTION if getattr(options, name) is not None}
    if not options.independent:
        return cdl.moving(options.seed, **{**MOTION, **given})
    for name in given:
        raise ValueError(f"--{name.replace('_', '-')} is for moving users; leave out --independent")
    return cdl.independent(options.seed)


def within_budgets(rows: list[results.Row], measure: str) -> list[tuple[str, list[results.Row]]]:
    """At each speed, the best setting. The standard's sizes come in steps, so a budget may be
    exceeded by a tenth."""
    curves = []
    for family, own in results.grouped(rows, results.family_of).items():
        curves += [(family, own)] * contest.is_reference(own[:1], [x for x in rows if x not in own])
        for budget in cdl.SPEED_BUDGETS:
            allowed = [row for row in own if row["sent_bits"] < 1.1 * budget]
            at_speeds = results.grouped(allowed, lambda row: row["speed"]).values()
            best = [max(alike, key=lambda row: row[measure]) for alike in at_speeds]
            curves += [(f"{family}, {budget} bits a slot", best)] * bool(best)
    return curves


def save_figures(rows: list[results.Row], folder: Path) -> None:
    from ..studies import plots  # Matplotlib takes a second to load.

    measures = ("sgcs", "sum_rate")
    for name, own in results.grouped(rows, lambda row: row["figure"]).items():
        path = folder / f"cdl_{name}.png"
        (title,) = contest.contests_in(own[:1], ("channel", "carrier", "report_interval"))
        if name == "layers":
            plots.save_fronts(own, path, "sent_bits", ["sum_rate"], title, keys=["rank"])
        elif name == "speed":
            figure, panels = plots.panels_for(2, 2)
            for axes, measure in zip(panels, measures):
                plots.draw_curves(axes, within_budgets(own, measure), name, measure)
            plots.save(figure, path, title)
        elif name == "drift":
            form = "{scheme}, updates every {interval} slots"
            curves = results.grouped(
                own, lambda row: form.format(**row) if row["interval"] else row["scheme"]
            )
            figure = plots.figure_of(list(curves.items()), name, measures)
            for axes in figure.axes:
                axes.set_xscale("symlog", linthresh=0.01, linscale=0.4)
            plots.save(figure, path, title)
        else:
            for measure in measures:
                path = folder / f"cdl_{measure}.png"
                plots.save_fronts(own, path, "sent_bits", [measure], title * (name == "bits"))


def run(options: Namespace) -> None:
    cases = [case for case in cases_for(options) if options.figure in (None, case.figure)]
    if not cases:
        cure = "leave out" if options.independent else "add"
        raise ValueError(f"--figure {options.figure} is of the other study; {cure} --independent")
    cases[0].study.check()
    options.out.mkdir(parents=True, exist_ok=True)
    shared.check_writable(str(options.out / "cdl.json"))
    drops = options.drops or (QUICK_DROPS if options.quick else DROPS)
    done = sweep([case.study for case in cases], drops, shared.runner_from(options))
    rows = [
        {**row, "interval": row["statistics_bits"] and (study.interval or study.window)}
        for (figure, array, study), runs in zip(cases, done.finished)
        for row in results.summarize(runs, "drops", figure=figure, array=array, **study.channel)
    ]
    if rows:
        rows, about = shared.with_settings(rows, options), shared.origin(options, "cdl")
        shared.save_rows(rows, options.out, "cdl", about)
        save_figures(rows, options.out)
        print(results.as_json(rows, **about) if options.json else results.as_table(rows, COLUMNS))
        note(f"the plots and numbers are in {options.out}")
    shared.finish(done)
