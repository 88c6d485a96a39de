# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the figures of docs/tdc-plus.md: scripts/python docs/figures/tdc_plus.py"""

from pathlib import Path

import numpy as np
from gnuradio import blocks, gr, tuckercb
from gnuradio.tuckercb.benchmarks.common import draw
from gnuradio.tuckercb.studies.plots import scheme_style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

SEED = 1
BITS = [4, 8, 12, 16, 24, 32, 48, 64, 96, 128]


def sgcs(channels: np.ndarray, directions: np.ndarray) -> np.ndarray:
    return abs(np.sum(channels.conj() * directions, 1)) ** 2 / np.sum(abs(channels) ** 2, 1)


def water_filling(correlation: np.ndarray) -> np.ndarray:
    """The Gaussian distortion at each of BITS, as a share of the power."""
    powers = np.maximum(np.linalg.eigvalsh(correlation), 1e-30) / np.trace(correlation).real
    waters = np.geomspace(1, 1e-12, 2000)[:, np.newaxis]
    return np.interp(
        BITS, np.log2(np.maximum(powers / waters, 1)).sum(1), np.minimum(powers, waters).sum(1)
    )


def draw_distortion(axes: Axes, array: str) -> None:
    drops = [draw(array, 20, 100, SEED, drop) for drop in range(24)]
    axes.semilogy(
        BITS,
        np.mean([water_filling(correlation) for correlation, _ in drops], 0),
        color="black",
        label="reverse water-filling",
    )
    for name, budget, line in (
        ("tdc-plus", None, "-"),
        ("tdc-plus", 2048, "--"),
        ("tdc", None, "-"),
    ):
        sizes = [bits for bits in BITS if name != "tdc" or bits <= 16]
        losses = []
        for bits in sizes:
            scheme = tuckercb.scheme(name, [8, 8], bits, statistics_bits=budget)
            books = ((scheme.codebook(correlation), rows) for correlation, rows in drops)
            losses.append(
                1 - np.mean([sgcs(rows, book.decode(book.encode(rows))) for book, rows in books])
            )
        axes.semilogy(
            sizes,
            losses,
            line,
            **scheme_style(name),
            label=name + (f", {budget} statistics bits" if budget else ""),
        )
    axes.set(title=f"{array}, 20 degrees", xlabel="Bits per report", ylabel="1 - SGCS")


def across_a_jump(scheme: tuckercb.scheme, user: int) -> np.ndarray:
    """SGCS in each slot. The user moves at slot 320, and no tag says so."""
    graph = gr.top_block()
    size = scheme.antennas * gr.sizeof_gr_complex
    head = blocks.head(size, 640)
    feedback = tuckercb.feedback_user(scheme, window=128, interval=128)
    channels, directions = (blocks.vector_sink_c(scheme.antennas) for _ in range(2))
    graph.connect(
        tuckercb.channel_source(angles="physical", drop_slots=320, seed=SEED, user=user),
        blocks.tag_gate(size),
        head,
        feedback,
        tuckercb.codebook_dequantizer(scheme),
        directions,
    )
    graph.connect(head, channels)
    graph.run()
    return sgcs(*(np.reshape(sink.data(), (640, -1)) for sink in (channels, directions)))


def draw_jump(axes: Axes) -> None:
    for name, bits, line in (("tdc-plus", 64, "--"), ("tdc-plus", 16, "-"), ("tdc", 16, "-")):
        scheme = tuckercb.scheme(name, [8, 8], bits, statistics_bits=2048)
        mean = np.mean([across_a_jump(scheme, user) for user in range(24)], 0)
        print(
            f"{name}, {bits} bits: {mean[256:320].mean():.2f} before the jump, "
            f"{mean[320:384].mean():.2f} after it"
        )
        axes.plot(mean, line, color=scheme_style(name)["color"], lw=1, label=f"{name}, {bits} bits")
    axes.set(title="A jump at slot 320", xlabel="Slot", ylabel="SGCS")


figure = Figure(figsize=(12, 3.8), layout="constrained")
panel, rings, jump = figure.subplots(1, 3)
draw_distortion(panel, "ura:8x8")
draw_distortion(rings, "ucca:8x8")
draw_jump(jump)
for each in (panel, rings, jump):
    each.grid(alpha=0.3)
    each.legend(fontsize="small")
figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)
