# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether neighbouring slots and subbands look like parts of one channel."""

import math
from dataclasses import replace
from typing import Iterator, Optional, Sequence

import numpy as np

from .axes import Axes, Term
from .findings import Finding, numbered, pick_of
from .measures import likeness, mean, unit_rows
from .recordings import Recording
from .survey import Survey

#: The most series that are looked for in slots that take turns.
MOST_TURNS = 32


def across_cuts(series: Sequence[np.ndarray], window: int) -> np.ndarray:
    """For each cut between two slots, how alike the `window` slots before and after it are."""
    count = len(series[0])
    sums = np.zeros((2, count + 1))
    for lag in range(1, min(2 * window, count)):
        pairs = mean(np.array([likeness(own[lag:], own[:-lag]) for own in series]), (0, 2))
        for back in range(max(1, lag + 1 - window), min(lag, window) + 1):
            sums[:, back : back + len(pairs)] += np.nan_to_num(pairs), ~np.isnan(pairs)
    with np.errstate(invalid="ignore"):
        return sums[0] / sums[1]


def drop_length(alike: np.ndarray, window: int, slots: int) -> Optional[int]:
    """The period at which `alike`, of `across_cuts`, falls far below what it is in between."""
    cuts = np.flatnonzero(~np.isnan(alike))
    count, ranked, best, found = len(alike) - 1, np.sort(alike[cuts]), 0.0, None
    for length in range(max(2 * window, 8 * (count < 32)), count - 2 * window + 1):
        ends = alike[length:count:length]
        ends = ends[~np.isnan(ends)]
        if len(ends) < (3 if slots % length else 1):
            continue
        if ranked.searchsorted(ends.mean()) > 2 * window * (len(ends) + 1) + 0.02 * count:
            continue  # This only saves time.
        inner = alike[cuts[(cuts + window - 1) % length >= 2 * window - 1]]
        if len(inner) >= 4 and ends.mean() < np.quantile(inner, 0.02):
            fall = inner.mean() - ends.mean()
            score = fall * math.sqrt(len(ends) * len(inner) / (len(ends) + len(inner)))
            is_clear = score > 7 * inner.std() and fall > max(0.05, 0.4 * inner.mean())
            is_clear &= len(ends) > 2 or fall > 4 / window**0.5 * (inner.mean() - inner.min())
            if is_clear and np.mean(ends < np.quantile(inner, 0.1)) > 0.7 and score > best:
                best, found = score, length
    return found


def as_drops(recording: Recording, length: int, is_fastest: bool = False) -> Optional[Axes]:
    """The stated axes with drops of `length` slots, or with so many drops that take turns."""
    terms = recording.terms("slot")
    for first in range(1, len(terms)):
        if math.prod(size for _, size in terms[first:]) == length:
            places = terms[first:] if is_fastest else terms[:first]
            return recording.stated.renamed({place: "drop" for place, _ in places})
    if len(terms) == 1 and recording.slots % length == 0:
        if not recording.stated.terms[terms[0][0]].pick:
            names = ("slot", "drop") if is_fastest else ("drop", "slot")
            split = Term(names[0], recording.slots // length), Term(names[1], length)
            return recording.stated.replaced(terms[0][0], *split)
    return None


def several_series(recording: Recording, surveys: Sequence[Survey]) -> Iterator[Finding]:
    series = [own.series for own in surveys]
    count, slots = len(series[0]), recording.slots // recording.drops
    if recording.antennas < 2 or count < 8 or recording.terms("drop") and recording.drops == 1:
        return
    lags = range(1, min(2 * MOST_TURNS + 2, count // 2))
    heads = np.array([own[:512] for own in series])
    by_lag = np.array([1, *(mean(likeness(heads[:, lag:], heads[:, :-lag])) for lag in lags)])
    for turns in range(2, (len(by_lag) + 1) // 2) if count >= 32 else ():
        between = np.delete(by_lag[1 : 2 * turns], turns - 1)
        if by_lag[turns] > 0.8 and between.max() < min(by_lag[2 * turns] - 0.3, 0.6):
            yield Finding(
                f"slots that are {turns} apart are far more alike than neighbours, as if {turns} "
                "drops, users or subbands took turns",
                cure=as_drops(recording, turns, True) if recording.drops == 1 else None,
            )
            return
    for window in (1, 8):
        if length := drop_length(across_cuts(series, window), window, slots):
            yield Finding(
                f"the channel begins anew every {length} slots, as independent drops do, but is "
                f"read as one series; name them drop in --axes, as in drop*slot={length}",
                cure=as_drops(recording, length) if recording.drops == 1 else None,
            )
            return
    steps, wide = 1 - across_cuts(series, 1), 1 - across_cuts(series, 4)
    for at in np.flatnonzero(steps > 0.5):
        near = np.append(steps[max(0, at - 8) : at], steps[at + 1 : at + 9])
        if 8 < at < count - 8 and wide[at] > 0.5 and near.max() < 0.02 * steps[at]:
            yield Finding(
                f"the channel moves slowly but jumps at slot {at}, as if another drop began; if "
                f"so, score each drop alone, as slot[:{at}], or equal ones as drop*slot={at}"
            )
            return


def idle_subbands(recording: Recording, surveys: Sequence[Survey]) -> Iterator[Finding]:
    """A guard tone is like neither its neighbours nor its own past, or is stuck, or far louder."""
    if recording.subbands < 4 or recording.antennas < 2:
        return
    rows = [own.first_slots for own in surveys]
    units = [unit_rows(own) for own in rows]
    in_time, beside = (
        mean(np.concatenate(pairs), (0, 1))
        for pairs in (
            [likeness(own[1:], own[:-1]) for own in units],
            [likeness(own[:, :, 1:], own[:, :, :-1]) for own in units],
        )
    )
    alike = np.fmax(in_time, np.fmax(np.append(beside, 0), np.append(0, beside)))
    powers = mean(np.array([own.powers.mean((0, 2)) / own.powers.mean() for own in surveys]), 0)
    usual, pairs = np.quantile(alike, 0.75), len(rows) * rows[0].shape[0] * rows[0].shape[1]
    chance = 1 / (recording.antennas - 1) / math.sqrt(pairs)
    idle = (alike < min(0.25 * usual, 0.05 + 3 * chance)) & (usual > 10 * chance)
    others = ~idle & (powers > 0)
    if idle.any() and np.median(powers[idle]) < np.median(powers[others]):
        idle &= np.quantile(alike[others], 0.05) > 0.75  # Or else they may have faded.
    same = [np.isclose(abs(own[1:]), abs(own[:-1]), 1e-5, 0).all(3) for own in rows]
    stays = mean(np.concatenate(same), (0, 1))
    idle |= (stays > 0.9) & (np.median(stays) < 0.1)
    idle |= (powers > 30 * np.median(powers[others])) & (recording.subbands >= 16)
    idle &= powers > 0
    if idle.any():
        numbers, terms = recording.subband_numbers, recording.terms("subband")
        cure = None
        if len(terms) == 1 and (term := recording.stated.terms[terms[0][0]]).name == "subband":
            picked = replace(term, pick=pick_of(numbers[~idle]))
            cure = recording.stated.replaced(terms[0][0], picked)
        yield Finding(
            f"{numbered('subband', numbers[idle])} (counted from 0): noise or junk unlike the rest, "
            "as in guard and DC tones, which would be scored as a channel",
            cure=cure,
        )


def one_stream(recording: Recording, own: Survey) -> Iterator[Finding]:
    """In one stream, a row's last antenna leads to the next row's first as it does to a neighbour.

    In a channel, those two are less alike than one antenna is in both rows.
    """
    rows = unit_rows(own.first_slots).reshape(-1, recording.antennas) * recording.antennas**0.5
    if recording.antennas < 2 or len(rows) < 16:
        return
    lags = range(1, min(4, recording.antennas))
    within = np.array([mean(rows[:, lag:] * rows[:, :-lag].conj()) for lag in lags])
    across = np.array([mean(rows[1:, :lag] * rows[:-1, -lag:].conj()) for lag in lags])
    in_time, chance = abs(mean(rows[1:] * rows[:-1].conj())), len(rows) ** -0.5
    if not np.all(abs(within - across) < 0.1 * abs(within) + 3 * chance):
        return
    is_closer = abs(across[0]) > in_time + min(0.1 + 3 * chance, 0.6 * abs(1 - in_time) + 0.02)
    if is_closer or recording.is_folded:
        yield Finding(
            "this does not look like channels, but like one stream of samples folded into "
            "antennas: each slot runs on into the next; give channel estimates"
            + ", or if these are such, say so with --axes slot,antenna" * (not is_closer)
        )
