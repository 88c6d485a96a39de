# SPDX-License-Identifier: GPL-3.0-or-later
"""From a file and what its user says of it to a recording. It asks where it cannot know."""

import itertools
import math
import numbers
from dataclasses import replace
from typing import Any, Collection, Optional, Sequence

import numpy as np

from . import views
from .arrays import read_array
from .axes import PORTS, parse_axes
from .containers import reading
from .measures import peakedness
from .plausibility import unit_norms
from .presets import MATLAB_TOOLS, TOOLS, preset_axes, tool_in
from .recordings import Recording, describe, size_of
from .reshaping import TooWide, over_limit, read_as
from .saved_tags import saved_simulation
from .stored import Stored
from .variables import is_path, is_real, listing, open_variables, why_not_complex


class Ambiguous(ValueError):
    """Several readings fit. Each choice is the `axes` or the `variable` of one."""

    def __init__(self, words: str, choices: Sequence[dict[str, str]] = ()) -> None:
        super().__init__(words)
        self.choices = list(choices)


def infer_axes(shape: Sequence[int], antennas: Optional[int]) -> str:
    """The one reading that fits. If there is none or several, says so.

    The axes longer than 1 are the antennas and the slots, then the users, then the subbands.
    """
    long = [place for place, size in enumerate(shape) if size > 1]
    wanted = ["antenna", "slot", "user", "subband"][antennas == 1 :]
    readings, in_subbands = [], []
    for names in itertools.permutations(wanted[: len(long)], len(long)):
        placed = dict(zip(long, names))
        axes = tuple(placed.get(place, "slot") for place in range(len(shape)))
        if antennas in (None, size_of(PORTS, axes, shape)):
            readings += [axes] * (not over_limit(axes, shape))
            if "user" in axes and "subband" not in axes:
                axes = tuple(name.replace("user", "subband") for name in axes)
                in_subbands += [axes] * (not over_limit(axes, shape))
    if len(readings) == 1:
        return ",".join(readings[0])
    if readings or in_subbands:
        for own in (readings, in_subbands):  # Most have more slots than antennas, and few users.
            own.sort(key=lambda axes: [-size_of([n], axes, shape) for n in ("slot", "antenna")])
        readings += in_subbands
        choices = "; ".join(f"{','.join(axes)} ({describe(axes, shape)})" for axes in readings)
        raise Ambiguous(
            f"shape {tuple(shape)} can be read in several ways; choose with --axes: {choices}"
            + "; a user's own antennas are rx" * (len(long) > 2),
            [{"axes": ",".join(axes)} for axes in readings],
        )
    if antennas is not None and antennas not in shape:
        hint = ". If it is, --axes can split or merge axes, as in slot,antenna*subband"
        raise ValueError(
            f"no axis of shape {tuple(shape)} has the array's {antennas} antennas; "
            "check that --array is the file's" + hint * (math.prod(shape) % antennas == 0)
        )
    raise Ambiguous(
        f"name the axes of shape {tuple(shape)} with --axes, from drop, user, slot, rx, subband "
        f"and antenna, or the tool that made it: {', '.join(TOOLS)}"
    )


def is_correlation(values: Stored) -> bool:
    """Whether the first matrix along the first or the last two axes is Hermitian."""
    first, spare = slice(0, 1), len(values.shape) - 2
    for pair, index in (
        (values.shape[:2], (slice(0, 8),) * 2 + (first,) * spare),
        (values.shape[-2:], (first,) * spare + (slice(0, 8),) * 2),
    ):
        if spare >= 0 and pair[0] == pair[1] > 1:
            corner = values.read(index).squeeze()
            if np.any(corner.imag) and np.allclose(corner, corner.conj().T, rtol=1e-4, atol=0):
                return True
    return False


def users_move_together(recording: Recording) -> bool:
    """Neighbouring subbands or symbols share their direction and their fading. Users who only
    share a direction score pi / 4."""
    first = [next(recording.chunks(user, 256)) for user in range(recording.users)]
    rows = np.nan_to_num(np.array(first), posinf=0, neginf=0).reshape(len(first), len(first[0]), -1)
    norms = np.linalg.norm(rows, axis=(1, 2))
    overlaps = abs(np.sum(rows[1:].conj() * rows[:-1], axis=2)).sum(axis=1)
    return bool(np.mean(overlaps > 0.9 * norms[1:] * norms[:-1]) > 0.5) and recording.antennas > 2


def rival_tools(stored: Stored, inferred: Recording) -> list[str]:
    """Those whose arrays have this shape, and other users. Three axes say too little for that."""
    rivals = []
    for tool in TOOLS if len(stored.shape) > 3 else ():
        if stored.is_from_matlab or tool not in MATLAB_TOOLS:
            try:
                rival = understand(
                    inferred.variable, stored, inferred.antennas, [inferred.antennas], tool
                )
                rivals += [tool] * (rival.users != inferred.users)
            except ValueError as error:
                rivals += [tool] * isinstance(error, TooWide)
    return rivals


def as_tool(
    name: str, stored: Stored, antennas: Optional[int], modes: Sequence[int], text: str
) -> Recording:
    """What a tool's name implies of the values, they must bear out."""
    failure = ValueError()
    for axes in reversed(preset_axes(text, name, stored)):
        try:
            recording = read_as(name, stored, axes, antennas, modes, True)
        except ValueError as error:
            failure = error
            continue
        if (offset := axes.settings.get("offset")) and "offset" not in text:
            level = np.nanmean(views.select(stored, 0, range(min(16, stored.shape[0]))).whole())
            if abs(level - offset) > offset / 2:
                better = list(unit_norms(recording))
                raise Ambiguous(
                    f"{tool_in(text)}'s images have an offset of {offset}, but these values have "
                    f"none; if they are such images, give --axes '{text},offset=0'"
                    + "".join(f". But {one}" for one in better),
                    [{"axes": str(better[0].cure) if better else f"{text},offset=0"}],
                )
        if "angle" in axes.names and not is_real(stored):
            plain = axes.renamed({axes.names.index("angle"): "antenna"})
            rival = read_as(name, stored, plain, antennas, modes, True)
            turned, kept = (peakedness(next(one.chunks(0))) for one in (recording, rival))
            return rival if turned > 1.25 * kept else recording
        return recording
    raise failure


def understand(
    name: str, stored: Stored, antennas: Optional[int], modes: Sequence[int], text: str
) -> Recording:
    if 0 in stored.shape:
        raise ValueError(f"it is empty: its shape is {stored.shape}")
    if is_correlation(stored):
        raise ValueError(
            f"{name or 'it'} holds covariance matrices (they are Hermitian), not "
            "channels; give one to scheme.codebook() instead"
        )
    if tool_in(text):
        return as_tool(name, stored, antennas, modes, text)
    axes = parse_axes(text)
    if axes.groups:
        return read_as(name, stored, axes, antennas, modes, True)
    if stored.doubt:
        raise Ambiguous(stored.doubt)
    known = stored.axes or ("slot,antenna" if stored.is_stream else "")
    axes = replace(parse_axes(known or infer_axes(stored.shape, antennas)), settings=axes.settings)
    recording = read_as(name, stored, axes, antennas, modes, False)
    recording.is_inferred = not known
    if known or recording.users == 1:
        return recording
    choices = rival_tools(stored, recording)
    if users_move_together(recording):
        choices += [str(axes).replace("user", other) for other in ("subband", "slot")]
    if choices:
        choices.append(str(axes))
        raise Ambiguous(
            f"in shape {stored.shape}, the axis of {recording.users} may not be users; "
            f"choose with --axes: {'; '.join(choices)}",
            [{"axes": choice} for choice in choices],
        )
    return recording


def outcome_of(*arguments: Any) -> Recording | ValueError:
    """Of `understand`."""
    try:
        return understand(*arguments)
    except ValueError as error:
        return error.with_traceback(None)  # It would keep the file open.


def unstacked(names: Collection[str]) -> str:
    are_cells = len(names) > 1 and all(any(map(str.isdecimal, one.split("/"))) for one in names)
    return ", which do not stack since their shapes differ" * are_cells


def sizes_of(array: Any) -> tuple[Optional[int], list[int]]:
    """The number of antennas and the array's shape, as far as they are given."""
    if array is None or isinstance(array, numbers.Integral):
        return None if array is None else int(array), []
    modes = getattr(array, "array_shape", None) or read_array(array).shape
    return math.prod(modes), list(modes)


def load_channels(
    path: Any,
    antennas: Any = None,
    axes: Optional[str] = None,
    variable: Optional[str] = None,
) -> Recording:
    """Opens a recording: .npy, .npz, .mat, HDF5, NetCDF, SigMF, GNU Radio's files or CSV.

    A folder or a pattern stacks its files along a first axis. In place of a path it also takes
    anything that `numpy.asarray` does.
    `antennas` is their number, or an array such as 'ura:8x4x2' or a layout, which an order of
    ports needs. `axes` names the axes, as in 'user,slot,antenna', or the tool that made the
    file, and `variable` one of its arrays. Where only one choice fits, they may be left out.
    Raises ValueError otherwise.
    """
    (count, modes), text = sizes_of(antennas), axes or ""
    if isinstance(path, Recording) and not text:  # As an array, it would lose its axes and drops.
        if count not in (None, path.antennas):
            raise ValueError(f"the recording has {path.antennas} antennas, not {count}")
        return path
    if not text and (simulation := saved_simulation(path)):
        text = simulation["axes"]
    if not is_path(path):
        path = np.where(path.mask, np.nan, path.data) if np.ma.is_masked(path) else np.asarray(path)
    with reading(path if is_path(path) else "the array"):
        tool = tool_in(text)
        pads = tool == "quadriga" or "[sum]" in text
        candidates, stored = open_variables(path, count, variable, pads)
        real = {name: values for name, values in stored.items() if is_real(values)}
        if tool == "csinet" or not tool and "part" in parse_axes(text).names:
            candidates = {**candidates, **real}
        elif tool and set(candidates) <= set(real):  # The parts may be stacked along a first axis.
            for name, values in real.items():
                last = name in candidates and outcome_of(name, candidates[name], count, modes, text)
                if values.shape[values.stacked :][:1] == (2,) and not isinstance(last, Recording):
                    candidates[name] = values
        if not candidates:
            raise ValueError(why_not_complex(stored))
        outcomes = {
            name: outcome_of(name, values, count, modes, text)
            for name, values in candidates.items()
        }
        fitting = [
            name
            for name, outcome in outcomes.items()
            if isinstance(outcome, Ambiguous)
            or isinstance(outcome, Recording)
            and outcome.slots > 1
        ]
        # Arrays of one slot count only where there is nothing else.
        fitting = fitting or [
            name
            for name, one in outcomes.items()
            if isinstance(one, Recording) and "last axis" not in one.reading
        ]
        if len(fitting) > 1:
            raise Ambiguous(
                "several variables could be meant"
                + unstacked(fitting)
                + "; choose with --variable: "
                + listing({name: candidates[name] for name in fitting}),
                [{"variable": name} for name in fitting],
            )
        name = (fitting or sorted(candidates, key=lambda one: -math.prod(candidates[one].shape)))[0]
        outcome = outcomes[name]
        if isinstance(outcome, ValueError):
            if len(candidates) > 1 or candidates[name].stacked and name:
                outcome.args = (
                    f"{outcome}; it holds {listing(candidates, 4)}{unstacked(candidates)}",
                )
            raise outcome
        if not fitting and outcome.reading.count("last axis") and len(stored) > 1:
            raise ValueError(why_not_complex(stored))
        return outcome
