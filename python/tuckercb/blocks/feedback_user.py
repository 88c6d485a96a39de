# SPDX-License-Identifier: GPL-3.0-or-later
"""One whole user as a hierarchical block."""

from typing import Any, Optional

from gnuradio import blocks, gr

from ..tuckercb_python import (
    codebook_quantizer,
    correlation_estimator,
    predictor,
    scheme_base,
    tucker_rotation,
)


class feedback_user(gr.hier_block2):
    def __init__(
        self,
        scheme: scheme_base,
        window: int = 256,
        forgetting: Optional[float] = None,
        interval: int = 128,
        hold: bool = False,
        loading: float = 0.0,
        *,
        learn: str = "channel",
        warm_up: int = 0,
        ahead: int = 0,
        lag: int = 0,
        **feedback: Any,
    ) -> None:
        if learn not in ("channel", "snapshots", "tags"):
            raise ValueError(
                f"feedback_user: learn is {learn!r}, but must be channel, snapshots or tags"
            )
        quantizer = codebook_quantizer(scheme, first_slot=warm_up, **feedback)
        size, last = scheme.item_length * gr.sizeof_gr_complex, int(learn == "snapshots")
        inputs = gr.io_signature(last + 1, last + 1, size)
        super().__init__("feedback_user", inputs, quantizer.output_signature())
        self.rotation = tucker_rotation(scheme, lag)
        self.quantizer = quantizer

        def skipping() -> list[Any]:
            return [blocks.skiphead(size, warm_up)] if warm_up else []

        channel: Any = self
        if ahead:
            channel = self.predictor = predictor(scheme, ahead)
            self.connect(self, channel)
        learning = [(self, 1) if last else channel, *skipping(), self.rotation]
        if learn != "tags":
            self.estimator = correlation_estimator(
                scheme, window, forgetting, interval, hold, loading
            )
            learning.insert(1, self.estimator)
        if learn == "snapshots":
            both = blocks.tag_share(size, size)
            self.connect(*learning, (both, 1))
            self.connect(channel, *skipping(), both, quantizer, self)
        else:
            self.connect(*learning, quantizer, self)
