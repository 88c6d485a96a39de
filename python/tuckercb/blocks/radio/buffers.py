# SPDX-License-Identifier: GPL-3.0-or-later
"""Buffer sizes. What waits in the loop's buffers makes the beams older, and a buffer keeps
the tags of as many items as it has room for."""

import math
import mmap

from gnuradio import gr

#: What GNU Radio gives a buffer by itself.
USUAL_BYTES = 65536


def keep_short(block: gr.basic_block, items: int, multiple: int = 1) -> None:
    """Gives each output room for `items`, rounded up to whole pages so that nothing warns."""
    signature = block.output_signature()
    for port in range(signature.max_streams()):
        size = signature.sizeof_stream_item(port)
        step = math.lcm(multiple, mmap.PAGESIZE // math.gcd(mmap.PAGESIZE, size))
        room = math.ceil(items / step) * step
        if room * size < USUAL_BYTES:
            block.set_max_output_buffer(port, room)
