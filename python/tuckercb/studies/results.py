# SPDX-License-Identifier: GPL-3.0-or-later
"""From the scores of many runs to rows, and from rows to text."""

import csv
import json
import math
from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np
from scipy.special import stdtrit

from .link import Score

Row = dict[str, Any]

#: The table's columns: key, heading and format.
COLUMNS = [
    ("spread_deg", "spread", "g"),
    ("scheme", "scheme", "s"),
    ("users", "users", "d"),
    ("pool", "at most, of", "d"),
    ("snr_db", "SNR dB", "g"),
    ("bits", "bits", ".7g"),
    ("reports_per_slot", "reports/slot", "d"),
    ("statistics_bits", "bits/update", ".0f"),
    ("total_bits", "bits/slot", ".1f"),
    ("rank", "rank", ".3g"),
    ("captured", "captured", ".4f"),
    ("sgcs", "SGCS", ".4f"),
    *((f"sgcs_{layer}", f"layer {layer}", ".3f") for layer in range(1, 5)),
    ("sum_rate", "bit/s/Hz", ".2f"),
    ("sum_rate_ci95", "+-95%", ".2f"),
    ("user_rate", "a user's", ".2f"),
    ("user_rate_p5", "its 5th percentile", ".2f"),
]


def half_width(values: Sequence[float]) -> Optional[float]:
    """Of the 95% confidence interval of the mean; unknown for a single value."""
    count = len(values)
    if count < 2:
        return None
    return float(stdtrit(count - 1, 0.975) * np.std(values, ddof=1) / math.sqrt(count))


def mean_if_known(values: Sequence[Optional[float]]) -> Optional[float]:
    return None if None in values else float(np.mean(np.array(values)))


def summarize(runs: Sequence[Sequence[Score]], unit: str, **labels: Any) -> list[Row]:
    """A row for each combination. Intervals are over the runs, whose count goes in `unit`."""
    rows = []
    for scores in zip(*runs):
        first, bits = scores[0], float(np.mean([score.bits for score in scores]))
        row = {
            **labels,
            "scheme": first.scheme,
            "users": first.users,
            "snr_db": first.snr_db,
            "subbands": first.subbands,
            "bits": int(bits) if bits.is_integer() else round(bits, 1),
            "reports_per_slot": first.reports_per_slot,
            "statistics_bits": mean_if_known([score.statistics_bits for score in scores]),
            "total_bits": mean_if_known([score.total_bits for score in scores]),
            "statistics_numbers": first.statistics_numbers,
        }
        # Runs that are all the same, as on a recording without a random base, say nothing
        # of the uncertainty.
        differ = len({(score.sgcs, score.sum_rate) for score in scores}) > 1
        for name in ("sgcs", "sum_rate"):
            values = [getattr(score, name) for score in scores]
            row[name] = float(np.mean(values))
            row[f"{name}_ci95"] = half_width(values) if differ else None
        row.update({unit: len(scores), "slots": first.slots, "skipped_slots": first.skipped_slots})
        if first.user_rates:
            rates = [score.user_rates for score in scores]
            row.update(
                pool=len(first.user_rates),
                user_rate=float(np.mean(rates)),
                user_rate_p5=float(np.percentile(rates, 5)),
            )
        for name in first.layering:
            known = [value for score in scores if (value := score.layering[name]) is not None]
            row[name] = known[0] if name == "receivers" else mean_if_known(known or [None])
        rows.append(row)
    return rows


def costs_more(row: Row) -> bool:
    """Whether more is fed back than the reports' bits."""
    reports = row.get("reports_per_slot", 1)
    return bool((row.get("total_bits") or 0) > (row.get("bits", 0) + 0.2) * reports)


def as_table(rows: Sequence[Row], columns: Sequence[tuple[str, str, str]] = COLUMNS) -> str:
    """Columns that no row fills are left out."""
    if not any(row.get("statistics_bits") is not None or costs_more(row) for row in rows):
        columns = [column for column in columns if column[0] != "total_bits"]
    if all(row.get("reports_per_slot", 1) == 1 for row in rows):
        columns = [column for column in columns if column[0] != "reports_per_slot"]
    if all(row.get("sgcs_2") is None for row in rows):
        columns = [column for column in columns if column[0] != "sgcs_1"]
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


def save_csv(rows: Sequence[Row], path: str | Path) -> None:
    with open(path, "w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
        writer.writeheader()
        writer.writerows({key: as_cell(value) for key, value in row.items()} for row in rows)


def as_cell(value: Any) -> Any:
    """A spreadsheet would run a text that begins like a formula; an apostrophe stops it."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + value if is_formula else value
