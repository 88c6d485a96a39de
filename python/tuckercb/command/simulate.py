# SPDX-License-Identifier: GPL-3.0-or-later
"""Run the link on the channel model and compare schemes."""

from argparse import ArgumentParser, Namespace
from itertools import product
from typing import Any, Sequence

from ..errors import note
from ..files.saving import SUFFIXES
from ..files.stored import MOST_RECEIVERS
from ..studies.replay import save_channels
from ..studies.results import Result, summarize
from ..studies.simulation import Simulation
from ..studies.sweep import Sweep, sweep
from . import shared
from .arguments import as_flags, hertz, list_of, number, whole

URBAN_FLAGS = ["indoor", "indoor_speed", "tilt", "subarray", "model_release", "cells"]
#: The flags that go to `kernel.channel` as they are.
CHANNEL_FLAGS = (
    "channel angles doppler drift estimation_snr gain_error phase_error subband_spacing "
    "delay_spread timing_offset speed carrier report_interval"
).split() + URBAN_FLAGS
#: Those of them that may differ among the studies of one command.
VARIED = ("channel", "speed", "carrier", "report_interval")


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_link_arguments(parser, users="4")
    add_model_arguments(parser)
    shared.add_runner_arguments(parser)
    shared.add_output_arguments(parser)


def add_model_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the channel").add_argument
    add(
        "--channel",
        type=list_of(str),
        default="paper",
        metavar="LIST",
        help="the model: paper, cdl-a to cdl-e, uma or umi",
    )
    add("--angles", choices=["paper", "physical"], default="paper", help="of the paper's model")
    add(
        "--spread",
        type=list_of(number),
        default="5",
        metavar="LIST",
        help="RMS angular spread of the paper's model, in degrees",
    )
    add("--speed", type=list_of(number), metavar="LIST", help="in km/h, in place of --doppler")
    add("--carrier", type=hertz, default=2e9, metavar="HZ", help="the downlink's frequency")
    add("--report-interval", type=number, default=5e-3, metavar="SECONDS", help="from slot to slot")
    add(
        "--doppler",
        type=number,
        metavar="CYCLES",
        help="largest shift per slot (default: independent slots)",
    )
    add("--drift", type=number, default=0.0, metavar="DEG", help="of the bearing, per slot")
    add("--subbands", type=whole(1), default=1, metavar="N", help="in a slot")
    add(
        "--receivers",
        type=whole(1, MOST_RECEIVERS),
        default=1,
        metavar="N",
        help="a user's antennas",
    )
    add("--subband-spacing", type=number, default=720e3, metavar="HZ", help="between centres")
    add("--delay-spread", type=number, default=300e-9, metavar="SECONDS", help="RMS")
    add("--timing-offset", type=number, default=0.0, metavar="SECONDS", help="largest, in a slot")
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

    add(
        "--save-channels",
        metavar="FILE",
        help="also save the true channels, for evaluate: .npy or .sigmf-meta",
    )
    add = parser.add_argument_group("the cells of uma and umi").add_argument
    add("--indoor", type=number, default=0.8, metavar="SHARE", help="of the users, from 0 to 1")
    add("--indoor-speed", type=number, metavar="KM/H", help="(default: as the others move)")
    add("--cells", type=whole(1), default=57, metavar="N", help="57, or 1 with no others")
    add("--tilt", type=number, default=12.0, metavar="DEG", help="electrical, downward")
    add("--subarray", type=whole(1, 32), default=1, metavar="N", help="elements under an antenna")
    add("--model-release", type=whole(18, 19), default=18, metavar="N", help="of TR 38.901")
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


def note_idle_flags(options: Namespace, has_path_loss: bool) -> None:
    """Names the flags that were set and change nothing."""
    estimates = options.correlation != "exact"
    urban = [name in ("uma", "umi") for name in options.channel]
    moves = options.speed is not None or options.doppler is not None
    for is_idle, flag, needs in (
        *(
            (name in options.given and not any(urban), name.replace("_", "-"), "uma or umi")
            for name in URBAN_FLAGS
        ),
        (options.indoor_speed is not None and not moves, "indoor-speed", "--speed"),
        (options.delay_spread != 300e-9 and all(urban), "delay-spread", "the paper's model or CDL"),
        (
            options.uplink_carrier != 1 and options.correlation != "uplink",
            "uplink-carrier",
            "--correlation uplink",
        ),
        (
            options.training_snr is not None and not estimates,
            "training-snr",
            "an estimated correlation",
        ),
        (
            options.ack_delay is not None and not options.feedback_loss,
            "ack-delay",
            "--feedback-loss",
        ),
        (options.carrier != 2e9 and not (options.speed or has_path_loss), "carrier", "--speed"),
        (options.report_interval != 5e-3 and options.speed is None, "report-interval", "--speed"),
        (options.timing_offset != 0 and options.subbands == 1, "timing-offset", "--subbands"),
        (
            options.regularization is not None and options.precoder != "rzf",
            "regularization",
            "--precoder rzf",
        ),
    ):
        if is_idle:
            note(f"--{flag} changes nothing without {needs}")


def studies_from(options: Namespace) -> list[Simulation]:
    array = shared.array_from(options)
    if "paper" not in options.channel and (options.spread != [5] or options.angles != "paper"):
        name = options.channel[0]
        raise ValueError(f"{name} has its own angles; leave out --spread and --angles")
    shared.check_periods(options, options.slots)
    comparison = shared.comparison_from(options, array, options.subbands, options.receivers)
    model = {name: getattr(options, name) for name in CHANNEL_FLAGS}
    studies = [
        Simulation(
            array,
            comparison,
            spread,
            channel={**model, "channel": channel, "speed": speed},
            correlation=options.correlation,
            uplink_carrier=options.uplink_carrier,
            training_snr=options.training_snr,
            window=options.window,
            interval=options.interval,
            slots=options.slots,
            seed=options.seed,
        )
        for channel, speed in product(options.channel, options.speed or [None])
        for spread in (options.spread if channel == "paper" else [5.0])
    ]
    for study in studies:
        study.check()
    return studies


def result_of(
    studies: Sequence[Simulation], done: Sweep, options: Namespace, **labels: Any
) -> Result:
    result = Result([])
    for study, runs in zip(studies, done.finished):
        spread = study.spread if study.channel["channel"] == "paper" else None
        rows = summarize(
            runs,
            "drops",
            **labels,
            array=str(options.array),
            channel=study.channel["channel"],
            spread_deg=spread,
        )
        # Last, so that the columns of a CSV file keep their places.
        rows = [{**row, **{key: study.channel[key] for key in VARIED}} for row in rows]
        result.rows += shared.with_settings(rows, options)
        result.drops += zip(*runs)
    return result


def run(options: Namespace) -> Result:
    studies = studies_from(options)
    shared.check_outputs(options)
    if options.save_channels:
        shared.check_writable(options.save_channels)
        if not options.save_channels.endswith(SUFFIXES):
            raise ValueError(
                f"--save-channels {options.save_channels}: the name must end in .npy or .sigmf-meta"
            )
    note_idle_flags(options, any(study.has_own_snrs for study in studies))
    if options.speed is None and options.doppler is None:
        for label, one in studies[0].comparison.make_schemes(options.seed):
            if one.has_memory:
                note(f"{label} has memory, but these slots fade independently; see --speed")
                break
    done = sweep(studies, options.drops, shared.runner_from(options))
    result = result_of(studies, done, options)
    result.about = shared.origin(options, "simulate")
    shared.show(result, options)
    shared.finish(done)
    if options.save_channels:
        flags = {key: list(as_flags({key: x})) for key, x in shared.deciding_flags(options).items()}
        note(save_channels(options.save_channels, studies, options.drops, flags))
    return result
