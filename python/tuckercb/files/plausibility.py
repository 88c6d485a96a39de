# SPDX-License-Identifier: GPL-3.0-or-later
"""The one check of whether a recording, as it was read, can be channels."""

import itertools
from dataclasses import replace
from typing import Iterable, Iterator, Optional, Sequence

import numpy as np

from .axes import PORTS, Axes, Term
from .continuity import idle_subbands, one_stream, several_series
from .findings import Finding, numbered, pick_of
from .measures import mean, norm_spread, peakedness, unit_rows
from .ports import MODES, better_order
from .raw import looks_misread
from .recordings import NOUNS, Recording
from .survey import Survey, survey

#: So many users are enough to judge the axes.
PORT_USERS = 8


def polar_parts(first: np.ndarray, second: np.ndarray) -> str:
    """Empty unless one part spreads over a turn and stays in it, and the other is unlike it.

    A phase that is unwrapped leaves the turn, and is told only if it dwarfs the magnitude.
    """
    for turn, size, order in ((second, first, 1), (first, second, -1)) if first.size >= 64 else ():
        low, high = turn.min(), turn.max()
        shares = np.bincount(((turn - low) / (high - low or 1) * 7.999).astype(int).ravel())
        shares = shares / turn.size
        unit, half = ("radians", np.pi) if max(-low, high) < 6.3 else ("degrees", 180)
        stays = max(-low, high) < half * (1.002 if low < 0 else 2.002)
        span = (high - low) / (2 * half) * stays
        if size.min() >= 0 and np.sum(shares > 0.02) >= 7:
            if span > 0.7 or high - low > max(2 * np.pi, 6 * size.max()):
                return ":".join(["magnitude", unit if span > 0.7 else "radians"][::order])
        elif span > 0.95 and shares.min() > 0.05:
            if abs(size.mean()) > 2 * size.std() or not 0.5 < size.std() / turn.std() < 1.5:
                return ":".join(["db", unit][::order])
    return ""


def polar(recording: Recording, sample: np.ndarray) -> Iterator[Finding]:
    columns = np.stack([sample.real, sample.imag], axis=2).reshape(len(sample), -1)
    in_turn = polar_parts(sample.real, sample.imag)
    if parts := in_turn or polar_parts(*np.hsplit(columns, 2)):
        yield Finding(
            "the parts look like polar ones, magnitude and phase, not like real and imaginary part "
            "(parts=real:imaginary says that they are; write db for a magnitude in dB)"
            + "; they come in two halves, so also give --variable halves" * (not in_turn),
            True,
            recording.stated.setting(parts=parts),
        )


def wrong_values(recording: Recording, own: Survey) -> Iterator[Finding]:
    """Faults that make every other test meaningless."""
    settings = recording.stated.settings
    rest = own.sample[~((own.sample.real == own.peak) | (own.sample.imag == own.peak)).any(1)]
    typical = np.median(abs(rest[rest != 0])) if rest.size else np.inf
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
    elif "parts" not in settings and own.sample.size:
        yield from polar(recording, own.sample)


def dead_antennas(own: Survey) -> Iterator[Finding]:
    for noun, powers in (
        ("antenna", own.powers.mean((0, 1))),
        ("receive antenna", own.powers.mean((1, 2))),
    ):
        dead = np.flatnonzero(powers < 1e-4 * np.quantile(powers, 0.75))
        if dead.size:
            yield Finding(f"{numbered(noun, dead)} (counted from 0): dead, or 40 dB below the rest")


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
    is_slight = early.size >= 8 and np.mean(abs(early + late) ** 2) < 0.2 * abs(level) ** 2
    is_steady = abs(np.subtract(*halves.mean((0, 2)))) < 0.2 * abs(level)
    if is_steady and (not is_lasting or is_even and is_slight):
        part = float(f"{level.real + level.imag:.2g}") / 2
        is_even &= "parts" not in recording.stated.settings
        yield Finding(
            f"all values share a constant offset of {level:.2g}, which would be scored as a channel"
            + "; if the parts are polar, add parts=magnitude:radians to the axes" * (not is_even),
            cure=recording.stated.setting(offset=(stated or 0) + part) if is_even else None,
        )


def related_axes(recording: Recording, surveys: Sequence[Survey]) -> Iterator[Finding]:
    """No two antennas or users have the same values, and only layers are orthonormal."""
    count = max(1, min(64, 2**16 // recording.item_length, *(len(s.first_slots) for s in surveys)))
    block = np.array([own.first_slots[:count] for own in surveys])
    for name, axis in (("antenna", 4), ("rx", 2), ("user", 0), ("subband", 3)):
        noun, size = NOUNS.get(name, name), block.shape[axis]
        if name != "subband":
            rows = np.moveaxis(block, axis, 0).reshape(size, -1)
            rows = rows[:, :: max(1, rows.shape[1] // 256) | 1]
            copies = {}
            for place, own in enumerate(rows):
                same = ((rows[:place] == own) & (own != 0)).sum(1)
                if place and same.max() > max(8, 0.5 * np.count_nonzero(own)):
                    copies[place] = f"{noun} {place} of {same.argmax()}"
            if copies:
                yield Finding(
                    f"copies, which no channel has: {', '.join(list(copies.values())[:8])}"
                    + f"{', ...' * (len(copies) > 8)} (counted from 0); record each anew, or "
                    f"leave them out in --axes, as {name}[{pick_of(sorted({*range(size)} - {*copies}))}]"
                )
        if name != "antenna" and 1 < size <= recording.antennas:
            rows = np.moveaxis(block, axis, 3).reshape(-1, size, recording.antennas)[:256]
            gram = unit_rows(rows.reshape(len(rows), -1)).reshape(rows.shape)
            errors = abs(size * gram @ gram.conj().swapaxes(1, 2) - np.eye(size)).max((1, 2))
            if np.mean(errors < 0.03) > 0.8 and len(errors) >= 4:
                terms = recording.terms(name)
                yield Finding(
                    f"the {size} {noun}s are orthonormal, as the layers of a matrix V are, and so "
                    "no channel; name that axis layer to score the first",
                    cure=recording.stated.renamed({terms[-1][0]: "layer"}) if terms else None,
                )


def angles(recording: Recording, surveys: Sequence[Survey]) -> Iterator[Finding]:
    """Over angles, a few neighbours have all the power, and an FFT spreads it evenly."""
    rows = unit_rows(np.concatenate([own.sample[:256] for own in surveys]))
    if recording.antennas < 8 or not peakedness(rows) > max(3, 2 * peakedness(np.fft.ifft(rows))):
        return
    levels = np.log([own.powers.mean((0, 1)) / own.powers.mean() + 1e-9 for own in surveys])
    if len(surveys) > 1 and levels.var(axis=0).mean() < 0.1 * levels.var():
        return  # Gains, which all users share.
    swap = {"antenna": "angle", "angle": "antenna"}
    names = {at: swap[name] for at, name in enumerate(recording.stated.names) if name in swap}
    yield Finding(
        "a few antennas have nearly all the power, and an FFT spreads it evenly: unless their gains "
        "differ that much, angles or beams are taken for antennas, or the reverse",
        cure=recording.stated.renamed(names) if len(names) == 1 else None,
    )


def unit_norm_orders(recording: Recording) -> list[Axes]:
    """Other orders within the stored axes that give each row the same norm, the likeliest first."""
    plain = {"angle": "antenna", "delay": "subband"}
    names = enumerate(recording.stated.names)
    stated = recording.stated.renamed({at: plain[name] for at, name in names if name in plain})
    stated = replace(stated, settings={k: v for k, v in stated.settings.items() if k != "offset"})
    orders = itertools.product(*map(itertools.permutations, stated.groups))
    found = []
    for groups in itertools.islice(orders, 24):
        try:
            assert recording.read_as
            rows = next(recording.read_as(replace(stated, groups=groups)).chunks(0, 32))
        except ValueError:
            continue
        if norm_spread(rows) < 1e-3:  # Parts that are mixed up give a correlation of higher rank.
            units = np.nan_to_num(unit_rows(rows)).reshape(len(rows), -1, recording.antennas)
            found.append((-mean(abs(units @ units.conj().swapaxes(1, 2)) ** 2), groups))
    return [replace(stated, groups=groups) for _, groups in sorted(found, key=lambda one: one[0])]


def unit_norms(recording: Recording, own: Survey) -> Iterator[Finding]:
    if recording.read_as and norm_spread(own.sample) > 0.02:
        for axes in unit_norm_orders(recording)[:1]:
            yield Finding(
                "read in another order, each subband has the same norm, as eigenvectors have",
                cure=axes,
            )


def port_order(recording: Recording, surveys: Sequence[Survey]) -> Iterator[Finding]:
    named = [name for name in recording.axes if name in PORTS]
    sizes = dict(zip(MODES[::-1], recording.modes))
    if len(recording.modes) > 3 or sum(size > 1 for size in recording.modes) < 2:
        return
    if len(set(named)) > 1 and "antenna" in named:
        return
    stated = tuple(dict.fromkeys([name for name in MODES if name not in named] + named))[:3]
    correlations = np.array([own.correlation for own in surveys[:PORT_USERS]])
    if not (order := better_order(correlations, recording.modes, stated)):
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
        for one in wrong or dead_antennas(own):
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
            unit_norms(recording, surveys[0]),
            offset(recording, surveys),
            one_stream(recording, surveys[0]),
            related_axes(recording, surveys),
            angles(recording, surveys),
            idle_subbands(recording, surveys),
        ):
            if found := list(causes):
                break
        findings += found or port_order(recording, surveys)
        findings += several_series(recording, surveys)
    return findings
