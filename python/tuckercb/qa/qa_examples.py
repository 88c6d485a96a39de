# SPDX-License-Identifier: GPL-3.0-or-later
import re
import sys

import numpy as np
import yaml
from gnuradio import tuckercb
from gnuradio.tuckercb import installation

import toy_schemes
from examples import ExampleCase
from support import main, model_drop, second_tier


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
                for rows in self.watch("four_users", 600, ["mean", "perfect_mean"], **sliders)
            ]

        limited, perfect = rates()
        self.assertTrue(0.7 * perfect < limited < perfect, (limited, perfect))
        wide_limited, wide_perfect = rates(snr=20, spread=25)
        self.assertGreater(wide_perfect, perfect + 10)
        self.assertLess(wide_limited, 0.7 * wide_perfect)

    @second_tier
    def test_the_compared_schemes_rank_as_they_should(self):
        names = ["rc", "tdc", "iqc", "dft"]
        rc, tdc, iqc, dft = (
            rows[256:].mean()
            for rows in self.watch("compare_schemes", 500, [f"{name}_mean" for name in names])
        )
        self.assertTrue(rc > tdc > iqc > dft > 0.2, (rc, tdc, iqc, dft))

    def test_the_wideband_code_beats_the_standards_at_fewer_bits(self):
        ours, theirs = self.watch("wideband", 256, ["ours_mean", "standard_mean"])
        self.assertTrue(ours[128:].mean() > theirs[128:].mean() > 0.6)

    @second_tier
    def test_the_moving_user_follows_the_slider_and_the_predictor_helps(self):
        def means(**sliders):
            found = self.watch("moving_user", 160, ["ours_mean", "standard_mean"], **sliders)
            return [rows[96:].mean() for rows in found]

        ours, theirs = means()
        self.assertGreater(ours, theirs)
        for stale, fresh in zip(means(speed=30, ahead=0), means(speed=30)):
            self.assertTrue(stale + 0.1 < fresh < ours, (stale, fresh))

    @second_tier
    def test_a_chosen_rank_beats_one_layer_at_equal_bits(self):
        one, chosen = self.watch("layers", 48, ["one_station", "auto_station"])
        self.assertGreater(chosen[32:].mean(), 1.4 * one[32:].mean())

    def test_three_users_share_two_antennas(self):
        (rates,) = self.watch("scheduled_users", 300, ["mean"], snr=20)
        self.assertGreater(rates[200:].mean(), 6)

    def test_a_scheme_in_a_python_module_runs(self):
        clear, noisy = self.watch("own_scheme", 200, ["clear_mean", "noisy_mean"])
        self.assertTrue(0.9 > clear[64:].mean() > noisy[64:].mean() + 0.2)

    def edited(self, name, **changes):
        """Puts an example with other parameters in place of the installed one."""
        graph = yaml.safe_load((installation.EXAMPLES / f"{name}.grc").read_text())
        graph["blocks"].append(
            {
                "name": "places",
                "id": "variable",
                "parameters": {"value": "[(0, y, 0) for y in range(5)]"},
                "states": {"coordinate": [0, 0], "rotation": 0, "state": "enabled"},
            }
        )
        for block in graph["blocks"]:
            block["parameters"].update(changes.get(block["name"], {}))
        self.examples = self.folder
        (self.folder / f"{name}.grc").write_text(yaml.safe_dump(graph))

    @second_tier
    def test_users_and_sizes_are_typed_once(self):
        self.assertLessEqual(
            len(yaml.safe_load((self.examples / "four_users.grc").read_text())["blocks"]), 15
        )
        toys = {"name": "raw", "plugin": toy_schemes.__file__}
        for users, array in (("1", "'ula:6'"), ("3", "places")):
            self.edited(
                "four_users",
                users={"value": users},
                layout={"array": array, "subbands": "2"},
                scheme=toys,
            )
            limited, perfect = self.watch("four_users", 50, ["mean", "perfect_mean"])
            self.assert_close(limited, perfect, 0.01)

    @second_tier
    def test_an_array_is_text_or_an_expression(self):
        for array in ("ula:5", "'ula:5'", "places", "[0, 1, 2, 3, 4]"):
            fields = {name: {"array": array} for name in ("source", "channel_pattern")}
            self.edited(
                "one_user", layout={"array": "ula:5"}, scheme={"shape": "5", "bits": "4"}, **fields
            )
            self.assertEqual(self.watch("one_user", 2, ["channel_pattern"])[0].shape, (2, 128))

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

    def test_every_block_is_in_an_example(self):
        examples = "".join(path.read_text() for path in installation.EXAMPLES.glob("*.grc"))
        for path in installation.BLOCKS.glob("*.yml"):
            block = yaml.safe_load(path.read_text())
            self.assertIn(f"id: {block['id']}\n", examples)

    def test_the_dropdown_offers_every_scheme_and_no_other(self):
        block = yaml.safe_load((installation.BLOCKS / "tuckercb_scheme.block.yml").read_text())
        built_in = [line.name for line in tuckercb.schemes() if not line.plugin]
        self.assertCountEqual(block["parameters"][0]["options"], built_in)


if __name__ == "__main__":
    main()
