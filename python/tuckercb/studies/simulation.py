# SPDX-License-Identifier: GPL-3.0-or-later
"""The link on the channel model. Its unit of work is one drop."""

import math
from dataclasses import dataclass, field
from typing import Any, Optional

from gnuradio import blocks, gr

from .. import antenna_array, channel_source
from .link import Comparison, Feed, Link, Port, Score, codebook_seed


@dataclass(frozen=True)
class Simulation:
    array: antenna_array
    comparison: Comparison
    spread: float = 5.0
    #: Further arguments of `channel_source`.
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

    @property
    def warm_up(self) -> int:
        """The first update that has a full window falls on the first scored slot."""
        if self.correlation == "exact":
            return 0
        interval = self.interval or self.window
        return math.ceil(max(self.window, self.least_warm_up) / interval) * interval

    def check(self) -> None:
        """Raises at once what a run would raise later."""
        self.comparison.check()
        for _, scheme in self.comparison.make_schemes(self.seed):
            self._feed(self._link(scheme), 0, 0)

    def run(self, drop: int) -> list[Score]:
        scores = []
        for label, scheme in self.comparison.make_schemes(codebook_seed(self.seed, drop)):
            link = self._link(scheme)
            for user in range(max(self.comparison.users)):
                link.add_user(self._feed(link, user, drop))
            scores += link.run(label, self.comparison.delay + self.slots)
        return scores

    def _link(self, feedback: Any) -> Link:
        return Link(feedback, self.comparison, self.warm_up, self.interval or self.window)

    def _feed(self, link: Link, user: int, drop: int) -> Feed:
        learns = link.scheme.statistics_numbers > 0
        source = self._source(user, drop, tag_correlation=learns and self.correlation == "exact")
        truth, measured = self._limit(link, (source, 1)), self._limit(link, source)
        if self.correlation == "exact" or not learns:
            return Feed(truth, link.as_items(measured))
        changes: dict[str, Any] = {}
        if self.correlation == "uplink":
            changes["uplink_carrier"] = self.uplink_carrier
        if self.training_snr is not None:
            changes["estimation_snr"] = self.training_snr
        if not changes:
            return Feed(truth, link.estimated(measured, self.window))
        snapshots = self._limit(link, self._source(user, drop, **changes))
        learning = link.estimated(snapshots, self.window)
        return Feed(truth, link.as_items(measured), learning, self.correlation == "uplink")

    def _source(self, user: int, drop: int, **changes: Any) -> channel_source:
        return channel_source(
            self.array,
            self.spread,
            seed=self.seed,
            user=user,
            first_drop=drop,
            subbands=self.comparison.subbands,
            **{**self.channel, **changes}
        )

    def _limit(self, link: Link, port: Port) -> Port:
        slots = self.warm_up + self.comparison.delay + self.slots
        head = blocks.head(link.slot_length * gr.sizeof_gr_complex, slots)
        link.graph.connect(port, head)
        return head
