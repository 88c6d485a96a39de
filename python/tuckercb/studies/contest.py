# SPDX-License-Identifier: GPL-3.0-or-later
"""Each scheme at its best settings and periods, and the bits that it needs for a quality."""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Iterable, Optional, Sequence

from ..errors import note
from .comparison import Comparison, Setting
from .results import Result, Row, as_table, family_of, grouped
from .scores import is_plugin


def each(
    names: Iterable[str], periods: Sequence[int] = (1,), bits: Sequence[int] = (16,)
) -> list[Setting]:
    return [Setting(name, n, None, period) for name, n, period in product(names, bits, periods)]


def variants(name: str, numbers: Iterable[int]) -> list[str]:
    return [f"{name}:{number}" for number in numbers]


#: The default study: of all settings, those that come near their scheme's curve in either band.
STUDY = (
    *each(["perfect"]),
    *each(["type1"], (1, 2, 4, 8, 16)),
    *each(variants("etype2", range(1, 9)), (2, 4, 8, 16)),
    *each(variants("etype2", (3, 4, 5, 7, 8)), (1,)),
    *each(variants("etype2-doppler", (1, 3, 8)), (2,)),
    *each(variants("etype2-doppler", (1, 3, 9)), (4,)),
    *each(variants("etype2-doppler", (3, 8)), (8,)),
    *each(variants("etype2-doppler", (3, 7)), (16,)),
    *each(["tdc-plus"], (1,), (32, 64, 128)),
    *each(["tdc-track"], (1, 4), (32, 64, 128)),
    *each(["tdc-track"], (8,), (64,)),
    *each(["tdc-auto"], (1,), (16, 48, 128)),
    *each(["tdc-auto"], (4,), (32, 96)),
)
SCHEMES = list(dict.fromkeys(one.scheme.partition(":")[0] for one in STUDY))
#: For a scheme that is not in it.
BITS = (16, 32, 64, 128, 256)
PERIODS = (1, 2, 4, 8, 16)
#: The carrier in Hz, and the slot in seconds.
BANDS = ((2e9, 5e-3), (4e9, 20e-3))
#: The limit on an update of the statistics, for each bit of a report.
STATISTICS_PER_BIT = 24

#: The columns that set the rows of one contest apart from those of another.
CONDITIONS = {
    "array": "{}",
    "channel": "{}",
    "spread_deg": "{:g} deg",
    "carrier": "{:g} GHz",
    "report_interval": "{:g} ms slots",
    "speed": "{:g} km/h",
    "users": "{} users",
    "snr_db": "{:g} dB",
}
#: The columns in which more is better.
QUALITIES = ("sgcs", "throughput", "throughput_p5", "sum_rate", "captured")


def settings_of(name: str, comparison: Comparison, is_full: bool) -> list[Setting]:
    """A name without a variant stands for those that the default study has."""
    listed = [one for one in STUDY if name in (one.scheme, one.scheme.partition(":")[0])]
    fitting = [one for one in listed if one.period in comparison.periods]
    if fitting and not is_full and ":" not in name:
        return fitting
    names = dict.fromkeys(one.scheme for one in listed) or [name]
    return each(names, comparison.periods, comparison.bits)


def at_all_settings(comparison: Comparison, is_full: bool, may_omit: bool) -> Comparison:
    """Leaves out what a scheme refuses, but a whole scheme only if it `may_omit` one."""
    found: dict[tuple[str, int, int], Setting] = {}
    for name in comparison.schemes:
        refusals, settings = [], settings_of(name, comparison, is_full)
        for setting in settings:
            setting = setting._replace(statistics_bits=comparison.statistics_bits)
            try:
                _, made, _ = comparison.only(setting).links(1)[0]
                if made.statistics_numbers and not (is_plugin(made) or setting.statistics_bits):
                    setting = setting._replace(statistics_bits=STATISTICS_PER_BIT * made.bits)
                replace(comparison.only(setting), users=[1], pool=None).check_links()
            except ValueError as error:
                refusals.append(str(error))
                continue
            # An unquantized scheme is the upper reference, and needs no other period.
            if made.bits < 32 * made.direction_length or setting.period == min(comparison.periods):
                found.setdefault((setting.scheme, made.bits, setting.period), setting)
        if len(refusals) == len(settings) and not may_omit:
            raise ValueError(refusals[0])
        if refusals:
            note(f"left out {len(refusals)} of {len(settings)} settings of {name}: {refusals[0]}")
    return replace(comparison, settings=list(found.values()))


def front_of(rows: Sequence[Row], measure: str, cost: str = "sent_bits") -> list[Row]:
    """The rows that no other beats at the same cost or less, cheapest first."""
    best: list[Row] = []
    for row in sorted(rows, key=lambda row: (row[cost], -row[measure])):
        best += [row] * (not best or row[measure] > best[-1][measure])
    return best


def is_reference(own: Sequence[Row], rows: Sequence[Row]) -> bool:
    """Whether a scheme's rows are a single one with far more bits than any curve has."""
    curves = [one for one in grouped(rows, family_of).values() if len(one) > 1]
    reach = max((row["sent_bits"] for one in curves for row in one), default=math.inf)
    return len(own) == 1 and bool(own[0]["sent_bits"] > 8 * reach)


def contests_in(rows: Sequence[Row], keys: Sequence[str] = ()) -> dict[str, list[Row]]:
    """The rows of each condition, by its name. That has the `keys`, and all that varies."""
    forms, scales = {**CONDITIONS, "rank": "rank {:g}"}, {"carrier": 1e-9, "report_interval": 1e3}
    named = [
        key
        for key in forms
        if key in keys or key in CONDITIONS and len({row.get(key) for row in rows}) > 1
    ]

    def name_of(row: Row) -> str:
        return ", ".join(
            forms[key].format(row[key] * scales.get(key, 1))
            for key in named
            if row.get(key) is not None
        )

    return grouped(rows, name_of)


def need_of(rows: Sequence[Row], measure: str, target: float) -> dict[str, Any]:
    """Where the curve crosses the target, with the first setting that reaches it."""
    below: Optional[Row] = None
    for row in front_of(rows, measure):
        if row[measure] >= target:
            bits = row["sent_bits"]
            if below:
                short = (row[measure] - target) / (row[measure] - below[measure])
                bits *= (below["sent_bits"] / bits) ** short
            setting = {key: row[key] for key in ("scheme", "bits", "period", "encode_us")}
            return {"sent_bits": bits, "or_fewer": not below, "setting": setting}
        below = row
    return {"sent_bits": None, "or_fewer": False, "setting": None}


def needs_in(rows: Sequence[Row], qualities: Sequence[float]) -> list[Row]:
    """A quality is an SGCS, and a share of the best throughput in that condition."""
    return [
        {
            "condition": condition,
            "scheme": family,
            "measure": measure,
            "quality": quality,
            "target": quality * scale,
            "best": max(row[measure] for row in own),
            **need_of(own, measure, quality * scale),
        }
        for condition, alike in contests_in(rows).items()
        for measure, scale in (("sgcs", 1), ("throughput", max(x["throughput"] for x in alike)))
        for family, own in grouped(alike, family_of).items()
        for quality in qualities
    ]


def cell_of(need: Row) -> Optional[str]:
    if not need["setting"]:
        return None
    return f"{'<=' * need['or_fewer']}{need['sent_bits']:.0f} ({need['setting']['encode_us']:.0f})"


@dataclass
class Contest(Result):
    """What `compare` gives: a `Result` with `needs`. Printed, it is the command's tables."""

    @property
    def needs(self) -> list[Row]:
        """The bits a slot that each scheme needs for each quality, in each condition."""
        return list(self.about["needs"])

    def __str__(self) -> str:
        parts = ["Bits a slot that each scheme needs (and its microseconds a slot to encode)"]
        for (condition, measure), needs in grouped(
            self.needs, lambda need: (need["condition"], need["measure"])
        ).items():
            lines = [
                {**own[0], **{str(need["quality"]): cell_of(need) or "-" for need in own}}
                for own in grouped(needs, family_of).values()
            ]
            form = "SGCS {:g}" if measure == "sgcs" else "throughput {:.0%}"
            qualities = dict.fromkeys(need["quality"] for need in needs)
            columns = [
                ("scheme", condition or "scheme", "s"),
                *((str(quality), form.format(quality), ">") for quality in qualities),
                ("best", "best SGCS" if measure == "sgcs" else "best bit/s/Hz", ".3f"),
            ]
            parts.append(as_table(lines, columns))
        return "\n\n".join(parts)
