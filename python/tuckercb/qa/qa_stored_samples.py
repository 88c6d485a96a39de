# SPDX-License-Identifier: GPL-3.0-or-later
"""What was stored with a release must open whole. Add to samples/; never change a sample."""

import json

import numpy as np
from gnuradio import tuckercb

from support import SAMPLES, TestCase, main


class qa_stored_samples(TestCase):
    def test_statistics_and_reports_give_their_directions(self):
        lines = (SAMPLES / "statistics-v1.jsonl").read_text().splitlines()
        samples = [json.loads(line) for line in lines]
        self.assertEqual(
            {sample["scheme"]["name"].partition(":")[0] for sample in samples},
            {line.name for line in tuckercb.schemes()},
        )
        for sample in samples:
            with self.subTest(sample["scheme"]):
                scheme = tuckercb.scheme(**sample["scheme"])
                self.assertEqual(scheme.fingerprint, sample["fingerprint"])
                book = scheme.codebook(bytes.fromhex(sample["statistics"]))
                for report, direction in sample["directions"].items():
                    self.assert_close(
                        book.decode(np.frombuffer(bytes.fromhex(report), np.uint8)),
                        np.array(direction, float).view(complex),
                        2e-5,
                    )


if __name__ == "__main__":
    main()
