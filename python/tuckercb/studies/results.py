# SPDX-License-Identifier: GPL-3.0-or-later
"""From the scores of many runs to rows, and from rows to text."""

import csv
import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Optional, Sequence, TypeVar

import numpy as np

from .scores import Score, mean_of, merge

Row = dict[str, Any]
Key = TypeVar("Key")

#: The table's columns: key, heading and format.
COLUMNS = [
    ("channel", "channel", "s"),
    ("speed", "km/h", "g"),
    ("spread_deg", "spread", "g"),
    ("scheme", "scheme", "s"),
    ("users", "users", "d"),
    ("pool", "at most, of", "d"),
    ("snr_db", "SNR dB", "g"),
    ("bits", "bits", ".7g"),
    ("reports_per_slot", "reports/slot", "d"),
    ("period", "period", "d"),
    ("statistics_bits", "bits/update", ".0f"),
    ("sent_bits", "bits/slot", ".1f"),
    ("rank", "rank", ".3g"),
    ("captured", "captured", ".4f"),
    ("sgcs", "SGCS", ".4f"),
    *((f"sgcs_{layer}", f"layer {layer}", ".3f") for layer in range(1, 5)),
    ("sum_rate", "bit/s/Hz", ".2f"),
    ("sum_rate_ci95", "+-95%", ".2f"),
    ("user_rate", "a user's", ".2f"),
    ("user_rate_p5", "its 5th percentile", ".2f"),
    ("throughput", "throughput", ".2f"),
    ("throughput_ci95", "+-95%", ".2f"),
    ("throughput_p5", "5% user", ".3f"),
    ("throughput_p5_ci95", "+-95%", ".3f"),
    ("encode_us", "encode us", ".0f"),
]
#: The columns of numbers that are no flag's value, as an axis names them.
LABELS = {
    **{key: key for key, _, form in COLUMNS if form != "s"},
    **{key: key for key in "total_bits statistics_numbers skipped_slots clipped_cqi".split()},
    **{key: key for key in "sgcs_ci95 subbands receivers slots drops codebooks".split()},
    "snr_db": "SNR (dB)",
    "speed": "Speed (km/h)",
    "spread_deg": "Angular spread (deg)",
    "drift": "Drift of the bearing (deg/slot)",
    "users": "Users",
    "period": "Period (slots)",
    "sent_bits": "Bits a slot, all counted",
    "sgcs": "SGCS",
    "nmse": "NMSE",
    "sum_rate": "Sum rate (bit/s/Hz)",
    "throughput": "Cell throughput (bit/s/Hz)",
    "throughput_p5": "5th percentile of the users (bit/s/Hz)",
    "bler": "BLER",
    "served_layers": "Layers served in a slot",
    "encode_us": "Time to encode (us a slot)",
}


def family_of(row: Row) -> str:
    """The scheme without its variant."""
    return str(row["scheme"].partition(":")[0])


def grouped(rows: Sequence[Row], key: Callable[[Row], Key]) -> dict[Key, list[Row]]:
    groups: dict[Key, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def half_width(values: Sequence[float]) -> Optional[float]:
    """Of the 95% confidence interval of the mean; unknown for a single value."""
    count = len(values)
    if count < 2:
        return None
    from scipy.special import stdtrit  # It takes a while to load.

    return float(stdtrit(count - 1, 0.975) * np.std(values, ddof=1) / math.sqrt(count))


def percentile_half_width(runs: Sequence[Sequence[float]], percent: float) -> Optional[float]:
    """The same for a percentile of all runs' values, by a bootstrap over the runs."""
    count, values = len(runs), np.array(runs)
    if count < 2:
        return None
    from scipy.special import stdtrit

    random = np.random.default_rng(0)
    picks = (random.integers(count, size=count) for _ in range(400))
    again = [np.nanpercentile(values[own], percent) for own in picks]
    return float(stdtrit(count - 1, 0.975) * np.std(again) * math.sqrt(count / (count - 1)))


def throughput_of(scores: Sequence[Score], mean: Score, differ: bool) -> Row:
    users = [score.user_throughputs for score in scores]
    cells = [score.cell["throughput"] for score in scores]
    return {
        **mean.cell,
        "throughput_ci95": half_width(cells) if differ else None,
        "throughput_p5": float(np.nanpercentile(users, 5)),
        "throughput_p5_ci95": percentile_half_width(users, 5) if differ else None,
    }


def summarize(runs: Sequence[Sequence[Score]], unit: str, **labels: Any) -> list[Row]:
    """A row for each combination. Intervals are over the runs, whose count goes in `unit`."""
    rows = []
    for every in zip(*runs):
        scores = [score for score in every if score.slots] or list(every)
        mean = merge(scores)
        row = {
            **labels,
            "scheme": mean.scheme,
            "users": mean.users,
            "snr_db": mean.snr_db,
            "subbands": mean.subbands,
            "bits": int(mean.bits) if mean.bits.is_integer() else round(mean.bits, 1),
            "reports_per_slot": mean.reports_per_slot,
            "statistics_bits": mean.statistics_bits,
            "total_bits": mean.total_bits,
            "statistics_numbers": mean.statistics_numbers,
        }
        # Runs that are all the same, as on a recording without a random base, say nothing
        # of the uncertainty.
        differ = len({(score.sgcs, score.sum_rate) for score in scores}) > 1
        for name in ("sgcs", "sum_rate"):
            values = [getattr(score, name) for score in scores]
            row[name] = getattr(mean, name)
            row[f"{name}_ci95"] = half_width(values) if differ else None
        row[unit] = len(scores)
        row["slots"] = math.floor(mean.slots)
        row["skipped_slots"] = math.ceil(mean_of([score.skipped_slots for score in every]))
        if mean.user_rates:
            row.update(
                pool=mean.pool,
                user_rate=float(np.mean(mean.user_rates)),
                user_rate_p5=float(np.percentile(mean.user_rates, 5)),
            )
        row.update(mean.layering)
        row.update(nmse=mean.nmse, period=mean.period, predict=mean.predict)
        row.update(sent_bits=mean.sent_bits, clipped_cqi=mean.clipped_cqi)
        if mean.cell:
            row.update(throughput_of(scores, mean, differ))
        if mean.encode_us is not None:
            row["encode_us"] = mean.encode_us
        rows.append(row)
    return rows


class BySlot(Mapping[str | int, np.ndarray]):
    """Arrays (drop, user, slot), by a scheme's name or by a row's place in `rows`."""

    def __init__(self, rows: Sequence[Row], arrays: Sequence[np.ndarray]) -> None:
        self._names, self._arrays = [row["scheme"] for row in rows], arrays

    def __getitem__(self, key: str | int) -> np.ndarray:
        if not isinstance(key, str):
            return self._arrays[key]
        places = [place for place, name in enumerate(self._names) if name == key]
        if not places:
            raise KeyError(f"'{key}' is not one of {', '.join(dict.fromkeys(self._names))}")
        first, *others = (self._arrays[place] for place in places)
        if not all(np.array_equal(first, other, equal_nan=True) for other in others):
            raise KeyError(
                f"'{key}' has the rows {places}, which differ; give one of those numbers"
            )
        return first

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(self._names))

    def __len__(self) -> int:
        return len(set(self._names))


@dataclass
class Result:
    """What `evaluate` and `simulate` give. Printed, it is the command's table.

    `rows` has a dict for each combination, as `--json` does, and `about` what stands beside them
    there. `sgcs`, `nmse`, `rate` and `bits` give a float array (drop, user, slot) for a scheme's
    name, or for a row's number. The first three are NaN where a slot was not scored.
    """

    rows: list[Row]
    about: dict[str, Any] = field(default_factory=dict)
    #: For each row, the score of each drop.
    drops: list[Sequence[Score]] = field(default_factory=list, repr=False)

    def _by_slot(self, name: str) -> BySlot:
        return BySlot(self.rows, [np.array([x.by_slot[name] for x in own]) for own in self.drops])

    @property
    def sgcs(self) -> BySlot:
        """The mean over subbands of the squared cosine between channel and direction."""
        return self._by_slot("sgcs")

    @property
    def nmse(self) -> BySlot:
        """The squared error over the channel's power, after the best factor for all subbands."""
        return self._by_slot("nmse")

    @property
    def rate(self) -> BySlot:
        """Each user's, in bit/s/Hz."""
        return self._by_slot("rate")

    @property
    def bits(self) -> BySlot:
        """All that the user sent in that slot."""
        return self._by_slot("bits")

    def __str__(self) -> str:
        return as_table(self.rows)


def has_other_cost(row: Row) -> bool:
    """Whether the bits a slot are not just those of the reports."""
    reports = row.get("reports_per_slot", 1)
    return bool(abs(row.get("sent_bits", 0) / reports - row.get("bits", 0)) > 0.2)


def as_table(rows: Sequence[Row], columns: Sequence[tuple[str, str, str]] = COLUMNS) -> str:
    """Columns that no row fills are left out."""
    hidden = {
        "sent_bits": not any(row.get("statistics_bits") or has_other_cost(row) for row in rows),
        "sgcs_1": all(row.get("sgcs_2") is None for row in rows),
        **{
            key: all(row.get(key, 1) == 1 for row in rows) for key in ("reports_per_slot", "period")
        },
        **{key: len({row.get(key) for row in rows}) == 1 for key in ("channel", "speed")},
    }
    columns = [column for column in columns if not hidden.get(column[0])]
    laid_out = []
    for key, heading, form in columns:
        values = [row.get(key) for row in rows]
        if any(value is not None for value in values):
            cells = [heading] + ["-" if value is None else format(value, form) for value in values]
            align = str.ljust if form == "s" else str.rjust
            laid_out.append([align(cell, max(map(len, cells))) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*laid_out))


def as_json(rows: Sequence[Row], **more: Any) -> str:
    return json.dumps({"version": 1, **more, "rows": list(rows)}, indent=1, allow_nan=False)


def save_csv(rows: Sequence[Row], path: str | Path, **more: Any) -> None:
    """Further keywords are columns that all rows share."""
    rows = [{**row, **more} for row in rows]
    with open(path, "w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
        writer.writeheader()
        writer.writerows({key: as_cell(value) for key, value in row.items()} for row in rows)


def as_cell(value: Any) -> Any:
    """A spreadsheet would run a text that begins like a formula; an apostrophe stops it."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + value if is_formula else value
