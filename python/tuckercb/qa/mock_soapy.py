# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds a compiled Soapy example around a stand-in for `gnuradio.soapy`, and prints the
calls that it got. A real Soapy block can search the network for devices.

Arguments: the .py file, and then the stand-in's antennas.
"""

import json
import re
import runpy
import sys
import types

import gnuradio
from gnuradio import blocks, gr, soapy

script, *antennas = sys.argv[1:]
calls = []


class Radio(gr.hier_block2):
    """Refuses what the real block would: a wrong count of arguments, or an unknown antenna."""

    def __init__(self, inputs, outputs):
        sizes = (gr.io_signature(ports, ports, 8 * bool(ports)) for ports in (inputs, outputs))
        super().__init__("radio", *sizes)
        for port in range(inputs):
            self.connect((self, port), blocks.null_sink(8))
        for port in range(outputs):
            self.connect(blocks.null_source(8), (self, port))

    def __getattr__(self, name):
        if name not in vars(soapy.block):
            return super().__getattr__(name)
        signatures = re.findall(
            rf"{name}\(self: [\w.]+(.*)\) ->", getattr(soapy.block, name).__doc__
        )

        def call(*arguments):
            if not any(takes(one.split(", ")[1:], len(arguments)) for one in signatures):
                raise TypeError(f"{name}{arguments} fits none of {signatures}")
            if name == "set_antenna" and arguments[1] not in antennas:
                raise ValueError(f"there is no antenna {arguments[1]!r}")
            calls.append([name, *map(str, arguments)])
            return True

        return call


def takes(parameters, count):
    return count <= len(parameters) and all("=" in one for one in parameters[count:])


stand_in = types.ModuleType("gnuradio.soapy")
stand_in.sink = lambda _device, _type, channels, *_: Radio(channels, 0)
stand_in.source = lambda _device, _type, channels, *_: Radio(0, channels)
gnuradio.soapy = sys.modules["gnuradio.soapy"] = stand_in

example = runpy.run_path(script)
graph = next(
    value
    for value in example.values()
    if isinstance(value, type) and issubclass(value, gr.top_block)
)(reports="inproc://reports")
example["snippets_main_after_init"](graph)
print(json.dumps(calls))
