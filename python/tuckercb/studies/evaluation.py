# SPDX-License-Identifier: GPL-3.0-or-later
"""The link on a recording. Its unit of work is one base codebook."""

from dataclasses import dataclass
from typing import Optional

from gnuradio import gr

from .. import correlation_estimator, load_channels, recording_source
from .link import Comparison, Feed, Link, Score, codebook_seed


@dataclass(frozen=True)
class Evaluation:
    path: str
    antennas: int
    comparison: Comparison
    #: The correlation is learnt from this many slots and then held.
    train: int
    axes: Optional[str] = None
    variable: Optional[str] = None
    seed: int = 1

    def run(self, codebook: int) -> list[Score]:
        recording = load_channels(self.path, self.antennas, self.axes, self.variable)
        scores = []
        for label, scheme in self.comparison.make_schemes(codebook_seed(self.seed, codebook)):
            link = Link(gr.top_block(), scheme, self.train * recording.subbands)
            # The flowgraph does not keep a Python block alive; this list does.
            sources = [
                recording_source(recording, self.antennas, user)
                for user in range(max(self.comparison.users))
            ]
            for source in sources:
                link.add_user(self._feed(link.graph, source))
            scores += link.run(label, self.comparison)
        return scores

    def _feed(self, graph: gr.top_block, source: recording_source) -> Feed:
        if self.train == 0:
            return Feed(source, source)
        estimator = correlation_estimator(
            self.antennas, forgetting=1.0, hold=True, interval=self.train * self.comparison.subbands
        )
        graph.connect(source, estimator)
        return Feed(estimator, estimator)
