# SPDX-License-Identifier: GPL-3.0-or-later
"""Run and draw the paper's experiments."""

from argparse import ArgumentParser, Namespace

from ..errors import note
from ..studies import paper, results
from ..studies.sweep import sweep
from . import shared

DROPS, QUICK_DROPS = 120, 6
#: The paper's correlation is exact and never renewed, so it has no bits a slot.
SCHEME_COLUMNS = [column for column in results.COLUMNS if column[0] != "sent_bits"] + [
    ("statistics_numbers", "numbers/update", "d")
]


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_study_arguments(parser, DROPS, QUICK_DROPS)


def run(options: Namespace) -> None:
    from ..studies.plots import save_panels  # Matplotlib takes a second to load.

    options.out.mkdir(parents=True, exist_ok=True)
    shared.check_writable(str(options.out / "paper.json"))
    experiments = paper.experiments()
    cases = [(experiment, spread) for experiment in experiments for spread in paper.SPREADS]
    done = sweep(
        [paper.simulation(*case, options.seed) for case in cases],
        options.drops or (QUICK_DROPS if options.quick else DROPS),
        shared.runner_from(options),
    )

    rows: dict[str, list[results.Row]] = {experiment.name: [] for experiment in experiments}
    for (experiment, spread), runs in zip(cases, done.finished):
        own = results.summarize(runs, "drops", array=experiment.array, spread_deg=spread)
        rows[experiment.name] += shared.with_settings(own, options)
    about = shared.origin(options, "paper")
    for experiment in experiments:
        if rows[experiment.name] and experiment.columns:
            save_panels(
                rows[experiment.name], experiment.columns, options.out / f"{experiment.name}.png"
            )
    curves, table = rows["ura"] + rows["ucca"], rows["schemes"]
    for name, saved in (("paper", curves), ("schemes", table)):
        if saved:
            shared.save_rows(saved, options.out, name, about)
    if curves or table:
        print(
            results.as_json(curves, schemes=table, **about)
            if options.json
            else results.as_table(table, SCHEME_COLUMNS)
        )
        note(f"the plots and numbers are in {options.out}")
    shared.finish(done)
