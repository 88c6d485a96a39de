# SPDX-License-Identifier: GPL-3.0-or-later
"""Show what a recording holds and how it is read, before it is scored."""

import os
import re
import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any, Iterator, Optional

from .. import Recording, check_recording, layout, load_channels
from ..files.containers import reading
from ..files.loading import Ambiguous
from ..files.presets import TOOLS
from ..files.recordings import describe
from ..files.variables import open_variables
from . import recorded, shared
from .arguments import shape

MOST_LINES = 24


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    recorded.add_arguments(add)
    add("--array", help=shared.ARRAY_HELP)
    add("--shape", type=shape, help=shared.SHAPE_HELP)
    add("--plot", metavar="FILE", help="where the picture goes (default: NAME-inspect.png, here)")


def command_line(name: str, options: Namespace, antennas: Optional[int], **flags: Any) -> str:
    given = {
        "array": options.array or antennas and f"ula:{antennas}",
        "shape": options.shape and "x".join(map(str, options.shape)),
        "variable": options.variable,
        "axes": options.axes,
        **flags,
    }
    words = [word for key, value in given.items() if value for word in (f"--{key}", value)]
    return shlex.join(["gr_tuckercb", name, options.file, *words])


def print_variables(options: Namespace) -> None:
    with reading(options.file):
        stored = open_variables(options.file, None, options.variable)[1]
    print("variables:")
    for name, values in list(stored.items())[:MOST_LINES]:
        cells = ", whose first axis runs over cells or members" * bool(values.stacked)
        print(f"  {name or '(one array)'}: {values.dtype} {values.shape}{cells}")
    if len(stored) > MOST_LINES:
        print(f"  and {len(stored) - MOST_LINES} more")


def readings(options: Namespace, ports: Optional[layout], error: ValueError) -> Iterator[str]:
    """Those that the error offers, and the tools whose arrays fit."""
    offered = error.choices if isinstance(error, Ambiguous) else []
    tools = [{"axes": tool} for tool in TOOLS if not options.axes and {"axes": tool} not in offered]
    choices = [*offered[:MOST_LINES], *tools]
    for choice in choices:
        given = {"axes": options.axes, "variable": options.variable, **choice}
        try:
            one = load_channels(options.file, ports, **given)
        except ValueError as rest:
            if isinstance(rest, Ambiguous) and choice in tools:  # The values tell another order.
                choices += [one for one in rest.choices if "axes" in one and one not in choices]
            if choice in offered:
                cause = str(rest).removeprefix(f"{options.file}: ")
                yield f"{command_line('inspect', options, None, **choice)}   # but {cause}"
            continue
        sizes = (one.users, one.slots, one.receivers, one.subbands, one.antennas)
        words = describe(("user", "slot", "rx", "subband", "antenna"), sizes)
        yield f"{command_line('inspect', options, one.antennas, **choice)}   # {words}"


def save_picture(recording: Recording, options: Namespace) -> str:
    from ..studies.recording_plots import save_overview  # Matplotlib takes a second to load.

    path = str(options.plot or re.sub(r"[*?]", "", Path(options.file).stem) + "-inspect.png")
    save_overview(recording, os.path.basename(options.file), path)
    return path


def run(options: Namespace) -> None:
    options.csv = options.plot_x = options.plot_y = None
    shared.check_outputs(options, source=options.file)
    ports = recorded.ports_from(options) if options.array else None
    print_variables(options)
    try:
        recording = load_channels(options.file, ports, options.axes, options.variable)
    except ValueError as error:
        if lines := list(readings(options, ports, error)):
            print("it can be read in these ways; look at the one that you mean:")
            print("\n".join(f"  {line}" for line in lines))
            return
        if not options.array:
            error.args = (f"{error}; --array may settle it",)
        raise
    empty = recording.empty_subbands()
    recording = recording.without_subbands(empty)
    print(f"reading: {recording.reading}")
    if not options.array:
        print("note: without --array the antennas count as a line, and their order is not checked")
    for remark in recorded.remarks_on(recording, empty):
        print(f"note: {remark}")
    gaps = {user: count for user in range(recording.users) if (count := recording.gaps(user))}
    if gaps:
        counts = ", ".join(f"{count} of user {user}" for user, count in list(gaps.items())[:8])
        print(f"note: slots that are zero or not finite, and would be skipped: {counts}")
    findings = check_recording(recording)
    print("\n".join(f"warning: {one}" for one in findings) or "check: nothing looks wrong")
    if findings and recording.is_inferred and not options.array:
        print(
            f"only the shape suggests {recording.antennas} antennas; give --array, and --axes "
            "if an axis holds several, as 'slot,antenna*subband', or a tool's name: "
            + ", ".join(TOOLS)
        )
        print(f"picture: {save_picture(recording, options)}")
        return
    cure = next((one.cure for one in findings if one.cure), None)
    line = command_line("evaluate", options, recording.antennas, axes=str(cure or recording.stated))
    if cure or not any(one.is_fatal for one in findings):
        print(f"to score it{', with that cure' * bool(cure)}:")
        print(f"  {line} --scheme tdc-plus --bits 16")
    print(f"picture: {save_picture(recording, options)}")
