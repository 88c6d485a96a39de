# SPDX-License-Identifier: GPL-3.0-or-later
"""Run the closed loop on OFDM samples."""

import random
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from .. import RunError, check, doppler_of, layout, read_array, scheme, waveform
from ..scheme import described
from ..studies import results
from ..studies.radio_loop import RadioLoop
from . import shared
from ..errors import note
from .arguments import hertz, number, seed, shape, whole

COLUMNS = [
    ("user", "user", "d"),
    ("frames_found", "frames found", "d"),
    ("packets_sent", "packets sent", "d"),
    ("packets_ok", "packets ok", "d"),
    ("sinr_db", "SINR dB", ".1f"),
    ("predicted_sinr_db", "predicted dB", ".1f"),
    ("goodput", "bit/sample", ".3f"),
    ("snr_db", "SNR dB", ".1f"),
    ("clock_ppm", "ppm", ".1f"),
    ("clipping", "clipping", ".2%"),
]
DOPPLER = 2e-4
#: Each goes to `sample_channel` as it is: its type, unit and help, and its value for --cheap.
FAULTS = {
    "crystal": (number, "PPM", "error of each user's one crystal", 25.0),
    "dc": (number, "DB", "each user's DC offset, over the signal's power", -10.0),
    "iq_gain": (number, "DB", "imbalance", 0.5),
    "iq_phase": (number, "DEG", "imbalance", 2.5),
    "phase_noise": (number, "HZ", "linewidth of each user's oscillator", 20.0),
    "adc_bits": (whole(2), "N", "of each user's converter", 8),
    "adc_level": (number, "DB", "of the signal, against full scale (default: -15)", -20.0),
    "skew": (number, "SAMPLES", "by which the second half of the antennas is late", None),
    "buffer": (whole(0), "SAMPLES", "that the station's radio takes ahead of the air", 131072),
}


def only_one(text: str) -> int:
    if text != "1":
        raise ArgumentTypeError(
            "the link on IQ samples has one antenna and one layer a user; simulate takes more"
        )
    return 1


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the link").add_argument
    add("--array", default="ura:4x4", help=shared.ARRAY_HELP)
    add("--shape", type=shape, help=shared.SHAPE_HELP)
    add("--users", type=whole(1), default=2, metavar="N", help="there may be more than antennas")
    add("--scheme", default="tdc-plus", metavar="NAME", help="as in simulate")
    add("--bits", type=whole(1), default=16, metavar="N", help="per report")
    add("--joint", action="store_true", help="one report for all subbands, not one for each")
    for flag in ("--receivers", "--layers"):
        add(flag, type=only_one, default=1, metavar="1", help="of each user")
    add("--statistics-bits", type=whole(1), metavar="N", help=shared.STATISTICS_BITS_HELP)
    shared.add_scheme_arguments(add)
    add(
        "--refresh",
        type=whole(1),
        metavar="FRAMES",
        help="a scheme with memory starts afresh this often (default: 16; adaptive: never)",
    )
    add(
        "--modulation", choices=["qpsk", "16qam", "adaptive"], default="qpsk", help="of the payload"
    )
    add("--frames", type=whole(1), default=500, metavar="N", help="to send")
    add("--feedback-loss", type=number, default=0.0, metavar="SHARE", help="of reports, 0 to 1")
    add("--seed", type=seed, default=1, metavar="N", help="of all that is random")

    add = parser.add_argument_group("the channel").add_argument
    add(
        "--snr", type=number, default=30.0, metavar="DB", help="total power over noise on a carrier"
    )
    add("--frequency-offset", type=number, default=0.0, metavar="SUBCARRIERS", help="within +-8")
    add("--angles", choices=["paper", "physical"], default="physical", help="the angle convention")
    add("--spread", type=number, default=5.0, metavar="DEG", help="RMS angular spread")
    add("--delay-spread", type=number, default=0.15, metavar="SAMPLES", help="RMS")
    add("--doppler", type=number, default=DOPPLER, metavar="CYCLES", help="largest shift per frame")
    shared.add_speed_arguments(add, 2.4e9)
    add("--sample-rate", type=hertz, default=1e6, metavar="HZ", help="of each antenna")
    add("--phase-error", type=number, default=0.0, metavar="DEG", help="largest, of each antenna")

    add = parser.add_argument_group("the radios (by default without faults)").add_argument
    usual = ", ".join(f"{name} {row[3]}" for name, row in FAULTS.items() if row[3] is not None)
    add("--cheap", action="store_true", help=f"all at once, unless given: {usual}")
    for name, (kind, unit, words, _) in FAULTS.items():
        add("--" + name.replace("_", "-"), type=kind, metavar=unit, help=words)

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--csv", metavar="FILE", help="also save the rows")


def doppler_per_sample(options: Namespace, frame: waveform) -> float:
    if options.speed is None:
        return float(options.doppler / frame.frame_samples)
    if options.doppler != DOPPLER:
        raise ValueError("--speed and --doppler both set the motion; give one of them")
    if not (options.speed >= 0 and options.carrier > 0 and options.sample_rate > 0):
        raise ValueError("--speed must be 0 or more, and --carrier and --sample-rate above 0")
    fastest = 1e-4 * options.sample_rate / doppler_of(1, options.carrier)
    if options.speed > fastest:
        raise ValueError(
            f"--speed is {options.speed:g}, but at this --carrier and --sample-rate "
            f"the limit is {int(fastest)} km/h"
        )
    return float(doppler_of(options.speed, options.carrier) / options.sample_rate)


def faults_from(options: Namespace) -> dict[str, Any]:
    usual = {name: row[3] for name, row in FAULTS.items() if options.cheap}
    given = {name: getattr(options, name) for name in FAULTS if getattr(options, name) is not None}
    return {name: value for name, value in {**usual, **given}.items() if value is not None}


def make_loop(options: Namespace) -> RadioLoop:
    if not abs(options.frequency_offset) <= 8:
        raise ValueError(
            f"--frequency-offset is {options.frequency_offset}, but a user corrects "
            "at most 8 subcarriers"
        )
    array = read_array(options.array, options.shape)
    frame = waveform(array.antennas, options.users, options.modulation)
    crystal = abs(faults_from(options).get("crystal", 0)) * 1e-6 * options.carrier
    offset = abs(options.frequency_offset) + crystal * frame.fft_size / max(options.sample_rate, 1)
    if offset > 8:
        note(f"with its crystal, a user is off by {offset:.1f} subcarriers, and corrects only 8")
    shared.load_plugins(options)
    line = described(options.scheme)
    quickest = {"search": "fast"} if line and not line.plugin and "search" in line.options else {}
    feedback = scheme(
        options.scheme,
        layout(array, frame.subbands if options.joint else 1).shape,
        options.bits,
        options.seed,
        **{"statistics_bits": options.statistics_bits, **quickest, **dict(options.option)},
    )
    return RadioLoop(
        array,
        frame,
        feedback,
        options.frames,
        options.snr,
        options.feedback_loss,
        start=random.Random(options.seed).randrange(frame.frame_samples),
        seed=options.seed,
        refresh=options.refresh,
        spread=options.spread,
        angles=options.angles,
        phase_error=options.phase_error,
        delay_spread=options.delay_spread,
        doppler=doppler_per_sample(options, frame),
        frequency_offset=options.frequency_offset / frame.fft_size,
        carrier=options.carrier,
        sample_rate=options.sample_rate,
        **faults_from(options),
    )


def show(loop: RadioLoop, options: Namespace) -> None:
    rows, counts = loop.rows(), loop.station.counts()
    print(
        results.as_json(rows, station=counts) if options.json else results.as_table(rows, COLUMNS)
    )
    if options.csv:
        results.save_csv(rows, options.csv)


def run(options: Namespace) -> None:
    loop = make_loop(options)
    if options.csv:
        shared.check_writable(options.csv)
    with ThreadPoolExecutor(1) as waiter:  # The flowgraph's own wait() swallows Ctrl-C.
        try:
            waiter.submit(loop.run).result()
        except KeyboardInterrupt:
            loop.stop()
            check(loop)
            show(loop, options)
            raise
    if (sent := loop.station.counts()["frames"]) < options.frames:
        raise RunError(f"the run ended after {sent} of its {options.frames} frames")
    show(loop, options)
    if not all(loop.traffic.sent):
        note("a user got no packet: it must find frames, and then report a good SINR")
