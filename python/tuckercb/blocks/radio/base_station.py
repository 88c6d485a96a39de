# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole transmitter."""

from typing import Optional

from gnuradio import gr

from ... import tuckercb_python as compiled
from ..bundles import bundle
from .buffers import keep_short


class base_station(gr.hier_block2):
    def __init__(
        self,
        waveform: compiled.waveform,
        scheme: compiled.scheme_base,
        max_age: int = 64,
        min_sinr: Optional[float] = None,
        frames: int = 0,
        start_time: Optional[float] = None,
        bundled: bool = False,
        sample_rate: Optional[float] = None,
        latency: float = 0.03,
    ) -> None:
        antennas = waveform.antennas
        modulator = compiled.frame_modulator(waveform, start_time)
        wires = 1 if bundled else antennas
        outputs = gr.io_signature(wires, wires, gr.sizeof_gr_complex * antennas // wires)
        super().__init__("base_station", gr.io_signature(0, 0, 0), outputs)
        self.limiter = modulator
        self.scheduler = compiled.frame_scheduler(
            waveform,
            scheme,
            max_age,
            min_sinr,
            frames,
            sample_rate,
            latency,
        )
        for user in range(waveform.users):
            self.connect((self.scheduler, user), (modulator, user))
        ports = [(modulator, antenna) for antenna in range(antennas)]
        for wire, port in enumerate([bundle(self, ports)] if bundled else ports):
            self.connect(port, (self, wire))
        symbols = waveform.precoded_symbols
        keep_short(self.scheduler, 2 * (symbols + 1), symbols)  # The least that GNU Radio takes.

        for port in ("payload", "report"):
            self.message_port_register_hier_in(port)
            self.msg_connect(self, port, self.scheduler, port)
        self.message_port_register_hier_out("frame")
        self.msg_connect(self.scheduler, "frame", self, "frame")

    def counts(self) -> dict[str, int]:
        """Frames, packets and reports, by what became of them."""
        return self.scheduler.counts()
