# SPDX-License-Identifier: GPL-3.0-or-later
"""Open GNU Radio Companion with the blocks and an example."""

import os
import shutil
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..installation import EXAMPLES, environment


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "flowgraph", nargs="?", default="four_users", help="an example's name, or a .grc file"
    )


def own_copy(example: Path) -> Path:
    """GRC saves, and writes its Python, beside the flowgraph: that must be the user's."""
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    copy = data / "gr-tuckercb" / example.name
    if not copy.exists():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(example, copy)
    return copy


def run(options: Namespace) -> None:
    examples = {path.stem: path for path in sorted(EXAMPLES.glob("*.grc"))}
    if options.flowgraph not in examples and not os.path.isfile(options.flowgraph):
        raise ValueError(
            f"'{options.flowgraph}' is no file and none of the examples: " + ", ".join(examples)
        )
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise ValueError("there is no display; run this on a desktop, or through ssh -X")
    example = examples.get(options.flowgraph)
    flowgraph = own_copy(example) if example else options.flowgraph
    os.execvpe("gnuradio-companion", ["gnuradio-companion", str(flowgraph)], environment())
