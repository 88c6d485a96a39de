# SPDX-License-Identifier: GPL-3.0-or-later
"""The one check of whether a recording, as it was read, can be channels."""

import itertools
from dataclasses import dataclass, replace
from typing import Iterable, Iterator, Optional, Sequence

import numpy as np

from .axes import PORTS, Axes, Term
from .ports import MODES, better_order
from .raw import looks_misread
from .recordings import Recording
from .survey import Survey, survey

#: So many users' correlations are enough to judge the order of the ports.
PORT_USERS = 8


@dataclass(frozen=True)
class Finding:
    words: str
    #: No figure from this reading would mean anything.
    is_fatal: bool = False
    #: The axes that mend it.
    cure: Optional[Axes] = None

    def __str__(self) -> str:
        return self.words + (f"; try --axes '{self.cure}'" if self.cure else "")


def numbered(noun: str, places: Iterable[int]) -> str:
    """As in 'subbands 0, 29 to 35'."""
    runs = [
        [place for _, place in run]
        for _, run in itertools.groupby(enumerate(places), lambda pair: pair[1] - pair[0])
    ]
    words = [f"{run[0]}" + f" to {run[-1]}" * (len(run) > 1) for run in runs]
    more = ", ..." * (len(words) > 12)
    return f"{noun}{'s' * (sum(map(len, runs)) > 1)} {', '.join(words[:12])}{more}"


def with_setting(axes: Axes, key: str, value: float) -> Axes:
    return replace(axes, settings={**axes.settings, key: value})


def is_polar(values: np.ndarray) -> bool:
    turn = np.ptp(values.imag) if values.size >= 100 else 0
    return (
        any(0.95 * whole < turn < 1.001 * whole for whole in (2 * np.pi, 360))
        and values.real.min() >= 0
    )


def wrong_values(recording: Recording, own: Survey) -> Iterator[Finding]:
    """Faults that make every other test meaningless."""
    if own.is_finite.any() and not own.is_finite.all():
        which = numbered("antenna", np.flatnonzero(~own.is_finite))
        yield Finding(
            f"{which} (counted from 0) never has a finite value, so every slot would be "
            "skipped; set it to zero in the file, or score a smaller --array, as antenna[:4]",
            True,
        )
    elif looks_misread(own.sample):
        yield Finding(
            "the values are unlike any channel's: is the sample type or byte order wrong?"
        )
    elif not own.powers.any():
        yield Finding("every slot is zero or not finite; pick other users, as user[1:]", True)
    elif is_polar(own.sample):
        yield Finding("the parts look like magnitude and phase, not like real and imaginary part")
    elif "fill" not in recording.stated.settings and own.sample.size:
        typical = np.median(abs(own.sample[own.sample != 0]))
        if abs(own.peak) > 300 * typical and (own.peak_count > 1 or abs(own.peak) > 1e12 * typical):
            yield Finding(
                f"{own.peak:.6g} is far above all else, and looks like a fill value for gaps "
                "(fill=nan says that there is none)",
                True,
                with_setting(recording.stated, "fill", own.peak),
            )


def dead_antennas(own: Survey) -> Iterator[Finding]:
    for noun, powers in (
        ("antenna", own.powers.mean((0, 1))),
        ("receive antenna", own.powers.mean((1, 2))),
    ):
        dead = np.flatnonzero(powers < 1e-4 * np.quantile(powers, 0.75))
        if dead.size:
            yield Finding(f"{numbered(noun, dead)} (counted from 0): dead, or 40 dB below the rest")


def offset(recording: Recording, surveys: Sequence[Survey]) -> Iterator[Finding]:
    """Of the power that all antennas, slots and users have in common, a channel has little."""
    common = np.mean([own.mean for own in surveys])
    if abs(common) ** 2 * recording.antennas > 0.3 and "offset" not in recording.stated.settings:
        mean = np.mean([own.sample.mean() for own in surveys])
        is_even = abs(mean.real - mean.imag) < 0.1 * abs(mean)
        yield Finding(
            f"all values share a constant offset of {mean:.2g}, which would be scored as a channel",
            cure=(
                with_setting(recording.stated, "offset", float(f"{mean.real + mean.imag:.2g}") / 2)
                if is_even
                else None
            ),
        )


def one_stream(recording: Recording, user: int) -> Iterator[Finding]:
    """A slot's last antenna then leads to the next slot's first as it does to a neighbour."""
    if recording.item_length != recording.antennas or min(recording.antennas, recording.slots) < 3:
        return
    rows = np.nan_to_num(next(recording.chunks(user)).squeeze(), posinf=0, neginf=0)
    rows /= max(abs(rows).max(), 1e-300)
    power = max(np.mean(abs(rows) ** 2), 1e-300)
    within, across, in_time = (
        np.mean(later * earlier.conj()) / power
        for later, earlier in (
            (rows[:, 1:], rows[:, :-1]),
            (rows[1:, 0], rows[:-1, -1]),
            (rows[1:], rows[:-1]),
        )
    )
    if abs(within) > 0.5 and abs(within - across) < 0.2 * abs(within) and abs(in_time) < 0.9:
        yield Finding("each slot runs on into the next, as one stream that is folded into antennas")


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
        for one in list(wrong_values(recording, own)) or dead_antennas(own):
            affected.setdefault(one.words, (one, []))[1].append(user)
        if own.sample.size and len(surveys) < PORT_USERS:
            surveys.append(own)
    findings = [
        one if which == users else replace(one, words=f"{numbered('user', which)}: {one.words}")
        for one, which in affected.values()
    ]
    if recording.slots == 1:
        findings.append(Finding("it has a single slot; should other variables or axes be slots?"))
    if surveys and not any(one.is_fatal for one in findings):
        findings += list(offset(recording, surveys)) or [
            *one_stream(recording, users[0]),
            *port_order(recording, surveys),
        ]
    return findings
