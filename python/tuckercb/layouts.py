# SPDX-License-Identifier: GPL-3.0-or-later
"""The sizes of a channel item, in one object."""

import numbers
from typing import Any, Optional

import numpy as np

from .files.arrays import read_array
from .files.stored import MOST_RECEIVERS
from .tuckercb_python import antenna_array, layout_base, scheme_base


class layout(layout_base):
    def __init__(
        self, array: Any, subbands: int = 1, receivers: int = 1, *, who: str = "layout"
    ) -> None:
        sizes = [array] if isinstance(array, numbers.Number) else array
        is_shape = isinstance(array, numbers.Number) or (
            isinstance(sizes, (list, tuple, np.ndarray))
            and all(isinstance(size, numbers.Integral) for size in sizes)
        )
        #: None where only the sizes were given.
        self.array: Optional[antenna_array] = None if is_shape else read_array(array)
        sizes = self.array.shape if self.array else sizes
        for size in (*sizes, subbands, receivers):
            if not isinstance(size, numbers.Integral) or abs(int(size)) >= 2**31:
                raise ValueError(f"{who}: {size!r} is no number of antennas, subbands or receivers")
        super().__init__(list(sizes), subbands, receivers, who)

    def view(self, items: np.ndarray) -> np.ndarray:
        """Items (..., item_length) as (..., receivers, subbands, antennas), without a copy."""
        return items.reshape(*items.shape[:-1], self.receivers, self.subbands, self.antennas)

    def __str__(self) -> str:
        """Short enough for a block's face in GRC."""
        modes = "x".join(map(str, self.array_shape))
        counts = ((self.subbands, "subbands"), (self.receivers, "rx"))
        return ", ".join([modes, *(f"{count} {name}" for count, name in counts if count > 1)])

    def __repr__(self) -> str:
        return f"layout({self.array_shape}, subbands={self.subbands}, receivers={self.receivers})"

    def __reduce__(self) -> tuple[Any, ...]:
        return layout, (self.array or self.array_shape, self.subbands, self.receivers)


def layout_of(who: str, given: Any, subbands: int = 1) -> layout:
    """For a block that takes `antennas` and `subbands`, or in their place a layout or a scheme."""
    own = given.layout if isinstance(given, scheme_base) else given
    if not isinstance(own, layout):
        return layout(own, subbands, who=who)
    if subbands not in (1, own.subbands):
        raise ValueError(f"{who}: subbands is {subbands}, but the layout has {own.subbands}")
    return own


def direction_layout_of(who: str, given: Any, subbands: int, layers: Optional[int]) -> layout:
    """The same for directions or beams. `layers` is by default the scheme's, or as many as the
    layout has receivers."""
    own = layout_of(who, given, subbands)
    if isinstance(given, scheme_base):
        if layers not in (None, given.layers):
            raise ValueError(f"{who}: layers is {layers}, but the scheme has {given.layers}")
        layers = given.layers
    if layers is not None and not 1 <= layers <= MOST_RECEIVERS:
        raise ValueError(f"{who}: layers is {layers}, but must be from 1 to {MOST_RECEIVERS}")
    return layout(own.array_shape, own.subbands, layers or own.receivers, who=who)


def layout_of_shape(who: str, given: Any) -> layout:
    """The same, but a list is a scheme's shape, which may end in the subbands."""
    if isinstance(given, (list, tuple, np.ndarray)) and np.ndim(given) == 1:
        if all(isinstance(size, numbers.Integral) and abs(int(size)) < 2**31 for size in given):
            sizes = layout_base.of_shape(list(given), who)
            return layout(sizes.array_shape, sizes.subbands)
    return layout_of(who, given)
