# SPDX-License-Identifier: GPL-3.0-or-later
"""The link on a recording. Its unit of work is one base codebook."""

from dataclasses import dataclass
from typing import Optional, Sequence

from gnuradio import gr

from .. import layout, load_channels, recording_source
from .link import Comparison, Link, Score, codebook_seed


@dataclass(frozen=True)
class Evaluation:
    path: str
    #: Gives the sizes of the ports that `axes` names.
    array: layout
    comparison: Comparison
    #: The correlation is learnt from this many slots and then held.
    train: int
    axes: Optional[str] = None
    variable: Optional[str] = None
    seed: int = 1
    empty_subbands: Sequence[int] = ()

    def run(self, codebook: int) -> list[Score]:
        # Every block would name every gap. The command counts them, and a fault raises.
        level = gr.logging().default_level()
        gr.logging().set_default_level(gr.log_levels.err)
        try:
            return self._run(codebook)
        finally:
            gr.logging().set_default_level(level)

    def _run(self, codebook: int) -> list[Score]:
        recording = load_channels(self.path, self.array, self.axes, self.variable)
        recording = recording.without_subbands(self.empty_subbands)
        scores = []
        for label, scheme, part in self.comparison.links(codebook_seed(self.seed, codebook)):
            # Without training, the estimator's first update is beyond the recording's end.
            link = Link(scheme, part, self.train, self.train or recording.slots)
            # Only an estimate in snapshots has a window, which must fit the limit on storage.
            window = max(1, min(self.train, 2**26 // scheme.item_length))
            for user in range(part.all_users):
                source = recording_source(recording, part.layout, user)
                learn = "channel" if link.learns else "tags"
                link.add_user(source, source, window=window, forgetting=1, hold=True, learn=learn)
            scores += link.run(label, recording.slots - self.train, codebook == 0)
        return scores
