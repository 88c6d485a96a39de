# SPDX-License-Identifier: GPL-3.0-or-later
"""Python blocks that a flowgraph holds outlive a garbage collection."""

import sys

from support import TestCase, main


class qa_lifetime(TestCase):
    def test_a_collection_at_any_moment_loses_no_block(self):
        code = """import gc, itertools, sys
from gnuradio import tuckercb
from gnuradio.tuckercb.blocks import lifetime
held = [tuckercb.feedback_link() for _ in range(8)]
gc.freeze()
def collect_once(*call):
    if next(calls) == moment:
        gc.collect()
for moment in range(100):
    calls = itertools.count()
    sys.settrace(collect_once)
    held[0].to_basic_block()
    sys.settrace(None)
print(set(map(id, held)) <= set(map(id, lifetime.kept())))"""
        self.assertEqual(self.succeed(sys.executable, "-c", code).strip(), "True")


if __name__ == "__main__":
    main()
