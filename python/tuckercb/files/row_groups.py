# SPDX-License-Identifier: GPL-3.0-or-later
"""What a table's labels and counters say of its rows: one user's slots, or several groups."""

import re
from typing import Any, Optional

#: The axis that a column of this heading stands for.
HEADINGS = {"drop": "drop", "user": "user|ue", "subband": "subband|subcarrier", "rx": "rx"}
MOST_LABELS = 16384
#: One field of a key such as ue0_t17: a number with the word before it, or a word.
FIELD = re.compile(rf"(?i)((?:{'|'.join(HEADINGS.values())})[\W_]|[^\W\d_]*)(\d+)|[^\W\d_]+")
DATE_OR_TIME = re.compile(r"\d:\d\d|\d{8}|\d[-/.]\d+[-/.]\d|^[-+\d.,eE]*$")


class Column:
    """Follows one column's cells in flat memory."""

    def __init__(self, place: int, heading: str, is_counter: bool, is_time: bool) -> None:
        self.place, self._is_counter, self._is_time = place, is_counter, is_time
        self.axis = next(
            (name for name, words in HEADINGS.items() if re.match(rf"({words})(\b|_)", heading)),
            None,
        )
        self.labels: dict[str, int] = {}
        self._rows = self._runs = self._run = 0
        self._last = ""
        self._run_lengths: set[int] = set()
        self._cycles, self._falls = True, False
        self._fields: list[Column] = []

    def add_cell(self, cell: str, value: float) -> None:
        """The first cell, or the first that names an axis, tells the fields of a key."""
        if not (self._is_time or value or any(own.axis for own in self._fields)):
            words = FIELD.finditer(cell.lower())
            fields = [Column(self.place, one[1] or "", bool(one[2]), False) for one in words]
            if self._rows == 0 or any(own.axis for own in fields):
                self._fields = fields
                for own in fields if self._rows else ():
                    own.add("", 0)  # The rows so far are a group of their own.
        for own, field in zip(self._fields, FIELD.finditer(cell)):
            own.add(field[0], float(field[2] or 0))
        self.add(cell, value)

    def parts(self) -> list["Column"]:
        """The fields that vary, where they say more than the whole does."""
        is_dated = DATE_OR_TIME.search(self._last)
        fields = [own for own in self._fields if len(own.labels) > 1 and (own.axis or not is_dated)]
        if self.axis and self.rows_as(self.axis):
            return [self]
        is_named = any(own.axis and len(own.labels) < self._rows for own in fields)
        return fields if is_named or len(fields) > 1 and not self.axis else [self]

    def add(self, cell: str, value: float) -> None:
        if len(self.labels) < MOST_LABELS:
            self.labels.setdefault(cell, len(self.labels))
        self._cycles &= self.labels.get(cell) == self._rows % len(self.labels)
        if self._rows == 0 or cell != self._last:
            if self._rows and len(self._run_lengths) < 2:
                self._run_lengths.add(self._run)
            self._falls |= self._rows > 0 and value < self._value
            self._runs, self._run = self._runs + 1, 0
        self._rows, self._run, self._last = self._rows + 1, self._run + 1, cell
        self._value: float = value

    @property
    def _has_equal_runs(self) -> bool:
        return self._run > 1 and self._run_lengths == {self._run}

    def rows_as(self, axis: str) -> Optional[str]:
        """The axes of the rows, if the labels come in equal blocks or in turn."""
        count = len(self.labels)
        if 1 < count < self._rows and self._cycles and self._rows % count == 0:
            return f"slot*{axis}={count}"
        return f"{axis}={count}*slot" if self._has_equal_runs and self._runs == count else None

    def groups_rows(self) -> bool:
        if self._runs == 1:
            return False
        if self.axis and not self._is_counter:
            return True
        if self._is_time:  # A coarse clock repeats some values, but not each as often.
            return self._falls or self._has_equal_runs
        return self._is_counter and (self._falls or self._runs < self._rows)


def grouping(columns: list[Column]) -> dict[str, Any]:
    """What to note on the table's values: its `axes`, a `doubt` or a `remark`."""
    columns = [part for column in columns for part in column.parts()]
    groups = [column for column in columns if column.groups_rows()]
    named = [column for column in groups if column.axis]
    if len(named) == 1 and (rows := named[0].rows_as(named[0].axis or "")):
        return {"axes": f"{rows},antenna"}
    if groups:
        sizes = "".join(f"{one.axis}={len(one.labels)}*" for one in named if one.axis)
        return {
            "doubt": f"column {(named or groups)[0].place + 1} groups the rows; if the groups are "
            f"equal, say how in --axes, as '{sizes or 'user=N*'}slot,antenna' with the "
            "slowest first; else save each to its own file"
        }
    for column in columns:
        if rows := column.rows_as("user"):
            return {
                "remark": f"if column {column.place + 1} names users, give --axes '{rows},antenna'"
            }
    return {}
