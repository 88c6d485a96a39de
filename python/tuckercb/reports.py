# SPDX-License-Identifier: GPL-3.0-or-later
"""Any bytes may be a report, so "no report" goes beside them, as the tag does in a stream."""

from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray


class MarkedReports(np.ndarray):
    """What `encode` gives if a slot had no direction: the usual bytes, with a mark on each that
    is no report. The marks follow indexing, assignment, copying and pickling."""

    marks: Optional[NDArray[np.bool_]] = None

    def __getitem__(self, key: Any) -> Any:
        part = super().__getitem__(key)
        return with_marks(part, self.marks[key]) if self.marks is not None and part.ndim else part

    def __setitem__(self, key: Any, value: Any) -> None:
        super().__setitem__(key, value)
        if self.marks is not None:
            marks = getattr(value, "marks", None)
            self.marks[key] = False if marks is None else marks

    def __array_wrap__(self, result: Any, *_context: Any) -> Any:
        """What is computed from reports is a plain array or number."""
        return result.view(np.ndarray)[()]

    def copy(self, *arguments: Any, **settings: Any) -> Any:
        marks = None if self.marks is None else self.marks.copy()
        return with_marks(super().copy(*arguments, **settings), marks)

    def __copy__(self) -> Any:
        return self.copy()

    def __deepcopy__(self, _memo: Any) -> Any:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return with_marks, (np.asarray(self), self.marks)


def with_marks(reports: np.ndarray, marks: Optional[NDArray[np.bool_]]) -> MarkedReports:
    view = reports.view(MarkedReports)
    view.marks = marks
    return view


def marked(reports: np.ndarray, rows: list[int]) -> MarkedReports:
    marks = np.zeros(reports.shape, bool)
    np.atleast_2d(marks)[rows] = True
    return with_marks(reports, marks)


def no_report(reports: ArrayLike) -> NDArray[np.bool_]:
    """For each slot of what `encode` gave, whether its channel was all zero or not finite.

    Such a slot decodes to a zero direction. Where reports become plain bytes, as in a file or
    in `np.concatenate`, keep this beside them and give it to `decode` as `no_report`.
    """
    marks = getattr(reports, "marks", None)
    return np.zeros(np.shape(reports)[:-1], bool) if marks is None else marks.any(axis=-1)


def missing_rows(reports: ArrayLike, given: Optional[ArrayLike]) -> Optional[NDArray[np.bool_]]:
    """The rows for which `decode` gives zeros, if there may be any."""
    if given is None:
        return no_report(reports) if isinstance(reports, MarkedReports) else None
    rows, shape = np.asarray(given), np.shape(reports)[:-1]
    if rows.dtype != bool or rows.shape != shape:
        raise ValueError(
            f"no_report must be bool of shape {shape}, not {rows.dtype} of shape {rows.shape}"
        )
    return rows
