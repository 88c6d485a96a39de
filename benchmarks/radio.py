# SPDX-License-Identifier: GPL-3.0-or-later
"""The samples per second of a station and a user, and the beamforming beside its peers."""

import itertools
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from .. import base_station, beamformer, read_array, scheme, user_terminal, waveform
from ..faults import CheckedGraph
from ..blocks.radio.messages import Message, MessageBlock
from ..studies.radio_loop import RadioLoop
from ..studies.results import Row
from ..tuckercb_python import beamformer_kernel
from .common import comparison, run_seconds, side_by_side

SAMPLE = gr.sizeof_gr_complex
PEER_COLUMNS = [
    ("case", "on one core", "s"),
    ("us", "us", ".1f"),
    ("peer", "peer", "s"),
    ("peer_us", "peer's us", ".1f"),
    ("speedup", "times faster", ".1f"),
]
RATE_COLUMNS = [("case", "on all cores", "s"), ("megasamples_per_s", "MS/s per antenna", ".2f")]


def stream_seconds(block: Any, users: int, antennas: int, samples: int) -> float:
    graph = CheckedGraph()
    sink = blocks.null_sink(SAMPLE)
    for user in range(users):
        graph.connect(blocks.null_source(SAMPLE), blocks.head(SAMPLE, samples), (block, user))
    for antenna in range(antennas):
        graph.connect((block, antenna), (sink, antenna))
    return run_seconds(graph)


def station_seconds(frame: waveform, feedback: scheme, frames: int, reports: list[Any]) -> float:
    graph = CheckedGraph()
    station, sink = base_station(frame, feedback, frames=frames), blocks.null_sink(SAMPLE)
    for antenna in range(frame.antennas):
        graph.connect((station, antenna), (sink, antenna))
    numbers = itertools.count()

    def answer(_frame: Message) -> None:
        number = next(numbers)
        for store in reports:
            if number < store.num_messages():
                replay.send(store.get_message(number))

    replay = MessageBlock("replay", "frame", answer, "report")
    graph.msg_connect(station, "frame", replay, "frame")
    graph.msg_connect(replay, "report", station, "report")
    return run_seconds(graph)


def beamforming(_drops: int, seed: int, antennas: int = 64, users: int = 4) -> list[Row]:
    random = np.random.default_rng(seed)
    frame = waveform(antennas, users)
    items, size = frame.precoded_symbols, frame.fft_size

    def draw(*shape: int) -> np.ndarray:
        return random.standard_normal((*shape, 2), np.float32).view(np.complex64)[..., 0]

    beams, symbols = draw(frame.subbands, users, antennas), draw(users, items * size)
    kernel = beamformer_kernel(antennas, users, frame.bin_subbands)
    kernel.set_beams(beams)
    result, weights = draw(antennas, items * size), beams[0].T.copy()
    used = items * frame.carriers  # OpenBLAS gets one set of beams, and no empty bins.
    packed, product = symbols[:, :used].copy(), result[:, :used].copy()
    ours, peer = side_by_side(
        (lambda: kernel.process(symbols, result), 1),
        (lambda: np.matmul(weights, packed, out=product), 1),
        rounds=201,
    )

    block = beamformer(antennas, users)
    block.set_beams(beams[0])
    stock = blocks.multiply_matrix_cc(weights.tolist(), gr.TPP_DONT)
    samples = 400_000
    return [
        comparison(f"{antennas} x {users} beamforming, a frame", ours, "OpenBLAS", peer),
        comparison(
            f"{antennas} x {users} beamformer block, 1,000 samples",
            stream_seconds(block, users, antennas, samples) * 1000 / samples,
            "multiply_matrix_cc",
            stream_seconds(stock, users, antennas, samples) * 1000 / samples,
        ),
    ]


def throughput(array: str, users: int, seed: int, frames: int = 400) -> list[Row]:
    """Each end alone: the user replays what it heard, and the station gets its reports."""
    layout = read_array(array)
    frame, feedback = waveform(layout.antennas, users), scheme("tdc-plus", layout.shape, 16, seed)
    loop = RadioLoop(layout, frame, feedback, frames, seed=seed)
    heard, reports = blocks.vector_sink_c(), [blocks.message_debug() for _ in range(users)]
    loop.connect(loop.channel, heard)
    for terminal, store in zip(loop.terminals, reports):
        loop.msg_connect(terminal, "report", store, "store")
    loop.run()

    graph = CheckedGraph()
    graph.connect(
        blocks.vector_source_c(heard.data()),
        user_terminal(frame, feedback),
        blocks.null_sink(SAMPLE),
    )
    rates = {
        "user": run_seconds(graph),
        "station": station_seconds(frame, feedback, frames, reports),
    }
    return [
        {
            "case": f"{array} {end}, {users} users",
            "megasamples_per_s": frames * frame.frame_samples / spent / 1e6,
        }
        for end, spent in rates.items()
    ]


def both_ends(_drops: int, seed: int) -> list[Row]:
    return throughput("ura:4x4", 2, seed) + throughput("ura:8x8", 4, seed)
