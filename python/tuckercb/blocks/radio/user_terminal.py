# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole receiver."""

from typing import Optional

from gnuradio import blocks, fft, gr

from ... import tuckercb_python as compiled
from ..feedback_user import feedback_user
from .buffers import keep_short

#: How many frames back a station can ask a scheme with memory to go.
HISTORY = 127


class user_terminal(gr.hier_block2):
    def __init__(
        self,
        waveform: compiled.waveform,
        scheme: compiled.scheme_base,
        user: int = 0,
        window: int = 64,
        interval: int = 32,
        repeat: int = 8,
        lockstep: bool = False,
        refresh: Optional[int] = None,
        lag: int = 0,
    ) -> None:
        samples = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("user_terminal", samples, samples)
        size = waveform.fft_size
        self.extractor = compiled.frame_extractor(waveform)
        self.decoder = compiled.payload_decoder(waveform, user)
        self.estimator = compiled.channel_estimator(waveform)
        if scheme.item_length == waveform.antennas == scheme.antennas and not scheme.chooses_rank:
            scheme = scheme.per_subband(waveform.subbands)
        self.packer = compiled.report_packer(waveform, scheme, user, repeat)
        if refresh is None:
            refresh = 0 if waveform.is_adaptive else 16
        self.feedback = feedback_user(
            scheme,
            window,
            interval=interval,
            refresh=refresh,
            lag=lag,
            history=HISTORY * waveform.is_adaptive,
        )
        keep_short(self.feedback.quantizer, 1)
        self.connect(
            self,
            self.extractor,
            fft.fft_vcc(size, True, [], True),
            blocks.stream_to_vector(size * gr.sizeof_gr_complex, waveform.frame_symbols),
            self.decoder,
            self.estimator,
            self.feedback,
            self.packer,
        )
        if lockstep:
            frame_size = waveform.frame_symbols * size * gr.sizeof_gr_complex
            untagged = blocks.tag_gate(scheme.report_bytes)
            both = blocks.tag_share(frame_size, scheme.report_bytes)
            self.connect(self.feedback, untagged, (both, 1))
            self.connect(self.decoder, both, blocks.null_sink(frame_size))
        points = waveform.data_symbols * waveform.carriers
        self.connect((self.decoder, 1), blocks.vector_to_stream(gr.sizeof_gr_complex, points), self)

        for block, port in (
            (self.packer, "report"),
            (self.decoder, "payload"),
            (self.decoder, "quality"),
        ):
            self.message_port_register_hier_out(port)
            self.msg_connect(block, port, self, port)
