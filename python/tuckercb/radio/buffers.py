# SPDX-License-Identifier: GPL-3.0-or-later
"""Buffer sizes. Whatever waits in a buffer of the loop makes the beams older."""

import math
import mmap

from gnuradio import gr


def keep_short(block: gr.basic_block, items: int, multiple: int = 1) -> None:
    """Gives each output room for `items`, rounded up to whole pages so that nothing warns."""
    signature = block.output_signature()
    for port in range(signature.max_streams()):
        size = signature.sizeof_stream_item(port)
        step = math.lcm(multiple, mmap.PAGESIZE // math.gcd(mmap.PAGESIZE, size))
        block.set_max_output_buffer(port, math.ceil(items / step) * step)
