# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that several commands take, and what they do."""

import errno
import functools
import math
import os
import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

from .. import __build__, antenna_array, read_array, schemes
from ..errors import note
from ..plugins.registry import PluginFile
from ..scheme import base_from, described
from ..studies import contest, results
from ..studies.cluster import run_on_cluster
from ..studies.comparison import Comparison
from ..studies.sweep import Runner, Sweep, run_in_processes, run_in_threads
from ..tuckercb_python import MOST_USERS
from . import arguments, plotting
from .arguments import as_flags, hertz, list_of, number, whole

#: The flags that change no figure.
OUTPUT_FLAGS = "json csv plot plot_x plot_y time out save_channels jobs scheduler".split()
ARRAY_HELP = "ura:HxV, dual-polarized ura:HxVx2, ula:N, ucca:RINGSxSPOKES or a positions file"
SHAPE_HELP = "modes to decompose, as 4x4 (default: the array's)"
STATISTICS_BITS_HELP = "the most bits in a statistics update (default: no limit)"


def add_scheme_arguments(add: Callable[..., Any]) -> None:
    add(
        "--option",
        type=arguments.option,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an option for the schemes that take it, as fit=marginal; may repeat",
    )
    add(
        "--plugin",
        action="append",
        default=[],
        metavar="FILE",
        help="a Python file that registers schemes; may repeat",
    )


def add_speed_arguments(add: Callable[..., Any], carrier: float = 2e9) -> None:
    add("--speed", type=number, metavar="KM/H", help="of the users, in place of --doppler")
    add("--carrier", type=hertz, default=carrier, metavar="HZ", help="the downlink's frequency")


def load_plugins(options: Namespace) -> list[PluginFile]:
    """Loads the files, after which every `--scheme` must exist."""
    files = list(dict.fromkeys(PluginFile.read(path) for path in options.plugin))
    owners: dict[str, str] = {}
    for file in files:
        for name in file.load():
            if owners.setdefault(name, file.path) != file.path:
                raise ValueError(
                    f"both {owners[name]} and {file.path} register the scheme '{name}'"
                )
    for name in [options.scheme] if isinstance(options.scheme, str) else options.scheme:
        if not described(name):
            raise ValueError(
                f"the scheme '{name}' is not one of {', '.join(one.name for one in schemes())}; "
                "a scheme of your own needs --plugin FILE"
            )
    return files


def add_link_arguments(parser: ArgumentParser, users: Optional[str]) -> None:
    group = parser.add_argument_group("the link (a LIST has commas; every combination is run)")
    add = group.add_argument
    add("--array", default="ura:8x8", help=ARRAY_HELP)
    add("--shape", type=arguments.shape, help=SHAPE_HELP)
    add(
        "--scheme",
        type=list_of(str),
        default="tdc",
        metavar="LIST",
        help=", ".join(line.name for line in schemes()) + "; a variant follows a colon: etype2:6",
    )
    add("--bits", type=list_of(whole(1)), default="16", metavar="LIST", help="bits per report")
    add(
        "--base", metavar="NAME", help="the base codebook: random (default), grassmannian or a file"
    )
    add("--statistics-bits", type=whole(1), metavar="N", help=STATISTICS_BITS_HELP)
    add(
        "--layers",
        type=arguments.layers,
        default=1,
        metavar="N",
        help="of each user, which share the bits: 1 to 4, or auto to choose them for each report; "
        "auto:2 is at most two",
    )
    add_scheme_arguments(add)
    add(
        "--users",
        type=list_of(whole(1)),
        default=users,
        metavar="LIST",
        help="users served at once" + ("" if users else " (default: all)"),
    )
    add(
        "--pool",
        type=whole(1, MOST_USERS),
        metavar="N",
        help="a proportionally fair scheduler picks at most --users from so many",
    )
    add(
        "--snr",
        type=list_of(number),
        default="10",
        metavar="LIST",
        help="total power over noise, in dB",
    )
    add(
        "--throughput",
        action="store_true",
        help="also serve the users with a scheduler, MCS and block errors, for which they send a "
        "CQI (default: only on uma and umi, where each has its own SNR in place of --snr)",
    )
    add("--precoder", choices=["zf", "rzf", "mf"], default="zf", help="the station's beams")
    add(
        "--regularization",
        type=number,
        metavar="A",
        help="of rzf (default: by the SNR and a CQI, which the users then send)",
    )
    add(
        "--period",
        type=list_of(whole(1, 2**24)),
        default="1",
        metavar="LIST",
        help="slots from one report to the next; the station keeps the last one",
    )
    add("--delay", type=whole(0), default=0, metavar="SLOTS", help="of the feedback")
    add(
        "--predict",
        type=whole(0),
        nargs="?",
        const=-1,
        default=0,
        metavar="SLOTS",
        help="each user reports its forecast, for the middle of the slots in which the report is "
        "used, or as far ahead as given",
    )
    add(
        "--feedback-loss",
        type=number,
        default=0.0,
        metavar="SHARE",
        help="of reports, 0 to 1; the station then keeps or extrapolates the direction",
    )
    add(
        "--ack-delay",
        type=whole(0),
        metavar="SLOTS",
        help="until a scheme with memory learns of a lost report (default: --delay)",
    )
    add(
        "--refresh",
        type=whole(1),
        metavar="SLOTS",
        help="in place of acknowledgements, a scheme with memory starts afresh this often",
    )
    add(
        "--estimation-snr",
        type=number,
        metavar="DB",
        help="of the channel that the user measures (default: no noise)",
    )
    add("--seed", type=arguments.seed, default=1, metavar="N", help="of all that is random")
    parser.set_defaults(by_slot=False, sweeps=False)


def array_from(options: Namespace) -> antenna_array:
    array, shape = read_array(options.array), options.shape or []
    if len(shape) >= 4 and math.prod(shape[:-1]) == array.antennas < math.prod(shape):
        raise ValueError(f"--shape is that of the array alone; leave out the {shape[-1]} subbands")
    return read_array(array, shape)


def comparison_from(
    options: Namespace, array: antenna_array, subbands: int, receivers: int
) -> Comparison:
    chosen, layers = dict(options.option), options.layers if isinstance(options.layers, int) else 1
    if options.base:  # A file is read here, so that the workers need not have it.
        chosen["base"] = base_from(options.base, options.bits[0] // layers, array.antennas)
    if not 0 <= options.feedback_loss <= 1:
        raise ValueError(f"--feedback-loss is {options.feedback_loss}, but must be from 0 to 1")
    last_use = options.delay + max(options.period) - 1
    if options.predict < 0 and options.delay == 0 and last_use < 2:
        note("--predict changes nothing without --delay")
    elif options.predict > last_use:
        note(
            f"the forecast is for {options.predict} slots ahead, "
            f"but is used after --delay {options.delay}"
        )
    late = options.delay if options.ack_delay is None and not options.refresh else options.ack_delay
    if "rank_snr" in chosen:
        try:
            chosen["rank_snr"] = float(chosen["rank_snr"])
        except ValueError:
            raise ValueError(f"rank_snr is '{chosen['rank_snr']}', not a number of dB") from None
    comparison = Comparison(
        shape=array.shape,
        schemes=options.scheme,
        bits=options.bits,
        users=options.users,
        snrs=options.snr,
        options=chosen,
        statistics_bits=options.statistics_bits,
        precoder=options.precoder,
        regularization=options.regularization,
        delay=options.delay,
        subbands=subbands,
        pool=options.pool,
        receivers=receivers,
        layers=options.layers,
        plugins=load_plugins(options),
        periods=options.period,
        predict=None if options.predict < 0 else options.predict,
        loss=options.feedback_loss,
        ack_delay=late,
        refresh=options.refresh or 0,
        by_slot=options.by_slot,
        throughput=options.throughput,
        is_timed=options.time,
    )
    if options.sweeps:
        is_full = "bits" in options.given or "period" in options.given
        comparison = contest.at_all_settings(comparison, is_full, "scheme" not in options.given)
    comparison.check()
    streams = max(options.users) * layers
    if options.precoder == "zf" and not options.pool and max(options.users) <= MOST_USERS:
        if streams > array.antennas:
            what = "layers" if layers > 1 else "users"
            note(f"zero forcing cannot part {streams} {what} with {array.antennas} antennas")
    if isinstance(options.layers, str) and receivers == 1:
        note("with one antenna a user, --layers auto always chooses rank 1")
    links = comparison.links(options.seed)
    for caveat in dict.fromkeys(f"{label}: {one.caveat}" for label, one, _ in links if one.caveat):
        note(caveat)
    return comparison


def check_periods(options: Namespace, slots: int) -> None:
    """A report falls on the first scored slot, so a period that is cut short looks too good."""
    misfits = [one for one in options.period if math.ceil(slots / one) * one > 1.1 * slots]
    if options.sweeps and "period" not in options.given:
        options.period = [one for one in options.period if one not in misfits]
    for period in options.period:
        if period > slots:
            raise ValueError(f"--period {period} is longer than the {slots} scored slots")
        if period in misfits:
            note(
                f"warning: the {slots} scored slots get {math.ceil(slots / period)} reports, more "
                f"than --period {period} is charged for; score a multiple of {period} slots"
            )


def add_runner_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "workers (they do not change the numbers)"
    ).add_mutually_exclusive_group()
    group.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster to use")
    group.add_argument(
        "--jobs", type=whole(1), metavar="N", help="local cores to use (default: all)"
    )


def runner_from(options: Namespace) -> Runner:
    if options.scheduler:
        return functools.partial(run_on_cluster, address=options.scheduler)
    has_plugins = getattr(options, "plugin", None) and not options.by_slot
    return functools.partial(run_in_processes if has_plugins else run_in_threads, jobs=options.jobs)


def add_study_arguments(parser: ArgumentParser, drops: int, quick_drops: int) -> None:
    """For the commands that run a fixed study and fill a folder."""
    add = parser.add_argument
    add("--out", required=True, type=Path, metavar="DIR", help="the folder for plots and numbers")
    add("--quick", action="store_true", help=f"{quick_drops} in place of {drops} drops")
    add("--drops", type=whole(1, 10**6), metavar="N", help="another number of drops")
    add("--seed", type=arguments.seed, default=1, metavar="N", help="of all that is random")
    add("--json", action="store_true", help="print all rows as JSON instead of the table")
    add_runner_arguments(parser)


def deciding_flags(options: Namespace) -> dict[str, Any]:
    return {key: value for key, value in options.given.items() if key not in OUTPUT_FLAGS}


def origin(options: Namespace, *words: str) -> dict[str, str]:
    """What it takes to repeat a result. `words` begin its command."""
    command = shlex.join(["gr_tuckercb", *words, *as_flags(deciding_flags(options))])
    return {"build": __build__, "command": command}


def with_settings(rows: Sequence[results.Row], options: Namespace) -> list[results.Row]:
    """Each row gains the settings that hold for all rows, and the build."""
    settings = {
        key: value
        for key, value in vars(options).items()
        if key not in (*OUTPUT_FLAGS, "by_slot", "axes", "variable", "pool", "receivers")
        and key not in ("sweeps", "throughput")
        and isinstance(value, (int, float, str, type(None)))
        and (not isinstance(value, float) or math.isfinite(value))
    }
    settings["build"] = __build__
    return [{**row, **{key: settings[key] for key in settings if key not in row}} for row in rows]


def save_rows(rows: Sequence[results.Row], folder: Path, name: str, about: dict[str, str]) -> None:
    results.save_csv(rows, folder / f"{name}.csv", **about)
    (folder / f"{name}.json").write_text(results.as_json(rows, **about) + "\n")


def add_output_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON instead of a table")
    group.add_argument("--csv", metavar="FILE", help="also save the rows")
    group.add_argument("--plot", metavar="FILE", help="also save a plot: .png, .pdf or .svg")
    group.add_argument(
        "--plot-x", metavar="COLUMN", help="a key of --json's rows, as snr_db, speed or sent_bits"
    )
    group.add_argument(
        "--plot-y", type=list_of(str), metavar="LIST", help="such keys, with a panel for each"
    )
    group.add_argument(
        "--time", action="store_true", help="add encode_us, which differs from run to run"
    )


def check_writable(path: str) -> None:
    folder = os.path.dirname(path) or "."
    if not os.path.isdir(folder):
        raise ValueError(f"cannot write {path}: there is no folder {folder}")
    if os.path.isdir(path):
        raise ValueError(f"cannot write {path}: it is a folder")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise PermissionError(errno.EACCES, "no permission to write", path)


def check_outputs(options: Namespace, source: Any = None) -> None:
    """Before the work, so that a mistyped name loses none of it."""
    for path in [name for name in (options.csv, options.plot) if name]:
        check_writable(path)
        if isinstance(source, str) and os.path.exists(path) and os.path.samefile(path, source):
            raise ValueError(f"{path} is the input; give the output another name")
    plotting.check(options)


def show(result: results.Result, options: Namespace) -> None:
    """A call from Python, which has `by_slot`, prints only what it asks for."""
    rows = result.rows
    if not rows:
        return
    if clipped := max(row["clipped_cqi"] or 0 for row in rows):
        note(f"warning: up to {clipped:.2%} of the reports had a gain beyond the CQI's range")
    if options.json or not options.by_slot:
        print(results.as_json(rows, **result.about) if options.json else result)
    if options.csv:
        results.save_csv(rows, options.csv, command=result.about["command"])
    if options.plot:
        plotting.draw(rows, options)


def finish(done: Sweep) -> None:
    """Ends the command as the sweep ended."""
    if done.interrupted:
        count = sum(map(len, done.finished))
        if count:
            note(f"the results hold the {count} runs that had finished")
        raise KeyboardInterrupt
