# SPDX-License-Identifier: GPL-3.0-or-later
"""The one check of whether a recording, as it was read, can be channels."""

import contextlib
import itertools
from dataclasses import replace
from typing import Iterable, Iterator, Optional, Sequence

import numpy as np

from .axes import PORTS, TRANSFORMS, Axes, Term
from .continuity import idle_subbands, one_stream, several_series
from .findings import Finding, numbered
from .measures import likeness, norm_spread, peakedness, unit_rows
from .ports import MODES, better_order
from .recordings import NOUNS, Recording
from .survey import Survey, survey
from .value_checks import copies, dead_antennas, offset, wrong_values

#: So many users are enough to judge the axes.
PORT_USERS = 8


def related_axes(recording: Recording, surveys: Sequence[Survey]) -> Iterator[Finding]:
    """No two users or receive antennas have the same values, and only layers are orthogonal."""
    count = max(1, min(64, 2**16 // recording.item_length, *(len(s.first_slots) for s in surveys)))
    block = np.array([own.first_slots[:count] for own in surveys])
    for name, axis in (("rx", 2), ("user", 0), ("subband", 3)):
        size = block.shape[axis]
        if name != "subband":
            yield from copies(name, np.moveaxis(block, axis, 0).reshape(size, -1))
        if 1 < size <= recording.antennas:
            rows = np.moveaxis(block, axis, 3).reshape(-1, size, recording.antennas)[:256]
            units = unit_rows(rows)
            overlaps = abs(units @ units.conj().swapaxes(1, 2) - np.eye(size)).max((1, 2))
            is_normal = norm_spread(rows) < 0.02  # Such matrices may be stored coarsely.
            if np.mean(overlaps < (0.03 if is_normal else 1e-4)) > 0.8 and len(rows) >= 4:
                terms = recording.terms(name)
                yield Finding(
                    f"the {size} {NOUNS.get(name, name)}s are "
                    f"{'orthonormal' if is_normal else 'orthogonal'}, as the layers of a matrix V "
                    "are, and so no channel; name that axis layer to score the first",
                    cure=recording.stated.renamed({terms[-1][0]: "layer"}) if terms else None,
                )


def transformed(recording: Recording, surveys: Sequence[Survey], name: str) -> Iterator[Finding]:
    """Over angles or delays, a few entries have all the power, and an FFT spreads it evenly."""
    (plain, change), axis = TRANSFORMS[name], -1 if name == "angle" else -2
    rows = unit_rows(np.concatenate([own.first_slots[:64].swapaxes(axis, -1) for own in surveys]))
    if rows.shape[-1] < 8 or not peakedness(rows) > max(2.6, 1.7 * peakedness(change(rows))):
        return
    levels = np.log([own.powers.mean((0, 1)) / own.powers.mean() + 1e-9 for own in surveys])
    if name == "angle" and len(surveys) > 1 and levels.var(axis=0).mean() < 0.1 * levels.var():
        return  # Gains, which all users share.
    swap = {plain: name, name: plain}
    names = {at: swap[own] for at, own in enumerate(recording.stated.names) if own in swap}
    yield Finding(
        f"a few {plain}s have nearly all the power, and an FFT spreads it evenly: unless their "
        f"gains differ that much, {name}s are taken for {plain}s, or the reverse",
        cure=recording.stated.renamed(names) if len(names) == 1 else None,
    )


def unit_norms(recording: Recording) -> Iterator[Finding]:
    """Looks for an order within the stored axes that gives each row the same norm."""
    if not recording.read_as or not norm_spread(next(recording.chunks(0, 32))) > 0.02:
        return
    names = enumerate(recording.stated.names)
    stated = recording.stated.renamed({at: TRANSFORMS[n][0] for at, n in names if n in TRANSFORMS})
    stated = replace(stated, settings={k: v for k, v in stated.settings.items() if k != "offset"})
    orders = itertools.product(*(itertools.permutations(group) for group in stated.groups))
    alike = {}
    for groups in itertools.islice(orders, 24):
        with contextlib.suppress(ValueError):
            rows = next(recording.read_as(replace(stated, groups=groups)).chunks(0, 32))
            if norm_spread(rows) < 1e-3:  # Parts that are mixed up make the subbands less alike.
                units = unit_rows(rows)
                alike[groups] = np.nansum(likeness(units[:, :, 1:], units[:, :, :-1]))
    if alike:
        yield Finding(
            "read in another order, each subband has the same norm, as eigenvectors have",
            cure=replace(stated, groups=max(alike, key=alike.__getitem__)),
        )


def port_order(
    recording: Recording, surveys: Sequence[Survey], is_one_drop: bool
) -> Iterator[Finding]:
    named = [name for name in recording.axes if name in PORTS]
    sizes = dict(zip(MODES[::-1], recording.modes))
    if len(recording.modes) > 3 or sum(size > 1 for size in recording.modes) < 2:
        return
    if len(set(named)) > 1 and "antenna" in named:
        return
    stated = tuple(dict.fromkeys([name for name in MODES if name not in named] + named))[:3]
    correlations = np.array([own.correlation for own in surveys[:PORT_USERS]])
    if not (order := better_order(correlations, recording.modes, stated, is_one_drop)):
        return
    long = [name for name in order if sizes.get(name, 1) > 1]
    groups = [group for group in recording.stated.groups if any(t.name in PORTS for t in group)]
    is_simple = len(groups) == 1 and all(t.name in PORTS and not t.pick for t in groups[0])
    swap = {"horizontal": "vertical", "vertical": "horizontal"}
    is_turned = not set(named) & set(swap) and long == [swap.get(n, n) for n in MODES if n in long]
    other = "x".join(map(str, [*recording.modes[1::-1], *recording.modes[2:]]))
    yield Finding(
        "the correlations contradict this order of ports, and fit, fastest first: "
        + ", then ".join(f"{sizes[name]} {name}" for name in reversed(long))
        + f", or else the panel is ura:{other}" * (is_turned and len(set(recording.modes[:2])) > 1)
        + ". A wrong order lowers the scores of some schemes only",
        cure=recording.stated.amended(Axes((tuple(map(Term, long)),))) if is_simple else None,
    )


def check_recording(recording: Recording, users: Optional[Iterable[int]] = None) -> list[Finding]:
    """Reads all slots of these users, by default of all, and gives what looks wrong.

    Each finding prints as its cause and cure.
    """
    users = list(range(recording.users) if users is None else users)
    surveys: list[Survey] = []
    affected: dict[str, tuple[Finding, list[int]]] = {}
    for user in users:
        own = survey(recording, user)
        wrong = list(wrong_values(recording, own))
        for one in wrong or [*dead_antennas(own), *copies("antenna", own.sample.T)]:
            affected.setdefault(one.words, (one, []))[1].append(user)
        if own.sample.size and not wrong and len(surveys) < PORT_USERS:
            surveys.append(own)
    findings = [
        one if which == users else replace(one, words=f"{numbered('user', which)}: {one.words}")
        for one, which in affected.values()
    ]
    if recording.slots == 1:
        findings.append(Finding("it has a single slot; should other variables or axes be slots?"))
    if surveys and not any(one.is_fatal for one in findings):
        # Each of these would mislead those that follow it.
        for causes in (
            unit_norms(recording),
            offset(recording, surveys),
            one_stream(recording, surveys[0]),
            related_axes(recording, surveys),
            transformed(recording, surveys, "angle"),
            idle_subbands(recording, surveys),
            transformed(recording, surveys, "delay"),
        ):
            if found := list(causes):
                break
        series = list(several_series(recording, [own.series for own in surveys]))
        findings += found or port_order(recording, surveys, recording.drops == 1 and not series)
        findings += series
    return findings
