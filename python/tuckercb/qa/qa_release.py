# SPDX-License-Identifier: GPL-3.0-or-later
"""What was written against a release keeps working. interface.py made its description."""

import importlib
import json
import re
import sys

import numpy as np
from gnuradio import tuckercb

import interface
from examples import ExampleCase
from support import FIRST, RELEASES, SECOND, main, model_drop, second_tier

#: The modules whose names the releases' examples and manuals let a program import.
MODULES = {
    "installation": "BLOCKS EXAMPLES PREFIX environment",
    "command": "main",
    "feedback_user": "feedback_user",
    "radio.base_station": "base_station",
    "radio.feedback_link": "feedback_link",
    "radio.messages": "MessageBlock from_pdu to_pdu",
    "radio.traffic": "numbered_packet packet_checker packet_source",
    "radio.user_terminal": "user_terminal",
    "recording_sink": "recording_sink",
    "recording_source": "recording_source",
    "scheme": "Caveat scheme scheme_options",
    "studies.radio_loop": "RadioLoop",
}


def takes_all_calls(now, then):
    """Whether one signature accepts what another did, with the same meaning."""
    # A leading underscore only marks an argument of the scheduler's as unused.
    now, then = ([[name.lstrip("_"), *rest] for name, *rest in side] for side in (now, then))
    by_place = [one for one in then if one[1] == "any"]
    added = [one for one in now if one not in then]
    return (
        now[: len(by_place)] == by_place
        and all(one in now for one in then)
        and all(default != interface.REQUIRED or kind == "more" for _, kind, default in added)
    )


class qa_release(ExampleCase):
    @classmethod
    def setUpClass(cls):
        cls.releases = [json.loads((one / "interface.json").read_text()) for one in RELEASES]
        cls.now = json.loads(json.dumps(interface.describe()))

    def pairs(self, part):
        for release in self.releases:
            for name, then in release[part].items():
                self.assertIn(name, self.now[part])
                yield name, self.now[part][name], then

    def test_names_arguments_and_defaults(self):
        for name, now, then in self.pairs("python"):
            for signature in then:
                self.assertTrue(any(takes_all_calls(one, signature) for one in now), (name, now))

    def test_modules_and_the_parts_of_blocks(self):
        for module, names in MODULES.items():
            found = importlib.import_module(f"gnuradio.tuckercb.{module}")
            self.assertLessEqual(set(names.split()), set(dir(found)))
        frame, scheme = tuckercb.waveform(4), tuckercb.scheme("tdc", [4], 4)
        for block, parts in (
            (tuckercb.feedback_user(scheme, ahead=1), "predictor estimator rotation quantizer"),
            (tuckercb.channel_sources("ula:4", 2), "sources"),
            (tuckercb.feedback_users(scheme, 2), "users"),
            (tuckercb.feedback_station(scheme, 2), "dequantizers precoder meter"),
            (tuckercb.base_station(frame, scheme), "scheduler limiter"),
            (tuckercb.user_terminal(frame, scheme), "extractor decoder estimator feedback packer"),
            (tuckercb.packet_source(frame), "sent"),
            (tuckercb.packet_checker(), "good wrong missing"),
            (
                tuckercb.load_channels(FIRST / "recording.sigmf"),
                "users slots subbands receivers antennas axes variable reading chunk_slots",
            ),
        ):
            for part in parts.split():
                self.assertTrue(hasattr(block, part), part)

    def test_schemes_keep_their_order_and_options(self):
        for then in (list(release["schemes"]) for release in self.releases):
            self.assertEqual(list(self.now["schemes"])[: len(then)], then)
        for name, now, then in self.pairs("schemes"):
            self.assertEqual(now[: len(then)], then, name)

    def test_grc_ids_parameters_and_ports(self):
        for name, now, then in self.pairs("grc"):
            for key, parameter in then["parameters"].items():
                own = now["parameters"][key]
                self.assertEqual(own["default"], parameter["default"], (name, key))
                self.assertLessEqual(set(parameter["options"]), set(own["options"]), (name, key))
            for side in ("inputs", "outputs"):
                self.assertEqual(now[side][: len(then[side])], then[side], name)
        for release in self.releases:
            self.assertLessEqual(set(release["examples"]), set(self.now["examples"]))

    def test_commands_and_flags(self):
        for command, now, then in self.pairs("flags"):
            for flag, own in now.items():
                self.assertTrue(flag in then or not own["required"], (command, flag))
            for flag, old in then.items():
                own = now[flag]
                if flag == "--regularization":  # A fixed one made rzf worse than mf at 0 dB.
                    self.assertEqual((old["default"], own["default"]), ("0.01", "None"))
                    own = {**own, "default": old["default"]}
                self.assertEqual({**own, "choices": []}, {**old, "choices": []}, (command, flag))
                self.assertTrue(set(old["choices"]) <= set(own["choices"]) or not own["choices"])

    @second_tier
    def test_the_first_releases_flowgraphs_run(self):
        self.examples = FIRST
        limited, perfect = self.watch("four_users", 500, ["meter", "perfect_meter"])
        self.assertTrue(0.7 < limited[256:].mean() / perfect[256:].mean() < 1)
        ours, theirs = self.watch("wideband", 256, ["ours_mean", "standard_mean"])
        self.assertTrue(ours[128:].mean() > theirs[128:].mean() > 0.6)
        self.assertIn(
            "100 good, 0 missing", self.succeed(sys.executable, self.compile("radio_parts"))
        )
        np.save(self.folder / "h.npy", model_drop(640)[1])
        printed = self.succeed(
            sys.executable, self.compile("replay"), "-f", "h.npy", cwd=self.folder
        )
        self.assertGreater(float(re.search(r"640 slots: SGCS (\S+),", printed)[1]), 0.85)

    @second_tier
    def test_the_second_releases_flowgraphs_run(self):
        self.examples = SECOND
        ours, theirs = self.watch("moving_user", 100, ["ours_mean", "standard_mean"])
        self.assertTrue(ours[80:].mean() > theirs[80:].mean() > 0.6)
        one, chosen = self.watch("layers", 48, ["one_station", "auto_station"])
        self.assertGreater(chosen[32:].mean(), 1.4 * one[32:].mean())
        self.assertGreater(self.watch("scheduled_users", 300, ["mean"], snr=20)[0][200:].mean(), 6)
        clear, noisy = self.watch("own_scheme", 200, ["clear_mean", "noisy_mean"])
        self.assertTrue(0.9 > clear[64:].mean() > noisy[64:].mean() + 0.2)


if __name__ == "__main__":
    main()
