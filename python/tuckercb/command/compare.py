# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw SGCS and throughput against bits, with each scheme at its best settings."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from ..errors import note
from ..studies import contest
from ..studies.results import Result
from ..studies.sweep import Sweep, sweep
from . import evaluate, shared, simulate
from .arguments import list_of, number

#: In place of those of `simulate`.
DEFAULTS = {
    "array": "ura:8x2x2",
    "scheme": ",".join(contest.SCHEMES),
    "bits": ",".join(map(str, contest.BITS)),
    "period": ",".join(map(str, contest.PERIODS)),
    "precoder": "rzf",
    "delay": 1,
    "predict": -1,
    "users": "8",
    "estimation_snr": 20.0,
    "channel": "uma",
    "speed": "3",
    "subbands": 13,
    "window": 64,
    "slots": 63,  # With the delay, a 64th would need another update of the statistics.
    "drops": 3,
    "plot_x": "sent_bits",
    "plot_y": "sgcs,throughput,encode_us",
}
FIGURE = "compare.png"


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = (
        "With --bits or --period, each scheme runs at every combination of them; without, a "
        "scheme of the default list runs at those that matter for it. "
        "Without --carrier and --report-interval, it runs 2 GHz with 5 ms and 4 GHz with 20 ms. "
        f"Without --plot, the figure is {FIGURE}. With a FILE, the defaults are all of its "
        "users and no added noise."
    )
    parser.add_argument(
        "--quality",
        type=list_of(number),
        default="0.5,0.7,0.8,0.9",
        metavar="LIST",
        help="print the bits needed for this SGCS, and for this share of the best throughput",
    )
    evaluate.add_recording_arguments(parser, is_needed=False)
    simulate.add_arguments(parser)
    parser.set_defaults(**DEFAULTS, codebooks=1, sweeps=True, throughput=True, time=True)


def flags_of(options: Namespace, is_model: bool) -> list[str]:
    """The keywords of the model alone, or of a recording alone."""
    parser = ArgumentParser()
    if is_model:
        simulate.add_model_arguments(parser)
    else:
        evaluate.add_recording_arguments(parser, is_needed=False)
    keys = list(vars(parser.parse_args([])))
    for key in (key for key in keys if key in options.given):
        cure = "the channel model; leave it out with" if is_model else "recordings; give"
        raise ValueError(f"--{key.replace('_', '-')} is for {cure} a FILE")
    return keys


def on_model(options: Namespace) -> tuple[Result, Sweep]:
    if options.save_channels:
        raise ValueError("compare saves no channels; give --save-channels to simulate")
    if "doppler" in options.given and "speed" not in options.given:
        options.speed = None
    studies = simulate.studies_from(options)
    if not {"carrier", "report_interval", "doppler"} & set(options.given):
        studies = [
            replace(study, channel={**study.channel, "carrier": carrier, "report_interval": slot})
            for study in studies
            for carrier, slot in contest.BANDS
        ]
    for study in studies:
        study.check()
    done = sweep(studies, options.drops, shared.runner_from(options))
    return simulate.result_of(studies, done, options), done


def run(options: Namespace) -> contest.Contest:
    for quality in (one for one in options.quality if not 0 < one <= 1):
        raise ValueError(f"--quality is {quality:g}, but must be above 0 and at most 1")
    options.plot = options.plot or (None if options.by_slot else FIGURE)
    shared.check_outputs(options, source=options.file)
    has_file = options.file is not None
    for key in flags_of(options, is_model=has_file):
        delattr(options, key)  # Rows list the settings that hold for them.
    if has_file:
        for key in ("users", "estimation_snr"):
            setattr(options, key, options.given.get(key))
    found, done = evaluate.score_recording(options) if has_file else on_model(options)
    about = shared.origin(options, "compare", *([evaluate.name_of(options)] if has_file else []))
    needs = contest.needs_in(found.rows, options.quality)
    result = contest.Contest(found.rows, {**found.about, **about, "needs": needs}, found.drops)
    shared.show(result, options)
    if options.plot and result.rows and not options.by_slot:
        note(f"the figure is {options.plot}")
    shared.finish(done)
    return result
