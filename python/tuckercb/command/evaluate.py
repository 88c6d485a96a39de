# SPDX-License-Identifier: GPL-3.0-or-later
"""Run the link on a recording and compare schemes."""

import functools
import os
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from .. import Recording, check_recording, load_channels
from ..errors import note
from ..files.findings import numbered
from ..files.saved_tags import saved_simulation
from ..files.variables import is_path
from ..studies.evaluation import Evaluation, Reader, groups_of
from ..studies.replay import Replay, warm_up_path
from ..studies.results import Result, summarize
from ..studies.scores import merge
from ..studies.sweep import Sweep, sweep
from . import recorded, shared, simulate
from .arguments import Parser, whole


def add_recording_arguments(parser: ArgumentParser, is_needed: bool = True) -> None:
    add = parser.add_argument_group("the recording").add_argument
    recorded.add_arguments(add, is_needed)
    add(
        "--train",
        type=whole(0),
        metavar="N",
        help="learn R from the first N slots of each drop, and score the rest (default: half)",
    )
    add(
        "--codebooks",
        type=whole(1, 10**6),
        default=5,
        metavar="N",
        help="base codebooks to average over",
    )
    add("--all-users", action="store_true", help="score all users in turn, --users at a time")


def add_arguments(parser: ArgumentParser) -> None:
    add_recording_arguments(parser)
    shared.add_link_arguments(parser, users=None)
    shared.add_runner_arguments(parser)
    shared.add_output_arguments(parser)


def name_of(options: Namespace) -> str:
    return str(options.file) if is_path(options.file) else "the array"


def reader_of(path: Any, options: Namespace) -> Reader:
    """A worker may have another folder than this process."""
    source = os.path.abspath(path) if is_path(path) else path
    ports = recorded.ports_from(options)
    return Reader(functools.partial(load_channels, source, ports, options.axes, options.variable))


def groups_from(options: Namespace, recording: Recording) -> list[list[int]]:
    """The users that are scored together, in each turn."""
    options.users = options.users or [options.pool or recording.users]
    flag, users = ("--pool", options.pool) if options.pool else ("--users", max(options.users))
    if users > recording.users:
        raise ValueError(f"{flag} is {users}, but {name_of(options)} has {recording.users}")
    if not options.all_users:
        return [list(range(users))]
    if len(options.users) > 1 and not options.pool:
        raise ValueError("--all-users takes one number of --users; run it once for each")
    return groups_of(recording.users, users)


def note_users(options: Namespace, recording: Recording, groups: list[list[int]]) -> None:
    fewest = options.pool or min(options.users)
    if not options.all_users and fewest < recording.users:
        note(
            f"with {'--pool' if options.pool else '--users'} {fewest}, only "
            f"{numbered('user', range(fewest))} of the {recording.users} can be scored; "
            "--all-users takes all in turn"
        )
    elif twice := -recording.users % len(groups[0]):
        note(f"to fill the last turn, the means count {numbered('user', range(twice))} twice")


def train_from(options: Namespace, recording: Recording, users: list[int]) -> int:
    slots, name = recording.slots // recording.drops, name_of(options)
    train = slots // 2 if options.train is None else int(options.train)
    if train + options.delay >= slots:
        raise ValueError(
            f"--train {train} and --delay {options.delay} leave none of the {slots} slots "
            f"{'of each drop ' * (recording.drops > 1)}of {name} to score"
        )
    for drop in range(recording.drops if train else 0):
        for user in (one for one in users if not recording.drop(drop).has_direction(one, train)):
            raise ValueError(
                f"{name}: user {user} has no usable row in the first {train} slots"
                f"{f' of drop {drop}' * (recording.drops > 1)}; "
                "give a longer --train, or cut them off, as in slot[100:]"
            )
    shared.check_periods(options, slots - train - options.delay)
    return train


def score_recording(options: Namespace) -> tuple[Result, Sweep]:
    name, array = name_of(options), shared.array_from(options)
    whole = load_channels(
        options.file, recorded.ports_from(options), options.axes, options.variable
    )
    reader = reader_of(options.file, options)
    recording = reader.take(whole)
    groups = groups_from(options, recording)
    users = sorted({user for group in groups for user in group})
    findings = check_recording(recording, users)
    for finding in (one for one in findings if one.is_fatal):
        raise ValueError(f"{name}: {finding}")
    options.train = train_from(options, recording, users)
    comparison = shared.comparison_from(options, array, recording.subbands, recording.receivers)
    if not -300 <= (options.estimation_snr or 0) <= 300:
        raise ValueError(f"--estimation-snr is {options.estimation_snr}, not from -300 to 300")
    study = Evaluation(
        reader,
        comparison,
        options.train,
        groups,
        options.codebooks,
        options.seed,
        options.estimation_snr,
    )
    if not options.by_slot or recording.is_inferred:
        note(f"reading {name} as {recording.reading}")
    note_users(options, recording, groups)
    if recording.receivers > 1 and options.layers == 1:
        note(f"each user reports one layer; --layers takes up to {recording.receivers}, or auto")
    for remark in recorded.remarks_on(recording, reader.empty_subbands):
        note(remark)
    for finding in findings:
        note(f"warning: {finding}")

    unit, count = (
        ("drop", recording.drops) if recording.drops > 1 else ("codebook", study.codebooks)
    )
    done = sweep([study], count, shared.runner_from(options), unit)
    (runs,) = done.finished
    rows = summarize(runs, f"{unit}s", file=name, array=str(options.array))
    if any(row["slots"] == 0 for row in rows):
        raise ValueError(
            f"{name}: in every slot after the first {options.train}, some user's "
            "channel is all zero or not finite"
        )
    if skipped := max((row["skipped_slots"] for row in rows), default=0):
        note(
            f"skipped {skipped} of the scored slots{' of a drop' * (unit == 'drop')}, "
            "in which a channel is all zero or not finite"
        )
    return (
        Result(
            shared.with_settings(rows, options),
            {"reading": recording.reading, "warnings": list(map(str, findings))},
            [own if unit == "drop" else [merge(own)] for own in zip(*runs)],
        ),
        done,
    )


def options_of_simulation(options: Namespace, flags: dict[str, list[str]]) -> Namespace:
    """Those that the file was saved with, under those that were given now."""
    # A file must never name code to run, nor where to write or to send anything.
    unwanted = {"plugin", *shared.OUTPUT_FLAGS, *options.given}
    if "scheme" in options.given:
        unwanted |= {"option", "base"}
    words = [str(word) for key in flags if key not in unwanted for word in flags[key]]
    parser = Parser(prog="gr_tuckercb simulate")
    simulate.add_arguments(parser)
    saved = parser.parse_args(words)
    if unwanted.intersection(saved.given):
        raise ValueError(f"{options.file}: the flags in its tag 'simulation' are damaged")
    if words:
        note(f"{options.file} was simulated with {' '.join(words)}, which hold here too")
    vars(saved).update(options.given, by_slot=options.by_slot, plugin=options.plugin)
    return saved


def score_simulation(options: Namespace, simulation: dict[str, Any]) -> tuple[Result, Sweep]:
    """Runs the link that the file was saved from, so that it gives the same figures."""
    flags, path = simulation["flags"], str(options.file)
    chosen = options_of_simulation(options, flags)
    chosen.axes = chosen.variable = None
    studies = simulate.studies_from(chosen)
    has_warm_up = chosen.correlation != "exact" or int(flags.get("delay", [0])[-1]) > 0
    paths = [warm_up_path(path)] * has_warm_up + [path]
    if saved_simulation(paths[0]) != simulation:
        raise ValueError(
            f"{path} was saved with {paths[0]}, which is missing or of another run; "
            "put it back, or give --train to learn from this file's own slots"
        )
    files, drops = [reader_of(one, chosen) for one in paths], len(studies) * chosen.drops
    groups_from(Namespace(**vars(chosen), file=path, all_users=False), files[-1]())
    slots = sum(file().slots for file in files) // drops - studies[0].unscored
    if slots < 1:
        raise ValueError(f"--delay {chosen.delay} leaves none of the slots of {path} to score")
    changes: dict[str, Any] = {"slots": slots, "codebooks": options.given.get("codebooks", 1)}
    seed = int(flags.get("seed", [1])[-1])
    replays = [
        Replay(
            **{**vars(replace(study, channel={**study.channel, "seed": seed})), **changes},
            files=files,
            first_drop=number * chosen.drops,
            saved_drops=drops,
        )
        for number, study in enumerate(studies)
    ]
    if not options.by_slot:
        note(f"reading {path} as {files[-1]().reading}")
    done = sweep(replays, chosen.drops, shared.runner_from(options))
    chosen.codebooks = changes["codebooks"]
    result = simulate.result_of(replays, done, chosen, file=path)
    result.about = {"reading": files[-1]().reading, "warnings": []}
    return result, done


def run(options: Namespace) -> Result:
    shared.check_outputs(options, source=options.file)
    simulation = saved_simulation(options.file)
    is_read_as_saved = simulation and options.axes in (None, simulation["axes"])
    if simulation and is_read_as_saved and options.train is None and not options.all_users:
        result, done = score_simulation(options, simulation)
    else:
        if simulation:
            note("this is scored as any recording is, and not as the simulation that saved it")
        result, done = score_recording(options)
    result.about.update(shared.origin(options, "evaluate", name_of(options)))
    shared.show(result, options)
    shared.finish(done)
    return result
