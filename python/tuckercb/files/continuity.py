# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether neighbouring slots and subbands look like parts of one channel."""

import math
from dataclasses import replace
from typing import Iterator, Optional, Sequence

import numpy as np

from .axes import Axes, Term
from .findings import Finding, numbered, pick_of
from .measures import coherence, likeness, mean, unit_rows
from .recordings import Recording
from .survey import Survey

#: The most series that are looked for in slots that take turns.
MOST_TURNS = 32


def changes(series: Sequence[np.ndarray], window: int, lag: int = 0) -> np.ndarray:
    """For each slot, how the mean signature of the `window` slots before it differs from that of
    those that begin `lag` after it: 1 - SGCS for two rows. It is NaN near the ends and at gaps."""
    count, step = len(series[0]), window + lag
    found = np.full((len(series), count), np.nan)
    for own, row in zip(series, found) if count >= window + step else ():
        means = np.lib.stride_tricks.sliding_window_view(own, window, axis=0).mean(-1)
        sizes, apart = (np.sum(one**2, axis=1) for one in (means, means[step:] - means[:-step]))
        row[window : count - step + 1] = apart / (sizes[step:] + sizes[:-step])
    return mean(found, 0)


def stands_out(ends: np.ndarray, inner: np.ndarray, margin: float) -> bool:
    """Whether the `changes` at supposed ends of drops are far above those within the drops.
    The fewer the ends, the further they must be."""
    middle, top = np.quantile(inner, (0.5, 0.99))
    least = max(0.1 + 0.22 / len(ends), top + margin * (top - middle) / len(ends))
    return bool(np.median(ends) > least and np.mean(ends > np.quantile(inner, 0.9)) > 0.7)


def drop_length(change: np.ndarray, window: int, slots: int) -> Optional[int]:
    """The period at which the `changes` stand out most."""
    cuts, count, scores = np.flatnonzero(~np.isnan(change)), len(change), {}
    usual = np.median(change[cuts]) if cuts.size else np.inf
    for length in range(max(2 * window + 1, 8 * (count < 32)), count - 2 * window + 1):
        ends = change[length::length]
        ends = ends[~np.isnan(ends)]
        if len(ends) >= (3 if slots % length else 1) and ends.mean() > usual + 0.1:
            inner = change[cuts[(cuts + window - 1) % length >= 2 * window - 1]]
            margin = 12 if slots % length else 3  # The last drop is seldom cut short.
            if len(inner) >= max(6, 2 * window) and stands_out(ends, inner, margin):
                scores[length] = (ends.mean() - inner.mean()) * math.sqrt(len(ends))
    return max(scores, key=scores.__getitem__) if scores else None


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


def several_series(recording: Recording, series: Sequence[np.ndarray]) -> Iterator[Finding]:
    """Within a drop, the signature of a user's slots drifts, or scatters around one mean."""
    count, slots = len(series[0]), recording.slots // recording.drops
    if recording.antennas < 2 or count < 8 or recording.terms("drop") and recording.drops == 1:
        return
    heads, lags = [own[:512] for own in series], range(min(2 * MOST_TURNS + 1, count // 2))
    by_lag = np.array([0, *(mean(changes(heads, 1, lag)) for lag in lags)])
    for turns in range(2, (len(by_lag) + 1) // 2) if count >= 32 else ():
        between = np.delete(by_lag[1 : 2 * turns], turns - 1)
        if between.min() > max(5 * by_lag[turns], 1.5 * by_lag[2 * turns], 0.3):
            yield Finding(
                f"slots that are {turns} apart are far more alike than neighbours, as if {turns} "
                "drops, users or subbands took turns",
                cure=as_drops(recording, turns, True) if recording.drops == 1 else None,
            )
            return
    by_window = {window: changes(series, window) for window in (1, 4, 16)}
    for window, change in by_window.items():
        if length := drop_length(change, window, slots):
            yield Finding(
                f"the channel begins anew every {length} slots, as independent drops do, but is "
                f"read as one series; name them drop in --axes, as in drop*slot={length}",
                cure=as_drops(recording, length) if recording.drops == 1 else None,
            )
            return
    for window, change in by_window.items() if recording.item_length > 3 else ():
        # A fade passes, but a new drop stays.
        for at in np.flatnonzero((change > 0.4) & (by_window[max(4, window)] > 0.4)):
            apart = abs(np.arange(count) - at)
            is_around = (apart < 12 + 3 * window) & ~np.isnan(change)
            near = change[is_around & (window <= apart)]
            is_peak = change[at] == change[is_around].max() and len(near) >= 16
            is_peak &= 2 * window + 6 < at < count - 2 * window - 6
            if is_peak and stands_out(change[[at]], near, 60 if window == 1 else 8):
                yield Finding(
                    f"the channel jumps at slot {at}, as if another drop began; if so, score each "
                    f"drop alone, as slot[:{at}], or equal ones as drop*slot={at}"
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
    if not others.any():
        return
    if idle.any() and np.median(powers[idle]) < np.median(powers[others]):
        idle &= np.quantile(alike[others], 0.05) > 0.75  # Or else they may have faded.
    same = [np.isclose(abs(own[1:]), abs(own[:-1]), 1e-5, 0).all(3) for own in rows]
    stays = mean(np.concatenate(same), (0, 1))
    idle |= (stays > 0.9) & (np.median(stays) < 0.1)
    low, high = np.quantile(powers[others], (0.2, 0.8))
    if recording.subbands >= 16 and high < 4 * low and np.median(alike) > 0.5:  # Not delays.
        idle |= powers > 20 * high
    idle &= powers > 0
    if idle.any():
        numbers, terms = recording.subband_numbers, recording.terms("subband")
        cure = None
        if len(terms) == 1 and (term := recording.stated.terms[terms[0][0]]).name == "subband":
            picked = replace(term, pick=pick_of(numbers[~idle]))
            cure = recording.stated.replaced(terms[0][0], picked)
        yield Finding(
            f"{numbered('subband', numbers[idle])} (counted from 0): noise or junk unlike the "
            "rest, as in guard and DC tones, which would be scored as a channel",
            cure=cure,
        )


def one_stream(recording: Recording, own: Survey) -> Iterator[Finding]:
    """In one stream, a row's last antenna leads to the next row's first as it does to a neighbour.

    In a channel, those two are less alike than one antenna is in both rows.
    """
    rows = unit_rows(own.first_slots).reshape(-1, recording.antennas)
    if recording.antennas < 2 or len(rows) < 16:
        return
    lags = range(1, min(4, recording.antennas))
    within = np.array([coherence(rows[:, lag:], rows[:, :-lag]) for lag in lags])
    across = np.array([coherence(rows[1:, :lag], rows[:-1, -lag:]) for lag in lags])
    in_time, chance = abs(coherence(rows[1:], rows[:-1])), len(rows) ** -0.5
    if not np.all(
        abs(within - across) < (0.1 + 0.3 / recording.antennas) * abs(within) + 3 * chance
    ):
        return
    is_closer = abs(across[0]) > in_time + min(0.1 + 3 * chance, 0.6 * abs(1 - in_time) + 0.02)
    if is_closer or recording.is_folded:
        yield Finding(
            "this does not look like channels, but like one stream of samples folded into "
            "antennas: each slot runs on into the next; give channel estimates"
            + ", or if these are such, say so with --axes slot,antenna" * (not is_closer)
        )
