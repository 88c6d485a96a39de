# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands that read a recording share."""

import os
from argparse import Namespace
from typing import Any, Callable, Iterator, Sequence

from .. import Recording, layout, read_array
from ..files.findings import numbered
from ..files.presets import TOOLS


def add_arguments(add: Callable[..., Any], is_needed: bool = True) -> None:
    add(
        "file",
        nargs=None if is_needed else "?",
        metavar="FILE",
        help=".npy, .npz, .mat, HDF5, NetCDF, SigMF, GNU Radio's or CSV; or a folder or a quoted "
        "pattern of them",
    )
    add(
        "--axes",
        metavar="NAMES",
        help="in the file's order, as 'drop,user,slot,rx,subband[::12],antenna'. The ports may "
        "be 'h*v*pol', with the last running fastest. Or the tool that made it: "
        + ", ".join(TOOLS),
    )
    add("--variable", metavar="NAME", help="which array, two parts as A,B, or a raw sample type")


def ports_from(options: Namespace) -> layout:
    """A panel's own shape counts its ports, whatever modes --shape makes of them."""
    is_file = not isinstance(options.array, str) or os.path.exists(options.array)
    return layout(read_array(options.array, options.shape if is_file else None).shape)


def remarks_on(recording: Recording, empty: Sequence[int]) -> Iterator[str]:
    if empty:
        yield f"left out as always empty: {numbered('subband', empty)}; {recording.subbands} remain"
    if recording.is_inferred and recording.users > 1 and recording.subbands == 1:
        other = str(recording.stated).replace("user", "subband")
        yield f"if those users are subbands, give --axes '{other}'"
