# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a compiled Qt example until a block has given enough items, and saves its outputs.

Arguments: the .py file, the .npz to write, the item count, a JSON object of variables to
set, and the blocks to record.
"""

import json
import os
import runpy
import sys

import numpy as np
from gnuradio import blocks, gr
from PyQt5 import Qt

script, result, count, variables, *names = sys.argv[1:]
sys.path.insert(0, os.path.dirname(script))  # For its Python Module blocks.
application = Qt.QApplication([])
example = next(
    value
    for value in runpy.run_path(script).values()
    if isinstance(value, type) and issubclass(value, gr.top_block)
)()
sinks = {}
for name in names:
    block = getattr(example, name)
    width = block.output_signature().sizeof_stream_item(0) // gr.sizeof_float
    sinks[name] = blocks.vector_sink_f(width), width
    example.connect(block, blocks.head(width * gr.sizeof_float, int(count)), sinks[name][0])
for name, value in json.loads(variables).items():
    getattr(example, f"set_{name}")(value)


def quit_when_full():
    if all(sink.nitems_read(0) >= int(count) for sink, _ in sinks.values()):
        application.quit()


timer = Qt.QTimer(timeout=quit_when_full)
example.start()
example.show()
timer.start(100)
application.exec_()
example.stop()
example.wait()
np.savez(
    result, **{name: np.reshape(sink.data(), (-1, width)) for name, (sink, width) in sinks.items()}
)
