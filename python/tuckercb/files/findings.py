# SPDX-License-Identifier: GPL-3.0-or-later
"""What a check says of a recording, and the axes that would mend it."""

import itertools
from dataclasses import dataclass
from typing import Iterable, Optional

from .axes import Axes


@dataclass(frozen=True)
class Finding:
    words: str
    #: No figure from this reading would mean anything.
    is_fatal: bool = False
    #: The axes that mend it.
    cure: Optional[Axes] = None

    def __str__(self) -> str:
        return self.words + (f"; try --axes '{self.cure}'" if self.cure else "")


def runs_of(places: Iterable[int]) -> list[list[int]]:
    runs = itertools.groupby(enumerate(map(int, places)), lambda pair: pair[1] - pair[0])
    return [[place for _, place in run] for _, run in runs]


def numbered(noun: str, places: Iterable[int]) -> str:
    """As in 'subbands 0, 29 to 35'."""
    runs = runs_of(places)
    words = [f"{run[0]}" + f" to {run[-1]}" * (len(run) > 1) for run in runs]
    more = ", ..." * (len(words) > 12)
    return f"{noun}{'s' * (sum(map(len, runs)) > 1)} {', '.join(words[:12])}{more}"


def pick_of(places: Iterable[int]) -> str:
    """As in '0+4:32'."""
    return "+".join(f"{run[0]}" + f":{run[-1] + 1}" * (len(run) > 1) for run in runs_of(places))
