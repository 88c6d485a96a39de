# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether the values are a channel's, and not fill, polar parts, copies or an offset."""

from typing import Iterator, Sequence

import numpy as np

from .findings import Finding, numbered, pick_of
from .measures import norm_spread, unit_rows
from .raw import looks_misread
from .recordings import NOUNS, Recording
from .survey import Survey


def polar_parts(first: np.ndarray, second: np.ndarray) -> tuple[str, bool]:
    """What the parts are if they look polar, and whether that is certain.

    A phase spreads over a turn and stays in it, and the other part is unlike it. Where it is
    unwrapped or relative, a magnitude shows only in that it comes near zero and never crosses it.
    """
    for turn, size, order in ((second, first, 1), (first, second, -1)) if first.size >= 64 else ():
        low, high = turn.min(), turn.max()
        shares = np.histogram(turn, 8, (low, high + (high == low)))[0] / turn.size
        unit, half = ("radians", np.pi) if max(-low, high) < 6.3 else ("degrees", 180)
        stays = max(-low, high) < half * (1.002 if low < 0 else 2.002)
        span = (high - low) / (2 * half) * stays
        is_unlike = not 0.5 * turn.std() < size.std() < 1.5 * turn.std()
        if size.min() >= 0 and span > 0.7 and np.sum(shares > 0.02) >= 7:
            return ":".join(["magnitude", unit][::order]), span > 0.95
        if span > 0.95 and shares.min() > 0.05 and (is_unlike or abs(size.mean()) > 2 * size.std()):
            return ":".join(["db", unit][::order]), True
        is_edge = size.min() < 0.15 * size.mean() or high - low > 6 * size.max()
        if size.min() >= 0 and is_edge and is_unlike and high - low > np.pi and size.size >= 256:
            return ":".join(["magnitude", unit if span > 0.5 else "radians"][::order]), False
    return "", False


def polar(recording: Recording, sample: np.ndarray) -> Iterator[Finding]:
    columns = np.stack([sample.real, sample.imag], axis=2).reshape(len(sample), -1)
    in_turn = polar_parts(sample.real, sample.imag)
    parts, is_certain = in_turn if in_turn[0] else polar_parts(*np.hsplit(columns, 2))
    if parts and not norm_spread(sample) < 0.02:
        yield Finding(
            "the parts look like polar ones, magnitude and phase, not like real and imaginary part "
            "(parts=real:imaginary says that they are; write db for a magnitude in dB)"
            + "; they come in two halves, so also give --variable halves" * (not in_turn[0]),
            is_certain,
            recording.stated.setting(parts=parts),
        )


def wrong_values(recording: Recording, own: Survey) -> Iterator[Finding]:
    """Faults that make every other test meaningless."""
    settings, sample = recording.stated.settings, own.sample
    rest = sample[(sample.real != own.peak) & (sample.imag != own.peak) & (sample != 0)]
    typical = np.median(abs(rest)) if rest.size else np.inf
    flat = sample[(sample == sample[:, :1]).all(1), 0]  # The rows that hold one value only.
    is_gap = 4 <= flat.size < len(sample) and np.all(flat == flat[0]) and recording.antennas > 2
    if own.is_finite.any() and not own.is_finite.all():
        which = numbered("antenna", np.flatnonzero(~own.is_finite))
        yield Finding(
            f"{which} (counted from 0) never has a finite value, so every slot would be "
            "skipped; set it to zero in the file, or score a smaller --array, as antenna[:4]",
            True,
        )
    elif looks_misread(rest):
        yield Finding(
            "the values are unlike any channel's: is the sample type or byte order wrong?"
        )
    elif not own.powers.any():
        yield Finding("every slot is zero or not finite; pick other users, as user[1:]", True)
    elif "fill" not in settings and abs(own.peak) > (300 if own.peak_count > 1 else 1e12) * typical:
        yield Finding(
            f"{own.peak:.6g} is far above all else, and looks like a fill value for gaps "
            "(fill=nan says that there is none)",
            True,
            recording.stated.setting(fill=own.peak),
        )
    elif "fill" not in settings and is_gap and flat[0].imag in (0, flat[0].real):
        yield Finding(
            f"some rows hold nothing but {flat[0].real:.6g}, like a fill value for gaps",
            cure=recording.stated.setting(fill=flat[0].real),
        )
    elif sample.size >= 64 and not sample.imag.any():
        yield Finding("no value has an imaginary part: are these magnitudes or real parts alone?")
    elif "parts" not in settings and sample.size:
        yield from polar(recording, sample)


def dead_antennas(own: Survey) -> Iterator[Finding]:
    for noun, powers in (
        ("antenna", own.powers.mean((0, 1))),
        ("receive antenna", own.powers.mean((1, 2))),
    ):
        dead = np.flatnonzero(powers < 1e-4 * np.quantile(powers, 0.75))
        if dead.size:
            yield Finding(f"{numbered(noun, dead)} (counted from 0): dead, or 40 dB below the rest")


def copies(name: str, rows: np.ndarray) -> Iterator[Finding]:
    """`rows` has the values of each antenna or user. A plane wave makes half of them or more
    multiples of others, so only fewer count."""
    rows = rows[:, :: rows.shape[1] // 512 | 1]
    units, noun = np.nan_to_num(unit_rows(rows)), NOUNS.get(name, name)
    sources = {}
    if rows.shape[1] >= 32:
        is_multiple = np.tril(abs(units @ units.conj().T) > 1 - 1e-12, -1)
        if 2 * is_multiple.any(1).sum() < len(rows):
            sources = {int(at): is_multiple[at].argmax() for at in is_multiple.nonzero()[0]}
    for place, own in enumerate(rows):
        same = ((rows[:place] == own) & (own != 0)).sum(1)
        if place and same.max() > max(8, 0.4 * np.count_nonzero(own)):
            sources[place] = same.argmax()
    if pairs := [f"{noun} {place} of {sources[place]}" for place in sorted(sources)]:
        rest = pick_of(place for place in range(len(rows)) if place not in sources)
        yield Finding(
            f"copies, which no channel has: {', '.join(pairs[:8])}{', ...' * (len(pairs) > 8)} "
            f"(counted from 0); record each anew, or leave them out in --axes, as {name}[{rest}]"
        )


def offset(recording: Recording, surveys: Sequence[Survey]) -> Iterator[Finding]:
    """An offset is the same in all antennas and at all times. A still channel has a mean too, but
    one that differs from antenna to antenna in a way that lasts."""
    common = np.mean([own.mean for own in surveys])
    stated = recording.stated.settings.get("offset")
    if abs(common) ** 2 * recording.antennas < 0.3 or stated == 0:
        return
    if any(len(own.sample) < 8 or norm_spread(own.sample) < 1e-4 for own in surveys):
        return
    halves = np.array([[h.mean(0) for h in np.array_split(own.sample, 2)] for own in surveys])
    level = halves.mean()
    early, late = (halves - halves.mean((0, 2), keepdims=True)).swapaxes(0, 1)
    is_even = abs(level.real - level.imag) < 0.1 * abs(level)
    is_lasting = np.linalg.norm(early + late) >= 2 * np.linalg.norm(early - late)
    is_slight = np.mean(abs(early + late) ** 2) < min(0.2, early.size / 40) * abs(level) ** 2
    is_steady = abs(np.subtract(*halves.mean((0, 2)))) < 0.2 * abs(level)
    if is_steady and (not is_lasting or is_even and is_slight):
        part = float(f"{level.real + level.imag:.2g}") / 2
        is_even &= "parts" not in recording.stated.settings
        yield Finding(
            f"all values share a constant offset of {level:.2g}, which would be scored as a channel"
            + "; if the parts are polar, add parts=magnitude:radians to the axes" * (not is_even),
            cure=recording.stated.setting(offset=(stated or 0) + part) if is_even else None,
        )
