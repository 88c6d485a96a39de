# SPDX-License-Identifier: GPL-3.0-or-later
"""Run the link on a recording and compare schemes."""

import os
from argparse import ArgumentParser, Namespace

from .. import check_recording, load_channels
from ..studies.evaluation import Evaluation
from ..studies.results import summarize
from ..studies.sweep import sweep
from . import recorded, shared
from .arguments import note, whole


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the recording").add_argument
    recorded.add_arguments(add)
    add(
        "--train",
        type=whole(0),
        metavar="N",
        help="learn R from the first N slots and score the rest (default: half)",
    )
    add(
        "--codebooks",
        type=whole(1, 10**6),
        default=5,
        metavar="N",
        help="base codebooks to average over",
    )
    shared.add_link_arguments(parser, users=None)
    shared.add_runner_arguments(parser)
    shared.add_output_arguments(parser)


def run(options: Namespace) -> None:
    array = shared.array_from(options)
    ports = recorded.ports_from(options)
    recording = load_channels(options.file, ports, options.axes, options.variable)
    empty = recording.empty_subbands()
    recording = recording.without_subbands(empty)
    options.users = options.users or [options.pool or recording.users]
    flag, users = ("--pool", options.pool) if options.pool else ("--users", max(options.users))
    if users > recording.users:
        raise ValueError(f"{flag} is {users}, but {options.file} has {recording.users}")
    train = recording.slots // 2 if options.train is None else options.train
    if train + options.delay >= recording.slots:
        raise ValueError(
            f"--train {train} and --delay {options.delay} leave none of the "
            f"{recording.slots} slots of {options.file} to score"
        )
    findings = check_recording(recording, range(users))
    for finding in (one for one in findings if one.is_fatal):
        raise ValueError(f"{options.file}: {finding}")
    for user in range(users if train else 0):
        if not recording.has_direction(user, train):
            raise ValueError(
                f"{options.file}: user {user} has no usable row in the first {train} slots; "
                "give a longer --train, or cut them off, as in slot[100:]"
            )
    comparison = shared.comparison_from(options, array, recording.subbands, recording.receivers)
    study = Evaluation(
        os.path.abspath(options.file),
        ports,
        comparison,
        train,
        options.axes,
        options.variable,
        options.seed,
        empty,
    )
    shared.check_outputs(options, source=options.file)
    note(f"reading {options.file} as {recording.reading}")
    if recording.receivers > 1 and options.layers == 1:
        note(f"each user reports one layer; --layers takes up to {recording.receivers}, or auto")
    for remark in recorded.remarks_on(recording, empty):
        note(remark)
    for finding in findings:
        note(f"warning: {finding}")

    done = sweep([study], options.codebooks, shared.runner_from(options), unit="codebook")
    rows = summarize(done.finished[0], "codebooks", file=options.file, array=options.array)
    if any(row["slots"] == 0 for row in rows):
        raise ValueError(
            f"{options.file}: in every slot after the first {train}, some user's "
            "channel is all zero or not finite"
        )
    skipped = max((row["skipped_slots"] for row in rows), default=0)
    if skipped:
        note(f"skipped {skipped} of the scored slots, in which a channel is all zero or not finite")
    shared.show(rows, options, reading=recording.reading, warnings=list(map(str, findings)))
    shared.finish(done)
