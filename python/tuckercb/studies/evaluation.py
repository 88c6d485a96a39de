# SPDX-License-Identifier: GPL-3.0-or-later
"""The link on a recording. Its unit of work is a drop, or with one drop a base codebook."""

import functools
import pickle
import uuid
from dataclasses import dataclass, field, replace
from typing import Any, Callable, Iterator, Optional, Sequence

import numpy as np

from ..files.recordings import Recording
from .comparison import Comparison, codebook_seed
from .drop import Chunk, Drop, spans
from .scores import Score, merge


@dataclass
class Reader:
    """Opens a recording once in each process that needs it."""

    load: Callable[[], Recording]
    empty_subbands: Sequence[int] = ()
    _opened: Optional[Recording] = field(default=None, repr=False)
    #: A worker outlives a study, and the file may change before the next.
    _key: uuid.UUID = field(default_factory=uuid.uuid4)

    def take(self, opened: Recording) -> Recording:
        """Keeps what this process has opened already, without its empty subbands."""
        self.empty_subbands = opened.empty_subbands()
        self._opened = opened.without_subbands(self.empty_subbands)
        return self._opened

    def __call__(self) -> Recording:
        if self._opened is None:
            self._opened = self.load().without_subbands(self.empty_subbands)
        return self._opened

    def __reduce__(self) -> tuple[Any, ...]:
        return shared_reader, (pickle.dumps((self.load, self.empty_subbands)), self._key)


@functools.lru_cache(maxsize=2)
def shared_reader(packed: bytes, _key: uuid.UUID) -> Reader:
    return Reader(*pickle.loads(packed))


def groups_of(users: int, size: int) -> list[list[int]]:
    """All users in turn. The first ones fill the last group."""
    return [[user % users for user in range(at, at + size)] for at in range(0, users, size)]


@dataclass(frozen=True)
class Evaluation:
    reader: Reader
    comparison: Comparison
    #: The correlation is learnt from this many slots of a drop, and then held.
    train: int
    #: The users that are served together, a list for each turn.
    groups: Sequence[Sequence[int]]
    codebooks: int = 1
    seed: int = 1
    #: Of the noise that is added to what the users measure, in dB.
    estimation_snr: Optional[float] = None

    def run(self, number: int) -> list[Score]:
        whole = self.reader()
        drop, books = (number, range(self.codebooks)) if whole.drops > 1 else (0, [number])
        recording, seeds = whole.drop(drop), [codebook_seed(self.seed, book) for book in books]
        estimator = {
            # Only an estimate in snapshots has a window, which must fit the limit on storage.
            "window": max(1, min(self.train, 2**26 // recording.item_length)),
            # Without training, the first update is beyond the drop's end.
            "interval": self.train or recording.slots,
            "forgetting": 1,
            "hold": True,
        }
        runs: list[list[Score]] = []
        for group in self.groups:
            own = Drop(
                lambda: self._chunks(recording, drop, group), recording.slots, self.train, estimator
            )
            is_first = number == 0 and not runs
            for scores in own.run(self.comparison, seeds, is_first, 1 / len(self.groups)):
                runs.append([among_all(score, group, recording.users) for score in scores])
        return [merge(alike) for alike in zip(*runs)]

    def _chunks(self, recording: Recording, drop: int, users: Sequence[int]) -> Iterator[Chunk]:
        draws = [np.random.default_rng([self.seed, drop, user]) for user in users]
        for span in spans(recording.slots, recording.item_length):
            measured = truth = np.array(
                [recording.read(k, span.start, span.stop, recording.unit_gain(k)) for k in users]
            )
            if self.estimation_snr is not None:
                size = (len(span), 2 * recording.item_length)
                noise = np.array([one.standard_normal(size, np.float32) for one in draws])
                noise *= 10 ** (-self.estimation_snr / 20) / 2**0.5
                # A gap in the recording stays one.
                measured = np.where(truth == 0, truth, truth + noise.view(np.complex64))
            yield Chunk(truth, measured)


def among_all(score: Score, group: Sequence[int], users: int) -> Score:
    """Gives the figures by slot a row for each user of the recording."""
    placed = {}
    for name, rows in score.by_slot.items():
        placed[name] = np.full((users, rows.shape[1]), np.nan, rows.dtype)
        placed[name][group] = rows
    return replace(score, by_slot=placed)
