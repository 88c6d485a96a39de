# SPDX-License-Identifier: GPL-3.0-or-later
"""Run the link on the channel model and compare schemes."""

from argparse import ArgumentParser, Namespace

from .. import read_array
from ..studies.results import summarize
from ..studies.simulation import Simulation
from ..studies.sweep import sweep
from . import shared
from .arguments import list_of, number, whole

#: The flags that go to `channel_source` as they are.
CHANNEL_FLAGS = ["angles", "doppler", "estimation_snr", "gain_error", "phase_error"]


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_link_arguments(parser, users="4")
    add = parser.add_argument_group("the channel").add_argument
    add("--angles", choices=["paper", "physical"], default="paper", help="the angle convention")
    add(
        "--spread",
        type=list_of(number),
        default="5",
        metavar="LIST",
        help="RMS angular spread, in degrees",
    )
    add(
        "--doppler",
        type=number,
        metavar="CYCLES",
        help="largest shift per slot (default: independent slots)",
    )
    add(
        "--estimation-snr",
        type=number,
        metavar="DB",
        help="of the channel that the user measures (default: no noise)",
    )
    add("--gain-error", type=number, default=0.0, metavar="DB", help="RMS, of each antenna")
    add(
        "--phase-error",
        type=number,
        default=0.0,
        metavar="DEG",
        help="largest, of each antenna; 180 is uncalibrated",
    )
    add("--drops", type=whole(1, 10**6), default=20, metavar="N", help="draws of the angles")
    add("--slots", type=whole(1), default=100, metavar="N", help="scored slots in each drop")

    add = parser.add_argument_group("the statistics").add_argument
    add(
        "--correlation",
        choices=["estimated", "exact", "uplink"],
        default="estimated",
        help="R is the user's estimate, the model's own, or the station's from uplink samples",
    )
    add(
        "--uplink-carrier",
        type=number,
        default=1.0,
        metavar="RATIO",
        help="the uplink's frequency over the downlink's",
    )
    add(
        "--training-snr",
        type=number,
        metavar="DB",
        help="of the estimator's snapshots alone (default: --estimation-snr)",
    )
    add("--window", type=whole(1), default=256, metavar="SLOTS", help="of the estimator")
    add("--interval", type=whole(1), metavar="SLOTS", help="between updates (default: the window)")
    shared.add_runner_arguments(parser)
    shared.add_output_arguments(parser)


def run(options: Namespace) -> None:
    array = read_array(options.array, options.shape)
    studies = [
        Simulation(
            array,
            shared.comparison_from(options, array),
            spread,
            channel={name: getattr(options, name) for name in CHANNEL_FLAGS},
            correlation=options.correlation,
            uplink_carrier=options.uplink_carrier,
            training_snr=options.training_snr,
            window=options.window,
            interval=options.interval,
            slots=options.slots,
            seed=options.seed,
        )
        for spread in options.spread
    ]
    for study in studies:
        study.check()
    shared.check_outputs(options)
    done = sweep(studies, options.drops, shared.runner_from(options))
    shared.show(
        [
            row
            for study, runs in zip(studies, done.finished)
            for row in summarize(runs, "drops", array=options.array, spread_deg=study.spread)
        ],
        options,
    )
    shared.finish(done)
