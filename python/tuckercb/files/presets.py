# SPDX-License-Identifier: GPL-3.0-or-later
"""The axes of the arrays that the field's tools give."""

import re
from typing import NamedTuple

from .axes import PORTS, Axes, parse_axes
from .stored import Stored


class Preset(NamedTuple):
    tool: str
    axes: str
    #: What cells or structs of such arrays run over.
    cells: str = "slot"
    #: The names of the variables that it is for.
    variable: str = ".*"
    #: Only Python gives it, so no last axis of size 1 is left out.
    is_whole: bool = False


#: A file takes the last row of its tool that suits its name, type and shape.
PRESETS = [
    # cir_to_ofdm_channel and the ray tracer's Paths.cfr, for the downlink.
    Preset("sionna", "drop,user,rx,other,pol*h*v,slot,subband", "drop"),
    Preset("sionna", "user,rx,other,pol*h*v,slot,subband"),
    # qd_channel's coeff, whose paths add up to the channel at the carrier, and its fr().
    Preset("quadriga", "rx,h*v*pol,other[sum],slot", "user", r"(.*/)?coeff"),
    Preset("quadriga", "rx,h*v*pol,subband,slot", "user"),
    # nrPerfectChannelEstimate and nrChannelEstimate, with the ports of nrCDLChannel.
    Preset("matlab", "subband,slot,rx,pol*h*v"),
    # Each position is a slot, unless DeepMIMO 4's last axis has several times.
    Preset("deepmimo", "slot,rx,antenna,subband"),
    Preset("deepmimo", "rx,antenna,subband"),
    Preset("deepmimo", "user,rx,antenna,subband,slot", "drop", is_whole=True),
    Preset("deepmimo", "slot,rx,antenna,subband,other=1", is_whole=True),
    # HT, the same as images with the parts first or last, and HF_all, which is over angles.
    Preset("csinet", "slot,part*angle*delay,offset=0.5"),
    Preset("csinet", "slot,part=2,angle,delay,offset=0.5"),
    Preset("csinet", "slot,angle,delay,part=2,offset=0.5"),
    Preset("csinet", "slot,angle*subband"),
]
TOOLS = list(dict.fromkeys(preset.tool for preset in PRESETS))
MATLAB_TOOLS = ("quadriga", "matlab")


def tool_in(text: str) -> str:
    """Empty unless the axes begin with a tool's name."""
    first = text.partition(",")[0].strip().lower()
    return first if first in TOOLS else ""


def preset_axes(text: str, name: str, stored: Stored) -> list[Axes]:
    """The rows that may suit an array, with the changes that follow the tool's name."""
    tool, changes = tool_in(text), parse_axes(text.partition(",")[2])
    rows = [row for row in PRESETS if row.tool == tool and re.fullmatch(row.variable, name)]
    rows = [row for row in rows if row.variable == rows[0].variable]
    found, failure = [], None
    for row in rows:
        cells = (["other"] * stored.stacked + [row.cells])[1:]
        is_real = stored.dtype.kind != "c"
        pair = ["part=2"] * (is_real and tool != "csinet")  # Stacked: real and imaginary.
        axes = parse_axes(",".join([*cells, *pair, row.axes]))
        missing = len(axes.groups) - len(stored.shape)
        may_lack = stored.is_from_matlab and not (tool == "csinet" or row.is_whole or pair)
        if stored.stacked and cells[-1] == axes.names[len(cells)] and missing:
            continue  # The cells stand for that first axis.
        if ("part" in axes.names) == is_real and (missing == 0 or missing > 0 and may_lack):
            try:
                axes = axes.amended(changes)
            except ValueError as error:
                failure = failure or error
                continue
            kept = Axes(axes.groups[: len(stored.shape)], axes.settings)
            found += [kept] * bool(set(kept.names) & {*PORTS, "angle"})
    if not found:
        kinds = " or ".join(row.axes for row in rows)
        raise failure or ValueError(
            f"{tool}'s arrays are {kinds}, which does not fit shape {stored.shape}"
        )
    return found
