# SPDX-License-Identifier: GPL-3.0-or-later
import re
import sys

import numpy as np
import yaml
from gnuradio import tuckercb
from gnuradio.tuckercb import installation

from examples import ExampleCase
from support import main, model_drop


class qa_examples(ExampleCase):
    def test_one_users_codeword_points_where_the_channel_does(self):
        codeword, channel = self.watch("one_user", 200, ["codeword_pattern", "channel_pattern"])
        miss = abs(codeword.argmax(axis=1) - channel.argmax(axis=1))
        self.assertLessEqual(np.median(miss[100:]), 1)
        self.assertGreater(codeword[100:].max(axis=1).mean(), codeword[:50].max(axis=1).mean() + 3)

    def test_four_users_come_near_perfect_knowledge_and_follow_the_sliders(self):
        def rates(**sliders):
            return [
                rows[256:].mean()
                for rows in self.watch("four_users", 600, ["meter", "perfect_meter"], **sliders)
            ]

        limited, perfect = rates()
        self.assertTrue(0.7 * perfect < limited < perfect, (limited, perfect))
        wide_limited, wide_perfect = rates(snr=20, spread=25)
        self.assertGreater(wide_perfect, perfect + 10)
        self.assertLess(wide_limited, 0.7 * wide_perfect)

    def test_the_compared_schemes_rank_as_they_should(self):
        names = ["rc", "tdc", "iqc", "dft"]
        rc, tdc, iqc, dft = (
            rows.mean()
            for rows in self.watch("compare_schemes", 300, [f"{name}_mean" for name in names])
        )
        self.assertTrue(rc > tdc > iqc > dft > 0.2, (rc, tdc, iqc, dft))

    def test_the_wideband_code_beats_the_standards_at_fewer_bits(self):
        ours, theirs = self.watch("wideband", 256, ["ours_mean", "standard_mean"])
        self.assertTrue(ours[128:].mean() > theirs[128:].mean() > 0.6)

    def test_replay_prints_its_score(self):
        np.save(self.folder / "h.npy", model_drop(640, "ura:4x2")[1])
        printed = self.succeed(
            sys.executable,
            self.compile("replay"),
            "-f",
            self.folder / "h.npy",
            "--shape",
            "4x2",
            "--bits",
            10,
            cwd=self.folder,
        )
        self.assertIn(f"{np.load(self.folder / 'rates.npy').mean():.2f} bit/s/Hz", printed)
        self.assertGreater(float(re.search(r"640 slots: SGCS (\S+),", printed)[1]), 0.95)

    def test_every_block_is_documented_and_in_an_example(self):
        examples = "".join(path.read_text() for path in installation.EXAMPLES.glob("*.grc"))
        for path in installation.BLOCKS.glob("*.yml"):
            block = yaml.safe_load(path.read_text())
            self.assertIn(f"id: {block['id']}\n", examples)
            for parameter in block["parameters"]:
                self.assertIn(parameter["label"].split(" (")[0], block["documentation"])

    def test_the_dropdown_offers_every_scheme_and_option(self):
        block = yaml.safe_load((installation.BLOCKS / "tuckercb_scheme.block.yml").read_text())
        parameters = {parameter["id"]: parameter for parameter in block["parameters"]}
        self.assertEqual(
            {name.partition(":")[0] for name in parameters["name"]["options"]},
            {line.name for line in tuckercb.schemes()},
        )
        self.assertLessEqual(
            {key for line in tuckercb.schemes() for key in line.options}, set(parameters)
        )


if __name__ == "__main__":
    main()
