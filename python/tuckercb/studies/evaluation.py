# SPDX-License-Identifier: GPL-3.0-or-later
"""The link on a recording. Its unit of work is one base codebook."""

from dataclasses import dataclass
from typing import Optional

from .. import load_channels, recording_source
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
            link = Link(scheme, self.comparison, self.train)
            # The flowgraph does not keep a Python block alive; this list does.
            sources = [
                recording_source(recording, self.antennas, user, subbands=recording.subbands)
                for user in range(max(self.comparison.users))
            ]
            for source in sources:
                link.add_user(self._feed(link, source))
            scores += link.run(label)
        return scores

    def _feed(self, link: Link, source: recording_source) -> Feed:
        if self.train == 0:
            return Feed(source, link.as_items(source))
        # Only a wideband estimate has a window, which must fit the limit on storage.
        window = min(self.train, 2**26 // link.slot_length)
        return Feed(source, link.estimated(source, window, self.train, forgetting=1.0, hold=True))
