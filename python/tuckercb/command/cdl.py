# SPDX-License-Identifier: GPL-3.0-or-later
"""Compare tdc-plus with the 3GPP codebooks on the five CDL channels, and draw the results."""

from argparse import ArgumentParser, Namespace

from ..studies import cdl, results
from ..studies.sweep import sweep
from . import shared
from .arguments import note

COLUMNS = [
    ("array", "array", "s"),
    ("channel", "channel", "s"),
    ("drift", "deg/slot", "g"),
    ("interval", "slots/update", "d"),
] + [column for column in results.COLUMNS if column[0] not in ("users", "snr_db")]
DROPS, QUICK_DROPS = 8, 1


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_study_arguments(parser, DROPS, QUICK_DROPS)


def run(options: Namespace) -> None:
    from ..studies import cdl_plots  # Matplotlib takes a second to load.

    options.out.mkdir(parents=True, exist_ok=True)
    shared.check_writable(str(options.out / "cdl.json"))
    cases = cdl.cases(options.seed)
    drops = options.drops or (QUICK_DROPS if options.quick else DROPS)
    done = sweep([case.study for case in cases], drops, shared.runner_from(options))
    rows = [
        row
        for case, runs in zip(cases, done.finished)
        for row in results.summarize(runs, "drops", figure=case.figure, **case.labels)
    ]
    if rows:
        shared.save_rows(rows, options.out, "cdl")
        for measure in cdl_plots.MEASURES:
            profiles = [row for row in rows if row["figure"] == "profiles"]
            cdl_plots.save_profiles(profiles, measure, options.out / f"cdl_{measure}.png")
        if moving := [row for row in rows if row["figure"] == "drift"]:
            cdl_plots.save_drift(moving, options.out / "cdl_drift.png")
        print(results.as_json(rows) if options.json else results.as_table(rows, COLUMNS))
        note(f"the plots and numbers are in {options.out}")
    shared.finish(done)
