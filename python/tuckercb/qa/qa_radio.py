# SPDX-License-Identifier: GPL-3.0-or-later
"""The closed loop on samples, through the command."""

from support import TestCase, main


class qa_radio(TestCase):
    def assert_works(self, flags, users=2):
        rows = self.rows_of(f"radio --frames 500 {flags}")
        self.assertEqual(len(rows), users)
        for row in rows:
            self.assertGreater(row["packets_sent"], 200, row)
            self.assertGreaterEqual(row["packets_ok"], 0.99 * row["packets_sent"], row)
            self.assert_close(row["sinr_db"], row["predicted_sinr_db"], 2)

    def test_packets_arrive(self):
        self.assert_works("")
        self.assert_works("--modulation 16qam --bits 32 --phase-error 180 --seed 2")

    def test_packets_arrive_despite_offset_and_lost_reports(self):
        self.assert_works("--frequency-offset 0.2 --feedback-loss 0.2 --seed 3")
        self.assert_works("--frequency-offset -0.8 --seed 4")

    def test_one_report_can_cover_all_subbands(self):
        self.assert_works("--joint --bits 32 --frequency-offset 0.2 --feedback-loss 0.2")
        self.assert_works("--joint --array ura:4x2x2 --scheme etype2:6")

    def test_sixty_four_antennas_serve_four_users(self):
        self.assert_works("--array ura:8x8 --users 4", users=4)

    def test_without_reports_nothing_arrives_and_the_run_ends(self):
        for row in self.rows_of("radio --frames 100 --feedback-loss 1"):
            self.assertEqual((row["packets_sent"], row["packets_ok"], row["sinr_db"]), (0, 0, None))
            self.assertGreaterEqual(row["frames_found"], 99)

    def test_mistakes_get_one_line(self):
        self.assert_mistake("radio --feedback-loss 2", "loss", "2")
        self.assert_mistake("radio --frequency-offset 3", "subcarrier")
        self.assert_mistake("radio --users 70", "70", "64")


if __name__ == "__main__":
    main()
