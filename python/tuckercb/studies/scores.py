# SPDX-License-Identifier: GPL-3.0-or-later
"""What a run of the link gives, and the mean of several runs."""

from dataclasses import dataclass, field, fields
from typing import Any, Optional, Sequence

import numpy as np

from ..scheme import described, scheme
from ..tuckercb_python import kernel
from .comparison import Comparison

QUALITY_BITS = 8
#: The figures that a score can keep for each slot.
BY_SLOT = ("sgcs", "nmse", "rate", "bits")


@dataclass(frozen=True)
class Score:
    """One run's means for one combination."""

    scheme: str
    #: The mean payload of a report.
    bits: float
    reports_per_slot: int
    subbands: int
    users: int
    snr_db: float
    period: int
    predict: int
    sgcs: float
    nmse: float
    sum_rate: float
    slots: float
    skipped_slots: float
    #: None for a plug-in, which tells only its bytes.
    statistics_numbers: Optional[int]
    #: The mean size of an update. None where statistics are passed exactly.
    statistics_bits: Optional[float]
    #: All that one user feeds back, per slot. None where statistics are passed exactly.
    total_bits: Optional[float]
    #: The same, with exact statistics counted at their full size.
    sent_bits: float
    #: The share of reports whose gain was beyond the CQI's range.
    clipped_cqi: Optional[float] = None
    pool: Optional[int] = None
    #: The mean of each user in a pool.
    user_rates: Sequence[float] = ()
    #: Of a cell: the `throughput`, the `bler` and the `served_layers`; and each user's part.
    cell: dict[str, float] = field(default_factory=dict)
    user_throughputs: Sequence[float] = ()
    #: One user's time for a slot, if the comparison asks for it.
    encode_us: Optional[float] = None
    #: For users with several antennas: `receivers`, the mean `rank`, the `captured` power, and
    #: the SGCS of each layer.
    layering: dict[str, Optional[float]] = field(default_factory=dict)
    #: Each of `BY_SLOT` as (user, slot), if the comparison asks for it.
    by_slot: dict[str, np.ndarray] = field(default_factory=dict)


def mean_of(values: Sequence[Any]) -> Any:
    """Of numbers, arrays or dicts. What is None or NaN is left out, and equal values stay."""
    known = [value for value in values if value is not None]
    if known and isinstance(known[0], dict):
        return {key: mean_of([one[key] for one in known]) for key in known[0]}
    if not known or all(np.array_equal(value, known[0]) for value in known[1:]):
        return known[0] if known else None
    with np.errstate(invalid="ignore"):  # Where all are NaN, so is the mean.
        mean = np.nansum(known, axis=0) / np.sum(~np.isnan(known), axis=0)
    return mean if mean.ndim else float(mean)


def merge(scores: Sequence[Score]) -> Score:
    """The mean of runs of one combination. It has the rates of all their users."""
    joined = ("user_rates", "user_throughputs")
    return Score(
        **{
            name: [x for own in values for x in own] if name in joined else mean_of(values)
            for name in (one.name for one in fields(Score))
            for values in [[getattr(score, name) for score in scores]]
        }
    )


def cell_of(means: Optional[kernel.cell_summary]) -> dict[str, Any]:
    """A score's fields on throughput."""
    if means is None:
        return {}
    cell = {"throughput": sum(means.throughputs), "bler": means.bler, "served_layers": means.layers}
    return {"cell": cell, "user_throughputs": means.throughputs}


def layering_of(feedback: scheme, means: kernel.link_quality) -> dict[str, Optional[float]]:
    if feedback.receivers == 1:
        return {}
    figures: dict[str, Optional[float]] = {
        "receivers": feedback.receivers,
        "rank": round(float(np.mean(means.ranks)), 9),
        "captured": float(np.mean(means.captured)),
    }
    for layer, users in enumerate(np.reshape(means.layer_sgcs, (-1, feedback.layers)).T, 1):
        known = users[np.isfinite(users)]
        figures[f"sgcs_{layer}"] = float(known.mean()) if known.size else None
    return figures


def is_plugin(feedback: scheme) -> bool:
    line = described(feedback.name)
    return line is not None and line.plugin


def bits_of(
    feedback: scheme, given: Comparison, sent: Sequence[kernel.traffic], interval: Optional[int]
) -> dict[str, Any]:
    """A score's fields on bits. `interval` is None where statistics are not fed back."""
    payload = np.mean(
        [one.report_bits / one.reports if one.reports else feedback.bits for one in sent]
    )
    report = round(float(payload), 1) + feedback.side_bits
    report += QUALITY_BITS * feedback.layers if given.sends_cqi else 0
    update = sum(one.statistics_bits for one in sent) / max(1, sum(one.updates for one in sent))
    in_all = report / given.periods[0] + (update / interval if interval else 0)
    learns = feedback.statistics_numbers > 0
    # Without a limit, a built-in scheme passes its statistics exactly.
    is_coded = given.statistics_bits is not None or (learns and is_plugin(feedback))
    clipped = float(np.mean([one.clipped_cqi / max(1, one.reports) for one in sent]))
    return {
        "bits": float(payload) / feedback.reports_per_slot,
        "statistics_numbers": None if is_plugin(feedback) else feedback.statistics_numbers,
        "statistics_bits": update if is_coded else None,
        "total_bits": in_all if is_coded or not (learns and interval) else None,
        "sent_bits": in_all,
        "clipped_cqi": clipped if given.sends_cqi else None,
    }


def scores_of(
    label: str, feedback: scheme, given: Comparison, link: kernel.link, interval: Optional[int]
) -> list[Score]:
    """One for each downlink of a link that has run."""
    return [
        Score(
            scheme=label,
            reports_per_slot=feedback.reports_per_slot,
            subbands=given.subbands,
            users=downlink["users"],
            snr_db=float(downlink["snr"]),
            period=given.periods[0],
            predict=given.ahead(given.periods[0]) + feedback.horizons[0],
            sgcs=float(np.mean(means.sgcs)),
            nmse=float(np.mean(means.nmse)),
            sum_rate=means.sum_rate,
            slots=slots,
            skipped_slots=skipped,
            pool=given.pool,
            user_rates=means.rates if given.pool else (),
            layering=layering_of(feedback, means),
            **cell_of(cell),
            **bits_of(feedback, given, link.sent()[: len(means.rates)], interval),
        )
        for downlink, (means, slots, skipped), cell in zip(
            given.downlinks(), link.means(), link.cells()
        )
    ]
