# SPDX-License-Identifier: GPL-3.0-or-later
"""The link on the channel model. Its unit of work is one drop."""

import functools
import math
from dataclasses import dataclass, field, replace
from typing import Any, Iterator, Optional

import numpy as np

from ..tuckercb_python import antenna_array, kernel
from .comparison import Comparison, codebook_seed
from .drop import Chunk, Drop, spans
from .scores import Score, merge


@dataclass(frozen=True)
class Simulation:
    array: antenna_array
    comparison: Comparison
    spread: float = 5.0
    #: Further arguments of `kernel.channel`.
    channel: dict[str, Any] = field(default_factory=dict)
    correlation: str = "estimated"
    uplink_carrier: float = 1.0
    #: Of the snapshots that the estimator sees, if they are not those that are quantized.
    training_snr: Optional[float] = None
    window: int = 256
    interval: Optional[int] = None
    #: Lets studies with different windows score the same slots.
    least_warm_up: int = 0
    slots: int = 100
    seed: int = 1
    #: The base codebooks that each drop is scored with.
    codebooks: int = 1

    @property
    def warm_up(self) -> int:
        """The first update that has a full window falls on the first scored slot."""
        if self.correlation == "exact":
            return 0
        interval = self.interval or self.window
        return math.ceil(max(self.window, self.least_warm_up) / interval) * interval

    @property
    def unscored(self) -> int:
        return self.warm_up + self.comparison.delay

    def check(self) -> None:
        """Raises at once what a run would raise later."""
        self._model(0, 0, **self._other_snapshots)
        comparison = self._comparison(0)
        comparison.check()
        for _, scheme, part in comparison.links(self.seed):
            self._drop(0).make_link(scheme, replace(part, users=[1], pool=None))

    @property
    def has_own_snrs(self) -> bool:
        return self._model(0, 0).long_term_snr() is not None

    def _comparison(self, drop: int) -> Comparison:
        """Where the model gives each user an SNR of its own, a cell serves them at those."""
        if not self.has_own_snrs:
            return self.comparison
        models = (self._model(user, drop) for user in range(self.comparison.all_users))
        snrs = [model.long_term_snr() or 0.0 for model in models]
        return replace(self.comparison, throughput=True, own_snrs=snrs)

    def run(self, drop: int) -> list[Score]:
        seeds = [codebook_seed(self.seed, drop + 10**6 * book) for book in range(self.codebooks)]
        runs = self._drop(drop).run(self._comparison(drop), seeds, drop == 0)
        return [
            replace(one, by_slot={key: x[:, self.unscored :] for key, x in one.by_slot.items()})
            for one in map(merge, zip(*runs))
        ]

    def chunks(self, drop: int) -> Iterator[Chunk]:
        users, changes = range(self.comparison.all_users), self._other_snapshots
        models = [self._model(user, drop) for user in users]
        others = [self._model(user, drop, **changes) for user in users if changes]
        for span in spans(self.unscored + self.slots, self.comparison.layout.item_length):
            drawn = [self._draw(models[user], user, drop, span) for user in users]
            truth, measured = map(np.array, zip(*drawn))
            snapshots = [
                other.draw(len(span))[1] if self.correlation == "uplink" else other.measure(rows)
                for other, rows in zip(others, truth)
            ]
            yield Chunk(truth, measured, np.array(snapshots) if snapshots else None)

    def _draw(
        self, model: kernel.channel, user: int, drop: int, span: range
    ) -> tuple[np.ndarray, np.ndarray]:
        return model.draw(len(span))

    @property
    def _other_snapshots(self) -> dict[str, Any]:
        """How the channel that the estimator sees differs from the reported one."""
        changes: dict[str, Any] = {}
        if self.correlation == "uplink":
            changes["uplink_carrier"] = self.uplink_carrier
        if self.training_snr is not None and self.correlation != "exact":
            changes["estimation_snr"] = self.training_snr
        return changes

    def _drop(self, drop: int) -> Drop:
        def exact(user: int) -> kernel.correlation:
            return self._model(user, drop).correlation()

        return Drop(
            functools.partial(self.chunks, drop),
            self.unscored + self.slots,
            self.warm_up,
            {"window": self.window, "interval": self.interval or self.window},
            exact if self.correlation == "exact" else None,
            self.correlation != "uplink",
        )

    def _model(self, user: int, drop: int, **changes: Any) -> kernel.channel:
        return kernel.channel(
            self.array,
            drop,
            spread=self.spread,
            user=user,
            subbands=self.comparison.subbands,
            receivers=self.comparison.receivers,
            **{"seed": self.seed, **self.channel, **changes},
        )
