# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that hold all users, so that their number is a parameter. Each port is a bundle."""

from typing import Any, Optional, Sequence

from gnuradio import gr

from ..layouts import layout_of
from ..scheme import scheme as feedback_scheme
from ..tuckercb_python import (
    MOST_USERS,
    channel_source,
    codebook_dequantizer,
    codebook_quantizer,
    link_meter,
    scheme_base,
    zf_precoder,
)
from .bundles import Port, bundle, offer, unbundle
from .feedback_user import feedback_user


def bundles(who: str, users: int, sizes: list[int]) -> Any:
    """The signature of ports that each hold all users' items of these sizes."""
    if not 1 <= users <= MOST_USERS:
        raise ValueError(f"{who}: users is {users}, but must be from 1 to {MOST_USERS}")
    return gr.io_signature.makev(len(sizes), len(sizes), [size * users for size in sizes])


def serve(
    graph: Any,
    precoder: Any,
    meters: Sequence[Any],
    truths: Sequence[Port],
    directions: Sequence[Port],
) -> None:
    """Connects a precoder to the users' directions, and meters to all that they score."""
    for user, direction in enumerate(directions):
        graph.connect(direction, (precoder, user))
    beams = [(precoder, user) for user in range(len(directions))]
    for meter in meters:
        for number, port in enumerate([*truths, *beams, *directions]):
            graph.connect(port, (meter, number))


class channel_sources(gr.hier_block2):
    def __init__(self, layout: Any, users: int = 4, **settings: Any) -> None:
        items = layout_of("channel_sources", layout, settings.pop("subbands", 1))
        if (receivers := settings.pop("receivers", 1)) not in (1, items.receivers):
            raise ValueError(f"channel_sources: give it a layout that has {receivers} receivers")
        size = items.item_length * gr.sizeof_gr_complex
        outputs = bundles("channel_sources", users, [size, size])
        super().__init__("channel_sources", gr.io_signature(0, 0, 0), outputs)
        self.sources = [channel_source(items, user=user, **settings) for user in range(users)]
        self.connect(bundle(self, self.sources), self)
        offer(self, bundle(self, [(source, 1) for source in self.sources]), 1)

    def set_spread(self, degrees: float) -> None:
        for source in self.sources:
            source.set_spread(degrees)

    def set_doppler(self, cycles_per_slot: Optional[float]) -> None:
        for source in self.sources:
            source.set_doppler(cycles_per_slot)

    def set_speed(self, km_per_hour: Optional[float]) -> None:
        for source in self.sources:
            source.set_speed(km_per_hour)

    def set_estimation_snr(self, decibels: Optional[float]) -> None:
        for source in self.sources:
            source.set_estimation_snr(decibels)


class feedback_users(gr.hier_block2):
    def __init__(self, scheme: scheme_base, users: int = 4, **settings: Any) -> None:
        who, size = "feedback_users", scheme.item_length * gr.sizeof_gr_complex
        super().__init__(
            who, bundles(who, users, [size]), bundles(who, users, [scheme.report_bytes])
        )
        self.users = [feedback_user(scheme, user=user, **settings) for user in range(users)]
        for port, user in zip(unbundle(self, self, size, users), self.users):
            self.connect(port, user)
        self.connect(bundle(self, self.users), self)


class feedback_station(gr.hier_block2):
    def __init__(
        self,
        scheme: scheme_base,
        users: int = 4,
        method: str = "zf",
        regularization: float = 0.01,
        snr: float = 10.0,
        delay: int = 0,
        perfect: bool = False,
    ) -> None:
        who, size = "feedback_station", scheme.item_length * gr.sizeof_gr_complex
        inputs = bundles(who, users, [scheme.report_bytes, size])
        outputs = [gr.sizeof_float * count for count in (1, users, users, 1)[: 3 + perfect]]
        super().__init__(who, inputs, gr.io_signature.makev(len(outputs), len(outputs), outputs))
        self.dequantizers = [codebook_dequantizer(scheme) for _ in range(users)]
        for port, end in zip(unbundle(self, self, scheme.report_bytes, users), self.dequantizers):
            self.connect(port, end)
        truths = unbundle(self, (self, 1), size, users)
        self._pairs = [
            (
                zf_precoder(scheme, users, method, regularization),
                link_meter(scheme, users, snr, delay),
            )
            for _ in range(1 + perfect)
        ]
        exact = self._unquantized(scheme, truths) if perfect and scheme.receivers > 1 else truths
        for (precoder, meter), directions in zip(self._pairs, (self.dequantizers, exact)):
            serve(self, precoder, [meter], truths, directions)
        self.precoder, self.meter = self._pairs[0]
        for output in range(3):
            offer(self, (self.meter, output), output)
        if perfect:
            self.perfect_meter = self._pairs[1][1]
            offer(self, self.perfect_meter, 3)

    def _unquantized(self, like: scheme_base, truths: Sequence[Port]) -> list[Port]:
        """Each user's strongest modes, as many as it may report."""
        layering: dict[str, Any] = {key: like.options.get(key) for key in ("layers", "rank_snr")}
        exact = feedback_scheme("perfect", like.layout, **layering)
        ends: list[Port] = [codebook_dequantizer(exact) for _ in truths]
        for truth, end in zip(truths, ends):
            self.connect(truth, codebook_quantizer(exact), end)
        return ends

    def set_snr(self, decibels: float) -> None:
        for _, meter in self._pairs:
            meter.set_snr(decibels)

    def set_regularization(self, regularization: float) -> None:
        for precoder, _ in self._pairs:
            precoder.set_regularization(regularization)
