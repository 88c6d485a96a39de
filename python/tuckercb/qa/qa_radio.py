# SPDX-License-Identifier: GPL-3.0-or-later
"""The closed loop on samples, through the command."""

import json

from support import COMMAND, TestCase, main, run, second_tier


class qa_radio(TestCase):
    def assert_works(self, flags, users=2):
        done = run(COMMAND, *f"radio --frames 500 --json {flags}".split())
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("output buffer", done.stderr)
        rows = json.loads(done.stdout)["rows"]
        self.assertEqual(len(rows), users)
        for row in rows:
            self.assertGreater(row["packets_sent"], 200, row)
            self.assertGreaterEqual(row["packets_ok"], 0.99 * row["packets_sent"], row)
            self.assert_close(row["sinr_db"], row["predicted_sinr_db"], 2)

    def test_packets_arrive(self):
        self.assert_works("")
        self.assert_works("--modulation 16qam --bits 32 --phase-error 180 --seed 2")

    @second_tier
    def test_packets_arrive_despite_offset_and_lost_reports(self):
        self.assert_works("--frequency-offset 0.2 --feedback-loss 0.2 --seed 3")
        self.assert_works("--frequency-offset -6.3 --seed 4")

    def test_cheap_radios_deliver_and_show_their_faults(self):
        for array in ("ula:2", "ula:4", "ura:4x4"):
            rows = self.rows_of(f"radio --frames 300 --cheap --phase-noise 60 --array {array}")
            for row, ppm in zip(rows, (25, -25)):
                self.assertGreater(row["packets_ok"], max(100, 0.99 * row["packets_sent"] - 1), row)
                self.assert_close(row["clock_ppm"], ppm, 1)
        self.assertEqual(rows[0]["clipping"] + rows[1]["clipping"], 0)
        (row,) = self.rows_of("radio --frames 100 --users 1 --adc-bits 8 --adc-level -6")
        self.assertGreater(row["clipping"], 0.01)

    @second_tier
    def test_adaptive_modulation_beats_fixed_qpsk(self):
        for flags, least in (
            ("--snr 30", 3),
            ("--snr 5", 1),
            ("--cheap --feedback-loss 0.8 --frames 600", 0.95),
            ("--array ula:1 --users 1 --snr 10", 1),
        ):
            fixed, adaptive = (
                sum(row["goodput"] for row in self.rows_of(f"radio --frames 300 {flags}", *more))
                for more in ([], ["--modulation", "adaptive"])
            )
            self.assertTrue(adaptive > least * fixed > 0.02, (flags, fixed, adaptive))

    @second_tier
    def test_users_that_do_not_go_together_are_served_in_turn(self):
        for flags in (
            "--array ula:2 --users 3",
            "--array ula:1 --users 2",
            "--array ula:2 --skew 4",
        ):
            for row in self.rows_of(f"radio --frames 300 {flags}"):
                self.assertGreater(row["packets_ok"], max(60, 0.98 * row["packets_sent"]), row)

    def test_a_starved_user_is_named_with_the_reason(self):
        done = run(
            COMMAND,
            *"radio --frames 400 --array ula:1 --users 1 --snr 14 --modulation 16qam".split(),
        )
        self.assertRegex(done.stderr, "user 0 gets none.*even alone its SINR is 1[3-6] dB")

    def test_one_report_can_cover_all_subbands(self):
        self.assert_works("--joint --bits 32 --frequency-offset 0.2 --feedback-loss 0.2")
        self.assert_works("--joint --array ura:4x2x2 --scheme etype2:6")

    @second_tier
    def test_sixty_four_antennas_serve_four_users(self):
        self.assert_works("--array ura:8x8 --users 4", users=4)

    def test_without_reports_nothing_arrives_and_the_run_ends(self):
        for row in self.rows_of("radio --frames 100 --feedback-loss 1"):
            self.assertEqual((row["packets_sent"], row["packets_ok"], row["sinr_db"]), (0, 0, None))
            self.assertGreaterEqual(row["frames_found"], 99)

    def test_mistakes_get_one_line(self):
        self.assert_mistake("radio --feedback-loss 2", "loss", "2")
        self.assert_mistake("radio --frequency-offset 9", "subcarrier")
        self.assert_mistake("radio --carrier 915MHz", "--carrier", "915M")
        # 1e-4 x 250,000 = 25 Hz of Doppler shift, at a wavelength of 0.328 m.
        self.assert_mistake("radio --carrier 915M --sample-rate 250k --speed 99", "is 29 km/h")
        self.assert_mistake("radio --users 70", "70", "64")


if __name__ == "__main__":
    main()
