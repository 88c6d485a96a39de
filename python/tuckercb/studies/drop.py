# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs every combination of a comparison on the channels of one drop."""

import time
from dataclasses import dataclass, field, replace
from typing import Any, Callable, Iterable, Iterator, NamedTuple, Optional, Sequence

import numpy as np

from ..errors import RunError, note
from ..plugins.habits import bad_habit
from ..scheme import scheme
from ..tuckercb_python import kernel
from .comparison import Comparison
from .scores import BY_SLOT, Score, is_plugin, scores_of
from .sweep import advance, check_stop, on_spare_cores

#: About so many values of a user are drawn or read at a time.
CHUNK_VALUES = 2**16
#: Up to so many values of a drop, its channels and forecasts are made once for all schemes.
KEPT_VALUES = 2**23


class Chunk(NamedTuple):
    """Some slots. Each array is complex64 (users, slots, item_length)."""

    truth: np.ndarray
    measured: np.ndarray
    #: What the estimator learns from, if not from what is reported.
    snapshots: Optional[np.ndarray] = None


def spans(slots: int, item_length: int) -> Iterator[range]:
    step = max(1, CHUNK_VALUES // item_length)
    return (range(start, min(start + step, slots)) for start in range(0, slots, step))


@dataclass(frozen=True)
class Drop:
    #: Each call gives all of its slots.
    chunks: Callable[[], Iterator[Chunk]]
    slots: int
    #: The slots in which the schemes only learn.
    warm_up: int
    #: Keywords of `kernel.ue`, with the `interval`.
    estimator: dict[str, Any]
    #: Gives each user's R, in place of an estimate.
    correlation: Optional[Callable[[int], kernel.correlation]] = None
    #: False where the gNB learns the statistics, and sends them down to the UE.
    feeds_statistics_back: bool = True
    _kept: dict[int, list[Chunk]] = field(default_factory=dict)

    def run(
        self, comparison: Comparison, seeds: Sequence[int], is_first: bool, share: float = 1.0
    ) -> list[list[Score]]:
        """The scores with each seed of the schemes. A study's first run also tries plug-ins.

        `share` is this drop's part in a run, for the bar of progress.
        """
        links = [comparison.links(seed) for seed in seeds]
        count = sum(map(len, links))
        values = self.slots * comparison.all_users * comparison.layout.item_length
        aheads = {part.ahead(part.periods[0]) for _, _, part in links[0]}
        if count > 1 and values * len(aheads) <= KEPT_VALUES:
            self._keep(comparison, sorted(aheads))

        def score(link: tuple[str, scheme, Comparison]) -> list[Score]:
            found = self._score(*link)
            advance(share / count)
            return found

        scores: list[list[Score]] = [sum(on_spare_cores(score, own), []) for own in links]
        for label, one in {label: one for label, one, _ in links[0] if is_first}.items():
            if is_plugin(one) and (habit := bad_habit(one)):
                note(f"{label}: {habit}")
        return scores

    def _keep(self, comparison: Comparison, aheads: Sequence[int]) -> None:
        def forecast(rows: np.ndarray) -> np.ndarray:
            check_stop()
            return kernel.forecasts(comparison.layout, rows, aheads)

        parts = zip(*self.chunks())
        whole = Chunk._make(None if own[0] is None else np.concatenate(own, 1) for own in parts)
        made = np.array(on_spare_cores(forecast, list(whole.measured)))
        for place, ahead in enumerate(aheads):
            self._kept[ahead] = [whole._replace(measured=made[:, :, place])]

    def make_link(self, feedback: scheme, comparison: Comparison) -> kernel.link:
        estimates = self.correlation is None
        return comparison.make_link(feedback, self.warm_up, estimates=estimates, **self.estimator)

    def _score(self, label: str, feedback: scheme, part: Comparison) -> list[Score]:
        ahead = part.ahead(part.periods[0])
        link, figures = self.make_link(feedback, part), []
        if self.correlation and feedback.statistics_numbers:
            for user in range(part.all_users):
                named(label, link.set_correlation, user, self.correlation(user))
        # The time to encode is that of the slots whose reports are scored.
        timed, slot, seconds = range(self.warm_up, self.slots - part.delay), 0, {0: 0.0}
        chunks = self._kept.get(ahead) or forecasts(self.chunks(), part, ahead)
        for chunk in short(chunks, cuts=(timed.start, timed.stop)):
            found = named(label, link.run, *chunk)
            figures += [found] * part.by_slot
            slot += chunk.truth.shape[1]
            if slot in (timed.start, timed.stop):
                seconds[slot] = float(np.mean([one.seconds for one in link.sent()]))
        interval = self.estimator["interval"] if self.feeds_statistics_back else None
        scores = scores_of(label, feedback, part, link, interval)
        if part.is_timed:
            each = (seconds[timed.stop] - seconds[timed.start]) / len(timed)
            scores = [replace(score, encode_us=1e6 * each) for score in scores]
        if not part.by_slot:
            return scores
        whole = {name: np.concatenate([one[name] for one in figures]) for name in BY_SLOT}
        return [
            replace(score, by_slot={name: whole[name][:, number].T for name in BY_SLOT})
            for number, score in enumerate(scores)
        ]


def named(label: str, function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except (RuntimeError, ValueError) as error:
        raise RunError(f"{label}: {error}") from None


def forecasts(chunks: Iterable[Chunk], comparison: Comparison, ahead: int) -> Iterator[Chunk]:
    """With each user's forecasts in place of its measurements."""
    if not ahead:
        yield from chunks
        return
    users = [kernel.predictor(comparison.layout, ahead) for _ in range(comparison.all_users)]
    for chunk in short(chunks):
        pairs = list(zip(users, chunk.measured))
        rows = on_spare_cores(lambda pair: pair[0].predict(pair[1], quiet=True), pairs)
        yield chunk._replace(measured=np.array(rows))


def short(chunks: Iterable[Chunk], cuts: Sequence[int] = ()) -> Iterator[Chunk]:
    """Cuts them so that the work on each is soon done, and a stop is soon heard; and at `cuts`."""
    step, slot = 8, 0
    for chunk in chunks:
        while chunk.truth.shape[1]:
            check_stop()
            began = time.monotonic()
            size = min(step, chunk.truth.shape[1], *(cut - slot for cut in cuts if cut > slot))
            yield Chunk._make(None if one is None else one[:, :size] for one in chunk)
            chunk = Chunk._make(None if one is None else one[:, size:] for one in chunk)
            slot += size
            is_quick = time.monotonic() - began < 0.25
            step = min(2 * step, CHUNK_VALUES) if is_quick else max(step // 2, 8)
