# SPDX-License-Identifier: GPL-3.0-or-later
"""The one way to say what an array's axes are, as in `user,slot,subband[::12],v*h*pol`."""

import itertools
import math
import re
from dataclasses import dataclass, field, replace
from typing import Any, Callable, Iterator, Optional, Sequence

import numpy as np

#: The names of the ports, slowest first, as an item has them.
PORTS = ("polarization", "antenna", "vertical", "horizontal")
NAMES = (
    "drop",
    "user",
    "slot",
    "rx",
    "subband",
    *PORTS,
    "angle",
    "delay",
    "layer",
    "part",
    "other",
)
#: What an axis becomes, and how.
TRANSFORMS: dict[str, tuple[str, Callable[..., np.ndarray]]] = {
    "angle": ("antenna", np.fft.ifft),
    "delay": ("subband", np.fft.fft),
}
SHORT = {"h": "horizontal", "v": "vertical", "pol": "polarization"}
SETTINGS = ("offset", "fill", "parts")
#: What the two parts of a value may be, in either order.
PARTS = [{"real", "imaginary"}] + [
    {size, turn} for size in ("magnitude", "db") for turn in ("radians", "degrees")
]
PICK = r"(-?\d+|(-?\d+)?:(-?\d+)?(:([1-9]\d*)?)?)"
TERM = re.compile(r"(\w*)(?:=([^[]*))?(?:\[(.*)\])?")


@dataclass(frozen=True)
class Term:
    name: str
    size: Optional[int] = None
    #: An index or a slice as in Python, several of them joined by `+`, or `sum`.
    pick: str = ""

    def __str__(self) -> str:
        return self.name + f"={self.size}" * bool(self.size) + f"[{self.pick}]" * bool(self.pick)

    def places(self, size: int) -> Sequence[int]:
        """Those that it picks."""
        if "+" in self.pick:
            pieces = (replace(self, pick=piece) for piece in self.pick.split("+"))
            return [place for piece in pieces for place in piece.places(size)]
        bounds = [int(bound) if bound else None for bound in self.pick.split(":")]
        if len(bounds) == 1:
            bounds.append((bounds[0] or 0) + 1 or None)
        places = range(size)[slice(*bounds)]
        if not places:
            raise ValueError(f"{self} picks none of that axis's {size} entries, counted from 0")
        return places


#: The terms of one stored axis, slowest first.
Group = tuple[Term, ...]


@dataclass(frozen=True)
class Axes:
    groups: tuple[Group, ...]
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def terms(self) -> list[Term]:
        return [term for group in self.groups for term in group]

    @property
    def names(self) -> list[str]:
        return [term.name for term in self.terms]

    def __str__(self) -> str:
        settings = [
            f"{key}={value if key == 'parts' else format(value, '.9g')}"
            for key, value in self.settings.items()
        ]
        return ",".join([*("*".join(map(str, group)) for group in self.groups), *settings])

    def setting(self, **settings: Any) -> "Axes":
        return replace(self, settings={**self.settings, **settings})

    def replaced(self, place: int, *terms: Term) -> "Axes":
        """With these for the term at that place among all `terms`."""
        places = itertools.count()
        groups = (
            sum((terms if next(places) == place else (term,) for term in group), ())
            for group in self.groups
        )
        return replace(self, groups=tuple(groups))

    def renamed(self, names: dict[int, str]) -> "Axes":
        axes = self
        for place, name in names.items():
            axes = axes.replaced(place, replace(self.terms[place], name=name))
        return axes

    def amended(self, changes: "Axes") -> "Axes":
        """A term replaces the last of its name, and an order of ports replaces the ports."""
        groups = list(self.groups)
        for change in changes.groups:
            is_ports = all(term.name in PORTS for term in change) and (
                len(change) > 1 or change[0].name == "antenna"
            )
            for place, group in reversed(list(enumerate(groups))):
                own = [term.name for term in group]
                if is_ports and set(own) <= set(PORTS):
                    groups[place] = change
                    break
                if len(change) == 1 and change[0].name in own:
                    groups[place] = tuple(
                        change[0] if term.name == change[0].name else term for term in group
                    )
                    break
            else:
                raise ValueError(f"the axes {self} have no place for {Axes((change,))}")
        return Axes(tuple(groups), {**self.settings, **changes.settings})


def parse_term(text: str) -> Term:
    match = TERM.fullmatch(text)
    name = SHORT.get(match[1], match[1]) if match else text
    if not match or name not in NAMES:
        raise ValueError(f"'{text}' is not an axis; the names are {', '.join(NAMES)}")
    size, pick = match[2], match[3] or ""
    if size is not None and not (size.isdecimal() and int(size) > 0):
        raise ValueError(f"the size of '{name}' is '{size}', not a whole number above 0")
    if not re.fullmatch(rf"|sum|{PICK}(\+{PICK})*", pick):
        raise ValueError(
            f"[{pick}] is not an index as [0], a range as [8:56], [::12] or [4:32+33:61], or [sum]"
        )
    return Term(name, int(size) if size else None, pick)


class Remainder(ValueError):
    """An axis does not divide into its terms."""


def parse_axes(text: str) -> Axes:
    groups = []
    settings: dict[str, Any] = {}
    for word in text.lower().replace(" ", "").split(",") if text else ():
        key, _, value = word.partition("=")
        if key not in SETTINGS:
            groups.append(tuple(map(parse_term, word.split("*"))))
        elif key == "parts":
            settings[key] = value.replace("phase", "radians")
            if set(settings[key].split(":", 1)) not in PARTS:
                raise ValueError(
                    f"parts is '{value}', not two as in parts=magnitude:radians: magnitude or db "
                    "with radians or degrees, or real with imaginary, in the file's order"
                )
        else:
            try:
                settings[key] = float(value)
            except ValueError:
                raise ValueError(f"{key} is '{value}', not a number as in {key}=0.5") from None
    return Axes(tuple(groups), settings)


def usual_sizes(axes: Axes, modes: Sequence[int], antennas: Optional[int]) -> dict[str, int]:
    """Of the terms whose size the array gives. `modes` is its shape, if that is known."""
    sizes = {"part": 2}
    if 1 <= len(modes) <= 3:
        sizes.update(zip(("horizontal", "vertical", "polarization"), (*modes, 1, 1)))
    if antennas and sum(name in (*PORTS, "angle") for name in axes.names) == 1:
        sizes.update(antenna=antennas, angle=antennas)
    return {name: size for name, size in sizes.items() if axes.names.count(name) == 1}


def sizes_in(group: Group, total: int, usual: dict[str, int], spare: bool = False) -> list[int]:
    """With `spare`, values may be left over at the end."""
    words = "*".join(map(str, group))
    sizes = [
        term.size or (None if term.pick or len(group) == 1 else usual.get(term.name))
        for term in group
    ]
    if sizes.count(None) > 1:
        raise ValueError(
            f"give all sizes in {words} but one, as in {group[-1].name}=4; "
            "an array such as ura:8x4x2 gives those of the ports"
        )
    known = math.prod(filter(None, sizes))
    if None not in sizes and total != known:
        hint = "; check that --array is the file's" * any(term.name in PORTS for term in group)
        raise ValueError(f"{words} has {known} entries, but that axis has {total}{hint}")
    if total < known or total % known and not (spare and sizes[0] is None):
        raise Remainder(f"{total} entries are no whole number of the {known} that {words} gives")
    return [size or total // known for size in sizes]


def regroupings(axes: Axes, count: int) -> Iterator[Axes]:
    """Neighbours share an axis even without `*`, if all but one have their size typed."""
    for cuts in itertools.combinations(range(1, len(axes.groups)), count - 1):
        runs = [axes.groups[a:b] for a, b in zip((0, *cuts), (*cuts, len(axes.groups)))]
        if all(sum(len(one) == 1 and not one[0].size for one in run) <= 1 for run in runs):
            yield replace(axes, groups=tuple(sum(run, ()) for run in runs))


def fit(axes: Axes, shape: Sequence[int], usual: dict[str, int]) -> tuple[Axes, list[list[int]]]:
    """With a group for each stored axis, and the sizes of each group's terms."""

    def sized(one: Axes) -> tuple[Axes, list[list[int]]]:
        return one, [sizes_in(group, total, usual) for group, total in zip(one.groups, shape)]

    if len(axes.groups) == len(shape):
        try:
            return sized(axes)
        except ValueError as error:
            raise ValueError(f"the axes {axes} do not fit shape {tuple(shape)}: {error}") from None
    found = []
    for one in regroupings(axes, len(shape)) if shape else ():
        try:
            found.append(sized(one))
        except ValueError:
            pass
    if len(found) != 1:
        hint = "; join those that share an axis with *" * (len(axes.groups) > len(shape))
        raise ValueError(
            f"the {len(axes.groups)} axes {axes} do not fit the data's shape {tuple(shape)}{hint}"
        )
    return found[0]
