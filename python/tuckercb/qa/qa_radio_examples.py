# SPDX-License-Identifier: GPL-3.0-or-later
import json
import re
import socket
import sys
from pathlib import Path

import numpy as np

from examples import ExampleCase
from support import ProcessCase, main


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def counts(line):
    """Good, missing and wrong packets."""
    return tuple(map(int, re.search(r"(\d+) good, (\d+) missing, (\d+) wrong", line).groups()))


class qa_radio_examples(ExampleCase, ProcessCase):
    def test_the_switch_matters(self):
        for switch, clean in ((True, True), (False, False)):
            (points,) = self.watch("radio_loop", 150 * 768, ["user_0"], feedback=switch)
            error = np.median(abs(abs(points[-20000:]) - 0.5**0.5))
            self.assertEqual(error < 0.1, clean, error)

    def test_a_recording_replays_to_the_same_packets(self):
        path = self.folder / "heard"
        live = self.succeed(sys.executable, self.compile("radio_record"), "--recording", path)
        again = self.succeed(sys.executable, self.compile("radio_replay"), "--recording", path)
        lines = [
            [counts(line) for line in text.splitlines() if line.startswith("user 0")]
            for text in (live, again)
        ]
        self.assertEqual(lines[0][0], (100, 0, 0))
        self.assertEqual(lines[1], lines[0])
        self.assertIn("cf32_le", path.with_suffix(".sigmf-meta").read_text())

    def test_the_small_blocks_make_a_link(self):
        printed = self.succeed(sys.executable, self.compile("radio_parts"))
        self.assertIn("100 good, 0 missing, 0 wrong", printed)

    def test_a_user_comes_back_and_the_other_is_not_disturbed(self):
        air, reports, *heard = (f"tcp://127.0.0.1:{free_port()}" for _ in range(4))
        scripts = {name: self.compile(f"zmq_{name}") for name in ("station", "channel", "user")}

        def start_user(user):
            return self.start(
                sys.executable,
                scripts["user"],
                "--user",
                user,
                "--samples",
                heard[user],
                "--reports",
                reports,
            )

        def next_counts(process):
            return counts(self.wait_for(process, "good", process.stdout))

        self.start(sys.executable, scripts["station"], "--air", air, "--reports", reports)
        self.start(
            sys.executable,
            scripts["channel"],
            "--air",
            air,
            "--samples-0",
            heard[0],
            "--samples-1",
            heard[1],
        )
        steady, doomed = start_user(0), start_user(1)
        next_counts(doomed)
        doomed.kill()
        for _ in range(3):  # Long enough for the station to drop the other user.
            next_counts(steady)
        self.assertEqual(next_counts(start_user(1)), (100, 0, 0))
        steady.terminate()
        good, missing, wrong = counts(steady.stdout.read().splitlines()[-1])
        self.assertGreater(good, 300)
        self.assertEqual((missing, wrong), (0, 0))

    def test_the_uhd_flowgraphs_compile(self):
        # They are never run: a UHD block can search the network for devices.
        for name, *calls in (
            ("uhd_station", "usrp_sink(", "start_time=2"),
            ("uhd_user", "usrp_source(", "set_start_time("),
        ):
            text = self.compile(name).read_text()
            compile(text, name, "exec")
            for call in calls:
                self.assertIn(call, text)

    def test_the_soapy_flowgraphs_set_their_radio_up(self):
        stand_in = Path(__file__).with_name("mock_soapy.py")
        for name, antenna, channels in (("station", "BAND2", 2), ("user", "LNAH", 1)):
            printed = self.succeed(sys.executable, stand_in, self.compile(f"soapy_{name}"), antenna)
            calls = json.loads(printed.splitlines()[-1])
            self.assertIn(["set_antenna", str(channels - 1), antenna], calls)
            self.assertEqual(calls[-1], ["set_hardware_time", "0", ""])


if __name__ == "__main__":
    main()
