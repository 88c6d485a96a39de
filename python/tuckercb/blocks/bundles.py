# SPDX-License-Identifier: GPL-3.0-or-later
"""Several streams on one wire, for hierarchical blocks. A bundle of one is that stream itself."""

from typing import Any, Sequence

from gnuradio import blocks, gr

from ..tuckercb_python import bundler, unbundler

Port = Any  # A block, or (block, port number).


def size_of(port: Port) -> int:
    block, number = port if isinstance(port, tuple) else (port, 0)
    return int(block.output_signature().sizeof_stream_item(number))


def bundle(graph: Any, ports: Sequence[Port]) -> Port:
    if len(ports) == 1:
        return ports[0]
    joined = bundler(size_of(ports[0]), len(ports))
    for number, port in enumerate(ports):
        graph.connect(port, (joined, number))
    return joined


def unbundle(graph: Any, port: Port, item_size: int, streams: int) -> list[Port]:
    if streams == 1:
        return [port]
    parted = unbundler(item_size, streams)
    graph.connect(port, parted)
    return [(parted, number) for number in range(streams)]


def offer(graph: Any, port: Port, output: int) -> None:
    """Makes the port an output of a hierarchical block that may stay unconnected."""
    graph.connect(port, (graph, output))
    graph.connect(port, blocks.null_sink(size_of(port)))


class with_bundled_input(gr.hier_block2):
    """A block with a fixed number of like inputs, on one wire. Its methods stay within reach."""

    def __init__(self, block: Any) -> None:
        inputs = block.input_signature()
        size, streams = inputs.sizeof_stream_item(0), inputs.min_streams()
        super().__init__(
            block.name(), gr.io_signature(1, 1, size * streams), block.output_signature()
        )
        self.block = block
        for number, port in enumerate(unbundle(self, self, size, streams)):
            self.connect(port, (block, number))
        for number in range(block.output_signature().min_streams()):
            self.connect((block, number), (self, number))

    def __getattr__(self, name: str) -> Any:
        try:
            return super().__getattr__(name)
        except AttributeError:
            return getattr(vars(self).get("block"), name)
