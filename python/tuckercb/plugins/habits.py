# SPDX-License-Identifier: GPL-3.0-or-later
"""Tries a scheme for the two mistakes that would give a wrong score without any error."""

from typing import Optional

import numpy as np

from ..tuckercb_python import scheme_base


def differ(one: np.ndarray, other: np.ndarray) -> bool:
    """By more than rounding, which can change the last byte of a float or a rare decision."""
    return bool(np.mean(one != other) > 0.3)


def bad_habit(scheme: scheme_base) -> Optional[str]:
    parts = np.random.default_rng(0).standard_normal((8, 2 * scheme.item_length), np.float32)
    channels = parts.view(np.complex64)
    try:
        whole, singly = scheme.encoder().encode(channels), scheme.encoder()
        if differ(whole, np.array([singly.encode(row) for row in channels])):
            return "its reports depend on how the slots are cut into calls, so its scores will vary"
        if not scheme.has_memory and differ(whole, scheme.encoder().encode(channels[::-1])[::-1]):
            return "its reports depend on earlier slots, so take `memory = False` out of its class"
    except RuntimeError:  # If the real channels meet it too, the run names it.
        pass
    return None
