# SPDX-License-Identifier: GPL-3.0-or-later
"""The part that every study shares: from the users' channels to the meters."""

from dataclasses import dataclass, field
from typing import Any, Optional, Sequence

import numpy as np
from gnuradio import blocks, gr

from .. import (
    codebook_dequantizer,
    codebook_quantizer,
    correlation_estimator,
    link_meter,
    scheme,
    scheme_options,
    tucker_rotation,
    zf_precoder,
)
from ..faults import CheckedGraph, RunError
from ..scheme import described, report_shape

Port = Any  # A block, or (block, port number).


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

    def make_schemes(self, seed: int) -> list[tuple[str, scheme]]:
        """Each scheme with its label. One that sets its own bits comes once."""
        made = {}
        for name in self.schemes:
            line = described(name)
            shape = report_shape(self.shape, self.subbands if line and line.wideband else 1)
            for bits in self.bits:
                one = scheme.with_known_options(
                    name, shape, bits, seed, **self.options, statistics_bits=self.statistics_bits
                )
                made[name, one.bits] = one
        return [(name, one) for (name, _), one in made.items()]

    def check(self) -> None:
        """Raises at once what a run would raise later."""
        for key, value in self.options.items():
            takers = [name for name in self.schemes if key in scheme_options(name)]
            if not takers:
                raise ValueError(
                    f"none of the schemes {', '.join(self.schemes)} has the option '{key}'"
                )
            # Beside a plain name, a variant only keeps its own value.
            if all(":" in name and scheme_options(name)[0] == key for name in takers):
                if not any(name.partition(":")[2] == str(value) for name in takers):
                    raise ValueError(f"{key} is given twice: in '{takers[0]}' and as an option")
        antennas = self.make_schemes(1)[0][1].antennas
        for users in self.users:
            zf_precoder(antennas, users, self.precoder, self.regularization, self.subbands)
        for snr in self.snrs:
            link_meter(antennas, max(self.users), snr, self.delay, self.subbands)


@dataclass(frozen=True)
class Feed:
    """One user's streams. They begin `warm_up` slots before the first scored one."""

    #: In whole slots; the others are in the scheme's items.
    truth: Port
    #: What the user quantizes.
    measured: Port
    #: What carries the `correlation` tags, if that is another stream.
    learning: Optional[Port] = None
    #: Whether the station has that stream, and sends the statistics down to the user.
    station_learns: bool = False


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
    statistics_numbers: int
    #: The mean size of an update. None where statistics are passed exactly.
    statistics_bits: Optional[float]
    #: All that one user feeds back, per slot. None where that is not counted.
    total_bits: Optional[float]


def codebook_seed(seed: int, run: int) -> int:
    """Each run has its own base codebook, so that no result rests on a lucky one."""
    return (seed + run * 2**32) % 2**64


class Link:
    """One scheme's flowgraph. The feeds must be blocks of its `graph`, and must end."""

    def __init__(
        self, feedback: scheme, comparison: Comparison, warm_up: int, interval: int
    ) -> None:
        self.graph = CheckedGraph()
        #: The slots from one update of the statistics to the next.
        self.interval = interval
        self.scheme = feedback
        self.comparison = comparison
        self.warm_up = warm_up
        self.slot_length = feedback.antennas * comparison.subbands
        self.reports_per_slot = comparison.subbands // feedback.subbands
        self.item_size = feedback.item_length * gr.sizeof_gr_complex
        self.truths: list[Port] = []
        self.directions: list[Port] = []
        self.rotations: list[tucker_rotation] = []
        self.quantizers: list[codebook_quantizer] = []
        self.feeds_statistics_back = feedback.statistics_numbers > 0

    def as_items(self, slots: Port) -> Port:
        """Cuts whole slots into what one report covers."""
        return self._regrouped(slots, blocks.vector_to_stream)

    def estimated(self, slots: Port, window: int, **settings: Any) -> Port:
        """Items with `correlation` tags. The window counts slots."""
        estimator = correlation_estimator(
            self.scheme.antennas,
            window * self.reports_per_slot,
            interval=self.interval * self.reports_per_slot,
            subbands=self.scheme.subbands,
            **settings,
        )
        self.graph.connect(self.as_items(slots), estimator)
        return estimator

    def add_user(self, feed: Feed) -> None:
        rotation = tucker_rotation(self.scheme)
        quantizer = codebook_quantizer(self.scheme)
        dequantizer = codebook_dequantizer(self.scheme)
        if feed.learning is None:
            self.graph.connect(self._scored(feed.measured), rotation, quantizer)
        else:
            share = blocks.tag_share(self.item_size, self.item_size)
            self.graph.connect(self._scored(feed.learning), rotation, (share, 1))
            self.graph.connect(self._scored(feed.measured), share, quantizer)
        if feed.station_learns:
            self.feeds_statistics_back = False
            gate = blocks.tag_gate(self.scheme.report_bytes)
            gate.set_single_key("statistics")
            own = blocks.tag_share(self.scheme.report_bytes, self.item_size)
            self.graph.connect(rotation, (own, 1))
            self.graph.connect(quantizer, gate, own, dequantizer)
        else:
            self.graph.connect(quantizer, dequantizer)
        self.truths.append(self._scored(feed.truth, whole_slots=True))
        self.directions.append(self._regrouped(dequantizer, blocks.stream_to_vector))
        self.rotations.append(rotation)
        self.quantizers.append(quantizer)

    def run(self, label: str, slots: int) -> list[Score]:
        """`slots` must follow the warm-up."""
        meters = [pair for users in self.comparison.users for pair in self._serve(users)]
        try:
            self.graph.run()
        except RunError as error:
            raise RunError(f"{label}: {error}") from None
        if (arrived := min(meter.nitems_read(0) for _, meter in meters)) < slots:
            raise RunError(f"{label}: the run ended after {arrived} of its {slots} slots")
        counted = self.comparison.statistics_bits is not None
        return [
            Score(
                scheme=label,
                bits=self._bits_per_report(users),
                reports_per_slot=self.reports_per_slot,
                subbands=self.comparison.subbands,
                users=users,
                snr_db=meter.snr(),
                sgcs=float(np.mean(meter.sgcs())),
                sum_rate=meter.sum_rate(),
                slots=meter.scored_slots(),
                skipped_slots=meter.bad_slots(),
                statistics_numbers=self.scheme.statistics_numbers,
                statistics_bits=self._bits_per_update(users) if counted else None,
                total_bits=self._bits_per_slot(users),
            )
            for users, meter in meters
        ]

    def _bits_per_report(self, users: int) -> float:
        return float(np.mean([quantizer.mean_bits() for quantizer in self.quantizers[:users]]))

    def _bits_per_update(self, users: int) -> float:
        rotations = self.rotations[:users]
        updates = sum(rotation.updates() for rotation in rotations)
        return sum(rotation.bits_sent() for rotation in rotations) / max(1, updates)

    def _bits_per_slot(self, users: int) -> Optional[float]:
        reports = round(self._bits_per_report(users) * self.reports_per_slot, 1)
        if not self.feeds_statistics_back:
            return reports
        if not self.comparison.statistics_bits:
            return None
        return reports + self._bits_per_update(users) / self.interval

    def _regrouped(self, port: Port, make_block: Any) -> Port:
        if self.reports_per_slot == 1:
            return port
        block = make_block(self.item_size, self.reports_per_slot)
        self.graph.connect(port, block)
        return block

    def _scored(self, port: Port, whole_slots: bool = False) -> Port:
        if self.warm_up == 0:
            return port
        size, count = (self.reports_per_slot, 1) if whole_slots else (1, self.reports_per_slot)
        skip = blocks.skiphead(self.item_size * size, self.warm_up * count)
        self.graph.connect(port, skip)
        return skip

    def _serve(self, users: int) -> list[tuple[int, link_meter]]:
        """A station that serves the first `users`, with a meter for each SNR."""
        antennas, given = self.scheme.antennas, self.comparison
        precoder = zf_precoder(
            antennas, users, given.precoder, given.regularization, given.subbands
        )
        for user in range(users):
            self.graph.connect(self.directions[user], (precoder, user))
        beams = [(precoder, user) for user in range(users)]
        meters = [
            link_meter(antennas, users, snr, given.delay, given.subbands) for snr in given.snrs
        ]
        for meter in meters:
            for number, port in enumerate(self.truths[:users] + beams + self.directions[:users]):
                self.graph.connect(port, (meter, number))
        return [(users, meter) for meter in meters]
