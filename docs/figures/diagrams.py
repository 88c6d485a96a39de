# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the port order and the frame's grid: scripts/python docs/figures/diagrams.py"""

from pathlib import Path

import numpy as np
from gnuradio import blocks, gr, tuckercb
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

FOLDER = Path(__file__).parent
SLANTS = [("tab:blue", -1), ("tab:orange", 1)]
PARTS = {
    "empty": "white",
    "preamble": "#bbbbbb",
    "known symbol, and header": "#888888",
    "pilot of the antenna with this number": "#ffd9a8",
    "reference of one user": "#a8d5a2",
    "data of all users, through their beams": "#a9c9e8",
}


def draw_ports(columns: int = 3, rows: int = 2) -> None:
    figure = Figure(figsize=(9, 3.1), layout="constrained")
    places = np.array(tuckercb.antenna_array(f"ura:{columns}x{rows}x2").positions)[:, 1:]
    places = np.rint(2 * (places - places.min(axis=0))).astype(int)
    titles = ["Here: n = h + H (v + V pol)", "3GPP: n = v + V (h + H pol)"]
    for axes, title in zip(figure.subplots(1, 2), titles):
        for port, (h, v) in enumerate(places):
            pol = port // (columns * rows)
            colour, side = SLANTS[pol]
            number = port if title is titles[0] else v + rows * (h + columns * pol)
            axes.plot([h + 0.15 * side, h - 0.15 * side], [v - 0.15, v + 0.15], color=colour, lw=3)
            axes.text(h - 0.22 * side, v + 0.21, str(number), color=colour, ha="center", size=12)
        axes.set(title=title, xlabel="h", ylabel="v", xticks=range(columns), yticks=range(rows))
        axes.set(xlim=(-0.5, columns - 0.5), ylim=(-0.35, rows - 0.5), aspect="equal")
    figure.suptitle(f"The ports of ura:{columns}x{rows}x2: blue is pol 0, and orange pol 1")
    figure.savefig(FOLDER / "ports.png", dpi=100)


def sounding(frame: tuckercb.waveform) -> np.ndarray:
    """Whether each antenna sends in each symbol and bin, from the block that decides it."""
    graph, inserter, size = gr.top_block(), tuckercb.sounding_inserter(frame), frame.fft_size
    sinks = [blocks.vector_sink_c(size) for _ in range(frame.antennas)]
    for antenna, sink in enumerate(sinks):
        silence = blocks.vector_source_c([0] * size * frame.precoded_symbols, False, size)
        graph.connect(silence, (inserter, antenna))
        graph.connect((inserter, antenna), sink)
    graph.run()
    return np.array([sink.data() for sink in sinks]).reshape(frame.antennas, -1, size) != 0


def draw_frame() -> None:
    frame = tuckercb.waveform()
    sent, first = sounding(frame), frame.sounding_symbols
    kinds = np.array([1, 2, 2] + [3] * (first - 3) + [4] * frame.users + [5] * frame.data_symbols)
    used = sent.any(axis=0)
    used[first:] = np.array(frame.bin_subbands) >= 0
    figure = Figure(figsize=(12, 4.8), layout="constrained")
    axes, half = figure.subplots(), frame.fft_size // 2
    axes.pcolormesh(
        np.arange(-half, half),
        np.arange(len(kinds)),
        used * kinds[:, np.newaxis],
        cmap=ListedColormap(list(PARTS.values())),
        edgecolors="white",
        linewidth=0.5,
    )
    for antenna, symbol, place in np.argwhere(sent[:, 3:first]):
        axes.text(place - half, symbol + 3, str(antenna), ha="center", va="center", size=7)
    axes.set(xlabel="subcarrier", ylabel="OFDM symbol", ylim=(len(kinds) - 0.5, -0.5))
    axes.set(xlim=(-26, 26), yticks=range(0, len(kinds), 2))
    axes.set_title("The default frame: 16 antennas, 2 users, 4 subbands of 12 subcarriers")
    handles = [Patch(color=colour, label=name) for name, colour in list(PARTS.items())[1:]]
    axes.legend(handles=handles, loc="lower center")
    figure.savefig(FOLDER / "frame.png", dpi=100)


if __name__ == "__main__":
    draw_ports()
    draw_frame()
