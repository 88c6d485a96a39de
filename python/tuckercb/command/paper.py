# SPDX-License-Identifier: GPL-3.0-or-later
"""Run and draw the paper's experiments."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import schemes
from ..studies import paper, results
from ..studies.sweep import sweep
from . import shared
from .arguments import note, seed, whole

SCHEME_COLUMNS = results.COLUMNS + [("statistics_numbers", "numbers/update", "d")]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", required=True, type=Path, metavar="DIR", help="the folder for plots and numbers")
    add("--quick", action="store_true", help="6 drops in place of 120, for a first look")
    add("--drops", type=whole(1, 10**6), metavar="N", help="another number of drops")
    add("--seed", type=seed, default=1, metavar="N", help="of all that is random")
    add("--json", action="store_true", help="print all rows as JSON instead of the table")
    shared.add_runner_arguments(parser)


def run(options: Namespace) -> None:
    from ..studies.plots import save_panels  # Matplotlib takes a second to load.

    options.out.mkdir(parents=True, exist_ok=True)
    shared.check_writable(str(options.out / "paper.json"))
    experiments = paper.experiments([line.name for line in schemes()])
    cases = [(experiment, spread) for experiment in experiments for spread in paper.SPREADS]
    done = sweep(
        [paper.simulation(*case, options.seed) for case in cases],
        options.drops or (6 if options.quick else 120),
        shared.runner_from(options),
    )

    rows: dict[str, list[results.Row]] = {experiment.name: [] for experiment in experiments}
    for (experiment, spread), runs in zip(cases, done.finished):
        rows[experiment.name] += results.summarize(
            runs, "drops", array=experiment.array, spread_deg=spread
        )
    for experiment in experiments:
        if rows[experiment.name] and experiment.columns:
            save_panels(
                rows[experiment.name], experiment.columns, options.out / f"{experiment.name}.png"
            )
    curves, table = rows["ura"] + rows["ucca"], rows["schemes"]
    for name, saved in (("paper", curves), ("schemes", table)):
        if saved:
            results.save_csv(saved, options.out / f"{name}.csv")
            (options.out / f"{name}.json").write_text(results.as_json(saved) + "\n")
    if curves or table:
        print(
            results.as_json(curves, schemes=table)
            if options.json
            else results.as_table(table, SCHEME_COLUMNS)
        )
        note(f"the plots and numbers are in {options.out}")
    shared.finish(done)
