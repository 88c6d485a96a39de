# SPDX-License-Identifier: GPL-3.0-or-later
"""One whole user as a hierarchical block."""

from typing import Optional

from gnuradio import gr

from .tuckercb_python import codebook_quantizer, correlation_estimator, scheme_base, tucker_rotation


class feedback_user(gr.hier_block2):
    """A channel in, a report out, through `estimator`, `rotation` and `quantizer`.

    The arguments after `scheme` are the estimator's.
    """

    def __init__(
        self,
        scheme: scheme_base,
        window: int = 256,
        forgetting: Optional[float] = None,
        interval: int = 128,
        hold: bool = False,
        loading: float = 0.0,
    ) -> None:
        quantizer = codebook_quantizer(scheme)
        super().__init__("feedback_user", quantizer.input_signature(), quantizer.output_signature())
        self.estimator = correlation_estimator(
            scheme.antennas, window, forgetting, interval, hold, loading, scheme.subbands
        )
        self.rotation = tucker_rotation(scheme)
        self.quantizer = quantizer
        self.connect(self, self.estimator, self.rotation, self.quantizer, self)
