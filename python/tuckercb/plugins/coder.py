# SPDX-License-Identifier: GPL-3.0-or-later
"""What the author of a scheme writes."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..layouts import layout


@dataclass(frozen=True)
class Settings:
    """What a coder knows of its scheme. Each coder has its own copy."""

    name: str
    shape: list[int]
    layout: layout
    bits: int
    seed: int
    #: Every option, with its default where none was given, and `statistics_bits` if it was.
    options: dict[str, Any]

    @property
    def antennas(self) -> int:
        return self.layout.antennas

    @property
    def subbands(self) -> int:
        return self.layout.subbands

    @property
    def item_length(self) -> int:
        return self.layout.item_length

    @property
    def report_bytes(self) -> int:
        return (self.bits + 7) // 8


class coder:
    """One end of one user's link. Derive it, and decorate the class with `register_scheme`.

    An object is made without arguments, and has `scheme` even in `__init__`. It only encodes
    or only decodes. The station's gets the same reports, statistics and skips, in the same
    order, as the user's had, so both may remember what they have coded.
    """

    scheme: Settings
    #: False promises that a report depends on its slot and the statistics alone. A lost report
    #: then costs no later one.
    memory: ClassVar[bool] = True
    #: False gives each subband a report of its own: a row is then one subband.
    wideband: ClassVar[bool] = True
    #: What a row holds for a user with several antennas. With "layer", each layer has a coder,
    #: and gets those antennas combined by weights that hold for all subbands. "eigenvectors" gives
    #: it each subband's own singular vector instead, at unit norm and with a real first port.
    #: With "channel", one coder gets all antennas and gives them back, and the station takes
    #: the singular vectors of that.
    takes: ClassVar[str] = "layer"
    #: True makes a report `bytes` of any length up to `report_bytes`: `encode` gives a list of
    #: them, and `decode` gets one. Each is counted as sent, with the bits that tell its length.
    variable_size: ClassVar[bool] = False

    def encode(self, channels: NDArray[np.complex64]) -> ArrayLike:
        """Channels (slots, item_length), none of them zero, to uint8 (slots, report_bytes).

        The bytes must not depend on how the slots are cut into calls.
        """
        raise NotImplementedError

    def decode(self, reports: NDArray[np.uint8]) -> ArrayLike:
        """Reports to complex (slots, item_length), at any scale. Zeros refuse a report."""
        raise NotImplementedError

    def learn(self, snapshots: NDArray[np.complex64]) -> bytes:
        """Optional: the statistics to send, from the estimator's latest slots.

        It is called on an object of its own. Both ends get the bytes in `set_statistics`.
        """
        raise NotImplementedError

    def set_statistics(self, statistics: bytes) -> None:
        """Takes what `learn` gave. The slots before the first update are coded without any."""
        raise NotImplementedError

    def skip(self, slots: int) -> None:
        """Optional: so many slots have passed since the last report that both ends have."""

    @classmethod
    def report_bits(cls, scheme: Settings) -> int:
        """Optional: the size of a report, if it is not `scheme.bits`. Keep it quick, and raise
        `ValueError` here for settings that the scheme cannot take."""
        return scheme.bits
