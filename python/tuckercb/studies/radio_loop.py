# SPDX-License-Identifier: GPL-3.0-or-later
"""The closed loop on samples, in one flowgraph."""

import threading
import time
from typing import Any, Optional

import numpy as np
import pmt
from gnuradio import blocks, gr

from .. import (
    base_station,
    feedback_link,
    packet_checker,
    packet_source,
    sample_channel,
    scheme,
    user_terminal,
    waveform,
)
from ..blocks.base import StreamBlock
from ..faults import CheckedGraph
from ..blocks.radio.messages import Message, MessageBlock
from .results import Row

#: What one side of a comparison keeps while it waits for the other, in frames.
MOST_WAITING = 4096
MOST_BACKLOG = 4


class SinrLog:
    """Each user's measured and predicted SINR, as means in dB over the frames with a packet."""

    def __init__(self, frame: waveform, channel: sample_channel, snr: float) -> None:
        self._frame, self._channel = frame, channel
        subbands = np.array(frame.bin_subbands)
        self._subbands = subbands[subbands >= 0]
        self._frequencies = (np.flatnonzero(subbands >= 0) / frame.fft_size - 0.5).tolist()
        self._noise = 10 ** (-snr / 10)
        self._lock = threading.Lock()
        self._waiting: dict[tuple[int, int], float] = {}
        self._sums = np.zeros((frame.users, 3))
        self._heard = np.zeros((frame.users, 3))
        self._clocks: list[Optional[float]] = [None] * frame.users

    def means(self, user: int) -> tuple[Optional[float], Optional[float]]:
        measured, predicted, count = self._sums[user]
        return (measured / count, predicted / count) if count else (None, None)

    def receiver(self, user: int) -> Row:
        """What the user has measured of its own radio."""
        snr, clipping, count = self._heard[user].tolist()
        return {
            "snr_db": snr / count if count else None,
            "clock_ppm": self._clocks[user],
            "clipping": clipping / count if count else None,
        }

    def take_frame(self, pdu: Message) -> None:
        metadata = pmt.to_python(pmt.car(pdu))
        beams = np.reshape(
            pmt.c32vector_elements(pmt.cdr(pdu)), (self._frame.subbands, self._frame.users, -1)
        )[self._subbands]
        middle = int((metadata["slot"] + 0.5) * self._frame.frame_samples)
        for user in np.flatnonzero(metadata["packets"]).tolist():
            truth = self._channel.response(user, middle, self._frequencies)
            powers = np.mean(abs(np.einsum("cn,cun->cu", truth, beams)) ** 2, axis=0)
            sinr = powers[user] / (powers.sum() - powers[user] + self._noise)
            self._meet(user, metadata["slot"] % 2**16, 1, 10 * np.log10(sinr))

    def take_quality(self, message: Message) -> None:
        metadata = pmt.to_python(message)
        self._heard[metadata["user"]] += (metadata["snr"], metadata["clipping"], 1)
        self._clocks[metadata["user"]] = metadata["clock_offset"]
        self._meet(metadata["user"], metadata["slot"], 0, metadata["sinr"])

    def _meet(self, user: int, slot: int, side: int, sinr: float) -> None:
        with self._lock:
            other = self._waiting.pop((user, slot), None)
            if other is not None:
                self._sums[user] += (other, sinr, 1) if side else (sinr, other, 1)
                return
            self._waiting[user, slot] = sinr
            if len(self._waiting) > MOST_WAITING * self._frame.users:
                del self._waiting[next(iter(self._waiting))]


class Pacer(StreamBlock):
    """Holds a stream back while message blocks are behind. Their queues have no limit, and
    without a throttle the samples would outrun them."""

    def __init__(self, followers: list[MessageBlock]) -> None:
        super().__init__("pacer", [np.complex64], None)
        self._followers = followers

    def process(self, inputs: Any, _outputs: Any) -> int:
        for _ in range(100):  # Not for ever: a follower may have stopped.
            if all(block.backlog() <= MOST_BACKLOG for block in self._followers):
                break
            time.sleep(0.001)
        return len(inputs[0])


class RadioLoop(CheckedGraph):
    """`model` holds further arguments of `sample_channel`. Each user misses the samples
    before `start`, and so knows nothing of the station's timing."""

    def __init__(
        self,
        array: Any,
        frame: waveform,
        feedback: scheme,
        frames: int,
        snr: float = 30,
        loss: float = 0,
        start: int = 0,
        seed: int = 1,
        refresh: Optional[int] = None,
        **model: Any,
    ) -> None:
        super().__init__("radio")
        self.waveform, self.scheme = frame, feedback
        self.station = base_station(frame, feedback, frames=frames)
        self.channel = sample_channel(
            array, frame.users, snr, frame.signal_power, seed=seed, **model
        )
        self.traffic = packet_source(frame)
        self.log = SinrLog(frame, self.channel, snr)
        self._predictor = MessageBlock("predictor", "in", self.log.take_frame)
        for antenna in range(frame.antennas):
            self.connect((self.station, antenna), (self.channel, antenna))
        self.msg_connect(self.station, "frame", self.traffic, "frame")
        self.msg_connect(self.station, "frame", self._predictor, "in")
        self.msg_connect(self.traffic, "payload", self.station, "payload")

        users = range(frame.users)
        self.terminals = [
            user_terminal(frame, feedback, user, lockstep=True, refresh=refresh) for user in users
        ]
        self.links = [feedback_link(loss, seed * frame.users + user) for user in users]
        self.checkers = [packet_checker(print_every=0) for _ in users]
        self._meters = [MessageBlock("meter", "in", self.log.take_quality) for _ in users]
        self._pacer = Pacer(
            [self.traffic, self._predictor, *self.links, *self.checkers, *self._meters]
        )
        self.connect(self.channel, self._pacer)
        for user, terminal in enumerate(self.terminals):
            self.connect(
                (self.channel, user),
                blocks.skiphead(gr.sizeof_gr_complex, start),
                terminal,
                blocks.null_sink(gr.sizeof_gr_complex),
            )
            self.msg_connect(terminal, "report", self.links[user], "in")
            self.msg_connect(self.links[user], "out", self.station, "report")
            self.msg_connect(terminal, "payload", self.checkers[user], "payload")
            self.msg_connect(terminal, "quality", self._meters[user], "in")

    def rows(self) -> list[Row]:
        frames = max(1, self.station.counts()["frames"] - 1)  # The last is of pilots alone.
        return [
            {
                "user": user,
                "frames_found": self.terminals[user].extractor.frames(),
                "packets_sent": self.traffic.sent[user],
                "packets_ok": checker.good,
                **dict(zip(("sinr_db", "predicted_sinr_db"), self.log.means(user))),
                "goodput": 8 * checker.good_bytes / (frames * self.waveform.frame_samples),
                **self.log.receiver(user),
            }
            for user, checker in enumerate(self.checkers)
        ]
