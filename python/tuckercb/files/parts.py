# SPDX-License-Identifier: GPL-3.0-or-later
"""The names of real and imaginary parts."""

import re
from typing import Iterator, Sequence

#: What real and imaginary parts are called. In a longer name, they begin or end a word.
PART_NAMES = [("real", "imaginary"), ("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q")]


def pairs_among(names: Sequence[str]) -> Iterator[tuple[str, int, int]]:
    """The common name and the places of each real part and its imaginary one."""
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(name.lower(), []).append(place)
    taken: set[int] = set()
    for real, imaginary in PART_NAMES:
        for place, name in enumerate(names):
            for match in re.finditer(real, name.lower()):
                before, after = name[: match.start()], name[match.end() :]
                twins = places.get((before + imaginary + after).lower(), [])
                other = next((twin for twin in twins if twin not in taken), None)
                at_edge = not (before[-1:].isalpha() and after[:1].isalpha())
                if other is not None and at_edge and not {place, other} & taken:
                    taken |= {place, other}
                    yield (before + after).strip("_/ ") or name, place, other
