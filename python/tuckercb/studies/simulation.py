# SPDX-License-Identifier: GPL-3.0-or-later
"""The link on the channel model. Its unit of work is one drop."""

import math
from dataclasses import dataclass, field
from typing import Any, Optional

from gnuradio import blocks

from .. import antenna_array, channel_source, recording_sink
from ..blocks.bundles import Port, size_of
from ..faults import CheckedGraph
from .link import Comparison, Link, Score, codebook_seed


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
            self._add_user(self._link(scheme, self.comparison), 0, 0)

    def run(self, drop: int) -> list[Score]:
        scores = []
        for label, scheme, part in self.comparison.links(codebook_seed(self.seed, drop)):
            link = self._link(scheme, part)
            for user in range(part.all_users):
                self._add_user(link, user, drop)
            scores += link.run(label, self.comparison.delay + self.slots, drop == 0)
        return scores

    def save_channels(self, sink: recording_sink, drop: int) -> None:
        """Adds the true channels of a drop's scored slots to the sink's file."""
        graph = CheckedGraph()
        for user in range(self.comparison.all_users):
            source = self._source(user, drop)
            skip = blocks.skiphead(size_of(source), self.warm_up + self.comparison.delay)
            graph.connect(self._limit(graph, source), blocks.null_sink(size_of(source)))
            graph.connect(self._limit(graph, (source, 1)), skip, (sink, user))
        graph.run()

    def _link(self, feedback: Any, comparison: Comparison) -> Link:
        return Link(feedback, comparison, self.warm_up, self.interval or self.window)

    def _add_user(self, link: Link, user: int, drop: int) -> None:
        is_exact = self.correlation == "exact"
        source = self._source(user, drop, tag_correlation=link.learns and is_exact)
        ports = [self._limit(link.graph, (source, 1)), self._limit(link.graph, source)]
        learn = "tags" if is_exact or not link.learns else "channel"
        changes: dict[str, Any] = {}
        if self.correlation == "uplink":
            changes["uplink_carrier"] = self.uplink_carrier
            link.feeds_statistics_back = False
        if self.training_snr is not None:
            changes["estimation_snr"] = self.training_snr
        if changes and learn == "channel":
            learn = "snapshots"
            ports.append(self._limit(link.graph, self._source(user, drop, **changes)))
        link.add_user(*ports, window=self.window, learn=learn)

    def _source(self, user: int, drop: int, **changes: Any) -> channel_source:
        return channel_source(
            self.array,
            self.spread,
            seed=self.seed,
            user=user,
            first_drop=drop,
            subbands=self.comparison.subbands,
            receivers=self.comparison.receivers,
            **{**self.channel, **changes}
        )

    def _limit(self, graph: CheckedGraph, port: Port) -> Port:
        slots = self.warm_up + self.comparison.delay + self.slots
        head = blocks.head(size_of(port), slots)
        graph.connect(port, head)
        return head
