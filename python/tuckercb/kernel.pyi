# SPDX-License-Identifier: GPL-3.0-or-later
"""Types of the compiled parts of the link."""

from typing import Any, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .tuckercb_python import _Array, _Sizes, scheme_base

_Items = NDArray[np.complex64]

class correlation:
    def __init__(self, matrix: ArrayLike) -> None: ...

_Correlation = correlation

class channel:
    def __init__(self, array: _Array = ..., drop: int = ..., **settings: Any) -> None: ...
    def draw(self, slots: int) -> tuple[_Items, _Items]: ...
    def measure(self, channels: ArrayLike) -> _Items: ...
    def correlation(self) -> _Correlation: ...

class predictor:
    def __init__(self, shape: _Sizes | Sequence[int], ahead: int = ...) -> None: ...
    def predict(self, channels: ArrayLike, quiet: bool = ...) -> _Items: ...
    def ahead(self) -> int: ...
    def restart(self) -> None: ...

class csi_report:
    statistics: bytes
    payload: bytes
    cqi: bytes
    bits: int

class ue:
    def __init__(self, scheme: scheme_base, **settings: Any) -> None: ...
    def set_correlation(self, correlation: correlation) -> None: ...
    def step(self, channel: ArrayLike) -> csi_report: ...

class gnb:
    def __init__(
        self, scheme: scheme_base, users: int, snr: float = ..., method: str = ...,
        regularization: Optional[float] = ..., most_served: Optional[int] = ...,
    ) -> None: ...
    def step(self, reports: Sequence[csi_report]) -> _Items: ...
    def directions(self) -> _Items: ...

class precoder:
    def __init__(
        self, layout: _Sizes, users: int, method: str = ..., regularization: float = ...,
        layers: Optional[int] = ...,
    ) -> None: ...
    def beams(self, directions: ArrayLike) -> _Items: ...

def cqi(layout: _Sizes, channel: ArrayLike, direction: ArrayLike) -> NDArray[np.uint8]: ...

class scheduler:
    def __init__(
        self, layout: _Sizes, users: int, most_served: int = ..., memory: float = ...,
        layers: Optional[int] = ...,
    ) -> None: ...
    def beams(self, directions: ArrayLike, cqi: ArrayLike, snr: float = ...) -> _Items: ...

class link_quality:
    sum_rate: float
    rates: list[float]
    sinr: list[float]
    sgcs: list[float]
    nmse: list[float]
    captured: list[float]
    ranks: list[float]
    layer_sgcs: list[float]

class meter:
    def __init__(
        self, layout: _Sizes, users: int, snr: float = ..., delay: int = ...,
        layers: Optional[int] = ...,
    ) -> None: ...
    def measure(
        self, channels: ArrayLike, beams: ArrayLike, directions: ArrayLike
    ) -> link_quality: ...
    def mean(self) -> link_quality: ...

class traffic:
    reports: int
    report_bits: int
    updates: int
    statistics_bits: int
    clipped_cqi: int

class link:
    def __init__(
        self, scheme: scheme_base, users: int, downlinks: Sequence[dict[str, Any]],
        delay: int = ..., warm_up: int = ..., **settings: Any,
    ) -> None: ...
    def set_correlation(self, user: int, correlation: correlation) -> None: ...
    def run(
        self, truth: ArrayLike, measured: ArrayLike, snapshots: Optional[ArrayLike] = ...
    ) -> dict[str, NDArray[np.float32]]: ...
    def means(self) -> list[tuple[link_quality, int, int]]: ...
    def sent(self) -> list[traffic]: ...
