# SPDX-License-Identifier: GPL-3.0-or-later
"""The part that every study shares: from the users' channels to the meters."""

import math
import sys
import warnings
from dataclasses import dataclass, field, replace
from typing import Any, Optional, Sequence

import numpy as np
from gnuradio import blocks

from .. import (
    channel_quality,
    codebook_dequantizer,
    feedback_user,
    layout,
    link_meter,
    scheme,
    scheme_options,
    user_scheduler,
    zf_precoder,
)
from ..blocks.all_users import serve
from ..blocks.bundles import Port, size_of
from ..faults import CheckedGraph, RunError
from ..plugins.habits import bad_habit
from ..plugins.registry import PluginFile
from ..scheme import Caveat, described

QUALITY_BITS = 8


@dataclass(frozen=True)
class Comparison:
    """What is compared on the same channels: every combination of the lists."""

    #: Of the array.
    shape: Sequence[int]
    schemes: Sequence[str] = ("tdc",)
    bits: Sequence[int] = (16,)
    users: Sequence[int] = (4,)
    snrs: Sequence[float] = (10.0,)
    #: Each option goes to the schemes that take it.
    options: dict[str, Any] = field(default_factory=dict)
    statistics_bits: Optional[int] = None
    precoder: str = "zf"
    regularization: float = 0.01
    delay: int = 0
    #: A wideband scheme covers them with one report, and any other with one for each.
    subbands: int = 1
    plugins: Sequence[PluginFile] = ()
    #: `loss`, `ack_delay`, `refresh` and `ahead`, as `feedback_user` takes them.
    feedback: dict[str, Any] = field(default_factory=dict)
    #: With it, a scheduler picks at most `users` from so many in each slot.
    pool: Optional[int] = None
    receivers: int = 1
    #: As a scheme takes them.
    layers: int | str = 1

    @property
    def all_users(self) -> int:
        return self.pool or max(self.users)

    @property
    def layout(self) -> layout:
        return layout(self.shape, self.subbands, self.receivers)

    def make_schemes(self, seed: int) -> list[tuple[str, scheme]]:
        """Each scheme with its label. One that sets its own bits comes once."""
        for plugin in self.plugins:
            plugin.load()
        made = {}
        options = {**self.options, "layers": self.layers, "statistics_bits": self.statistics_bits}
        for name in self.schemes:
            for bits in self.bits:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", Caveat)  # The command says it, once.
                    one = scheme.with_known_options(name, self.layout, bits, seed, **options)
                made[name, one.bits_per_report] = one
        return [(name, one) for (name, _), one in made.items()]

    def links(self, seed: int) -> list[tuple[str, scheme, "Comparison"]]:
        """The same, with the part of this comparison that the scheme's reports serve.

        The best rank depends on the power that a user gets, so each power has its own reports.
        """
        parts = [self]
        if isinstance(self.layers, str) and "rank_snr" not in self.options:
            parts = [
                replace(
                    self,
                    users=[users],
                    snrs=[snr],
                    options={**self.options, "rank_snr": snr - 10 * math.log10(users)},
                )
                for users in self.users
                for snr in self.snrs
            ]
        return [
            (label, one, part)
            for alike in zip(*(part.make_schemes(seed) for part in parts))
            for (label, one), part in zip(alike, parts)
        ]

    def check(self) -> None:
        """Raises at once what a run would raise later."""
        for key, value in self.options.items():
            if key in ("layers", "receivers"):
                raise ValueError(f"{key} is no option here; see --{key} and the axis rx")
            if key == "rank_snr":
                continue
            takers = [name for name in self.schemes if key in scheme_options(name)]
            if not takers:
                raise ValueError(
                    f"none of the schemes {', '.join(self.schemes)} has the option '{key}'"
                )
            # Beside a plain name, a variant only keeps its own value.
            if all(":" in name and scheme_options(name)[0] == key for name in takers):
                if not any(name.partition(":")[2] == str(value) for name in takers):
                    raise ValueError(f"{key} is given twice: in '{takers[0]}' and as an option")
        for _, one in self.make_schemes(1):
            feedback_user(one, learn="tags", **self.feedback)
        if self.pool and self.precoder != "zf":
            raise ValueError(f"a pool is served by zero forcing, and not by {self.precoder}")
        for users in self.users:
            zf_precoder(self.layout, users, self.precoder, self.regularization, layers=1)
        for snr in self.snrs:
            link_meter(self.layout, self.all_users, snr, self.delay, layers=1)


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
    sgcs: float
    sum_rate: float
    slots: int
    skipped_slots: int
    #: None for a plug-in, which tells only its bytes.
    statistics_numbers: Optional[int]
    #: The mean size of an update. None where statistics are passed exactly.
    statistics_bits: Optional[float]
    #: All that one user feeds back, per slot. None where that is not counted.
    total_bits: Optional[float]
    #: The mean of each user in a pool.
    user_rates: Sequence[float] = ()
    #: For users with several antennas: `receivers`, the mean `rank`, the `captured` power, and
    #: the SGCS of each layer.
    layering: dict[str, Optional[float]] = field(default_factory=dict)


def layering_of(feedback: scheme, meter: link_meter) -> dict[str, Optional[float]]:
    if feedback.receivers == 1:
        return {}
    figures: dict[str, Optional[float]] = {
        "receivers": feedback.receivers,
        "rank": round(float(np.mean(meter.ranks())), 9),
        "captured": float(np.mean(meter.captured())),
    }
    for layer, users in enumerate(np.transpose(meter.layer_sgcs()), 1):
        known = users[np.isfinite(users)]
        figures[f"sgcs_{layer}"] = float(known.mean()) if known.size else None
    return figures


def codebook_seed(seed: int, run: int) -> int:
    """Each run has its own base codebook, so that no result rests on a lucky one."""
    return (seed + run * 2**32) % 2**64


class Link:
    """One scheme's flowgraph. The users' streams must be of its `graph`, and must end. They
    begin `warm_up` slots before the first scored one."""

    def __init__(
        self, feedback: scheme, comparison: Comparison, warm_up: int, interval: int
    ) -> None:
        self.graph = CheckedGraph()
        #: The slots from one update of the statistics to the next.
        self.interval = interval
        self.scheme = feedback
        self.comparison = comparison
        self.warm_up = warm_up
        self.learns = feedback.statistics_numbers > 0
        #: False where the station learns the statistics, and sends them down to the user.
        self.feeds_statistics_back = self.learns
        self.truths: list[Port] = []
        self.directions: list[Port] = []
        self.qualities: list[Port] = []
        self.users: list[feedback_user] = []

    def add_user(self, truth: Port, *inputs: Port, **settings: Any) -> None:
        """`inputs` and `settings` are those of `feedback_user`."""
        # Reports of the warm-up count where a scheme learns from them, or the station holds them.
        needs_all = self.scheme.has_memory or self.comparison.feedback.get("loss")
        unsent = 0 if needs_all else self.warm_up
        user = feedback_user(
            self.scheme,
            interval=self.interval,
            warm_up=unsent,
            seed=self.scheme.seed,
            user=len(self.users),
            **self.comparison.feedback,
            **settings,
        )
        for number, port in enumerate(inputs):
            self.graph.connect(port, (user, number))
        dequantizer = codebook_dequantizer(self.scheme)
        self.graph.connect(user, dequantizer)
        self.users.append(user)
        self.truths.append(self._after(self.warm_up, truth))
        self.directions.append(self._after(self.warm_up - unsent, dequantizer))
        if self.comparison.pool:  # The dequantizer stands for the user's own copy of its report.
            quality = channel_quality(self.scheme)
            self.graph.connect(self._after(self.warm_up, inputs[0]), quality)
            self.graph.connect(self.directions[-1], (quality, 1))
            self.qualities.append(quality)

    def run(self, label: str, slots: int, is_first: bool = False) -> list[Score]:
        """`slots` must follow the warm-up. The first run of a study also tries a plug-in."""
        meters = [pair for users in self.comparison.users for pair in self._serve(users)]
        try:
            self.graph.run()
        except RunError as error:
            raise RunError(f"{label}: {error}") from None
        if self._is_plugin and is_first and (habit := bad_habit(self.scheme)):
            print(f"gr_tuckercb: {label}: {habit}", file=sys.stderr)
        if (arrived := min(meter.nitems_read(0) for _, meter in meters)) < slots:
            raise RunError(f"{label}: the run ended after {arrived} of its {slots} slots")
        return [
            Score(
                scheme=label,
                bits=self._report_bits(users) / self.scheme.reports_per_slot,
                reports_per_slot=self.scheme.reports_per_slot,
                subbands=self.comparison.subbands,
                users=users,
                snr_db=meter.snr(),
                sgcs=float(np.mean(meter.sgcs())),
                sum_rate=meter.sum_rate(),
                slots=meter.scored_slots(),
                skipped_slots=meter.bad_slots(),
                statistics_numbers=None if self._is_plugin else self.scheme.statistics_numbers,
                statistics_bits=self._bits_per_update(users) if self._counts_statistics else None,
                total_bits=self._bits_per_slot(users),
                user_rates=meter.rates() if self.comparison.pool else (),
                layering=layering_of(self.scheme, meter),
            )
            for users, meter in meters
        ]

    @property
    def _is_plugin(self) -> bool:
        line = described(self.scheme.name)
        return line is not None and line.plugin

    @property
    def _counts_statistics(self) -> bool:
        """Without a limit, a built-in scheme passes its statistics exactly."""
        return self.comparison.statistics_bits is not None or (self.learns and self._is_plugin)

    def _report_bits(self, users: int) -> float:
        return float(np.mean([user.quantizer.mean_bits() for user in self.users[:users]]))

    def _bits_per_update(self, users: int) -> float:
        rotations = [user.rotation for user in self.users[:users]]
        updates = sum(rotation.updates() for rotation in rotations)
        return sum(rotation.bits_sent() for rotation in rotations) / max(1, updates)

    def _bits_per_slot(self, users: int) -> Optional[float]:
        reports = round(self._report_bits(users), 1) + self.scheme.side_bits
        reports += QUALITY_BITS * self.scheme.layers if self.qualities else 0
        if not self.feeds_statistics_back:
            return reports
        if not self._counts_statistics:
            return None
        return reports + self._bits_per_update(users) / self.interval

    def _after(self, slots: int, port: Port) -> Port:
        if slots == 0:
            return port
        skip = blocks.skiphead(size_of(port), slots)
        self.graph.connect(port, skip)
        return skip

    def _serve(self, users: int) -> list[tuple[int, link_meter]]:
        """A station that serves the first `users`, with a meter for each SNR."""
        given = self.comparison
        if given.pool:
            return [(users, self._schedule(users, snr)) for snr in given.snrs]
        precoder = zf_precoder(self.scheme, users, given.precoder, given.regularization)
        meters = [link_meter(self.scheme, users, snr, given.delay) for snr in given.snrs]
        serve(self.graph, precoder, meters, self.truths[:users], self.directions[:users])
        return [(users, meter) for meter in meters]

    def _schedule(self, most_served: int, snr: float) -> link_meter:
        pool = len(self.users)
        scheduler = user_scheduler(self.scheme, pool, snr, most_served)
        meter = link_meter(self.scheme, pool, snr, self.comparison.delay)
        for user, quality in enumerate(self.qualities):
            self.graph.connect(quality, (scheduler, pool + user))
        serve(self.graph, scheduler, [meter], self.truths, self.directions)
        return meter
