# SPDX-License-Identifier: GPL-3.0-or-later
"""The samples per second of a station and a user, and the beamforming beside its peers."""

import itertools
from typing import Any

import numpy as np
from gnuradio import blocks, digital, fft, gr

from .. import (
    base_station,
    beamformer,
    dac_limiter,
    frame_scheduler,
    read_array,
    scheme,
    sounding_inserter,
    user_terminal,
    waveform,
)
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
RATE_COLUMNS = [
    ("case", "on all cores", "s"),
    ("megasamples_per_s", "MS/s per antenna", ".2f"),
    ("peer", "peer", "s"),
    ("peer_megasamples_per_s", "peer's", ".2f"),
    ("speedup", "times faster", ".1f"),
]


def stream_seconds(block: Any, users: int, antennas: int, samples: int) -> float:
    graph = CheckedGraph() if isinstance(block, beamformer) else gr.top_block()
    sink = blocks.null_sink(SAMPLE)
    for user in range(users):
        graph.connect(blocks.null_source(SAMPLE), blocks.head(SAMPLE, samples), (block, user))
    for antenna in range(antennas):
        graph.connect((block, antenna), (sink, antenna))
    return run_seconds(graph)


def small_blocks(graph: CheckedGraph, frame: waveform, scheduler: Any) -> Any:
    """Connects what `base_station` does in one block, and gives its end."""
    mixer = beamformer(frame.antennas, frame.users, frame.bin_subbands)
    sounding, limiter, size = sounding_inserter(frame), dac_limiter(frame.antennas), frame.fft_size
    for user in range(frame.users):
        graph.connect((scheduler, user), (mixer, user))
    for antenna in range(frame.antennas):
        graph.connect(
            (mixer, antenna),
            (sounding, antenna),
            fft.fft_vcc(size, False, [frame.bin_gain] * size, True),
            digital.ofdm_cyclic_prefixer(size, size + frame.cyclic_prefix),
            (limiter, antenna),
        )
    return limiter


def station_seconds(
    frame: waveform, feedback: scheme, frames: int, reports: list[Any], in_parts: bool = False
) -> float:
    graph, sink = CheckedGraph(), blocks.null_sink(SAMPLE)
    station: Any = (frame_scheduler if in_parts else base_station)(frame, feedback, frames=frames)
    end = small_blocks(graph, frame, station) if in_parts else station
    for antenna in range(frame.antennas):
        graph.connect((end, antenna), (sink, antenna))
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


def user_seconds(frame: waveform, feedback: scheme, samples: Any) -> float:
    graph, terminal = CheckedGraph(), user_terminal(frame, feedback)
    graph.connect(blocks.vector_source_c(samples), terminal, blocks.null_sink(SAMPLE))
    return run_seconds(graph)


def throughput(array: str, users: int, seed: int, frames: int = 1000) -> list[Row]:
    """Each end alone: the user replays what it heard, and the station gets its reports."""
    layout = read_array(array)
    frame = waveform(layout.antennas, users)
    feedback, exact = (
        scheme("tdc-plus", layout.shape, 16, seed, search=kind) for kind in ("fast", "exact")
    )
    exact.codebook()  # The base codebook is made once, and is not timed.
    loop = RadioLoop(layout, frame, feedback, frames, seed=seed)
    heard, reports = blocks.vector_sink_c(), [blocks.message_debug() for _ in range(users)]
    loop.connect(loop.channel, heard)
    for terminal, store in zip(loop.terminals, reports):
        loop.msg_connect(terminal, "report", store, "store")
    loop.run()

    samples, amount = heard.data(), frames * frame.frame_samples / 1e6
    times = {
        ("user", "the exact search"): [
            user_seconds(frame, one, samples) for one in (feedback, exact)
        ],
        ("station", "the small blocks"): [
            station_seconds(frame, feedback, frames, reports, in_parts)
            for in_parts in (False, True)
        ],
    }
    return [
        {
            "case": f"{array} {end}, {users} users",
            "megasamples_per_s": amount / ours,
            "peer": peer,
            "peer_megasamples_per_s": amount / theirs,
            "speedup": theirs / ours,
        }
        for (end, peer), (ours, theirs) in times.items()
    ]


def both_ends(_drops: int, seed: int) -> list[Row]:
    return throughput("ura:4x4", 2, seed) + throughput("ura:8x8", 4, seed)
