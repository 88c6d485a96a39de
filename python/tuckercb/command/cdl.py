# SPDX-License-Identifier: GPL-3.0-or-later
"""Compare our schemes with the 3GPP codebooks for moving users, and draw the results."""

import re
from argparse import ArgumentParser, Namespace

from ..errors import note
from ..studies import cdl, motion, results
from ..studies.sweep import sweep
from . import shared
from .arguments import hertz, number

COLUMNS = [
    ("array", "array", "s"),
    ("channel", "channel", "s"),
    ("speed", "km/h", "g"),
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
        return motion.cases(options.seed, **{**MOTION, **given})
    for name in given:
        raise ValueError(f"--{name.replace('_', '-')} is for moving users; leave out --independent")
    return cdl.cases(options.seed)


def run(options: Namespace) -> None:
    from ..studies import cdl_plots  # Matplotlib takes a second to load.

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
        row
        for case, runs in zip(cases, done.finished)
        for row in results.summarize(runs, "drops", figure=case.figure, **case.labels)
    ]
    if rows:
        rows, about = shared.with_settings(rows, options), shared.origin(options, "cdl")
        shared.save_rows(rows, options.out, "cdl", about)
        cdl_plots.save_figures(rows, options.out)
        print(results.as_json(rows, **about) if options.json else results.as_table(rows, COLUMNS))
        note(f"the plots and numbers are in {options.out}")
    shared.finish(done)
