// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include <gnuradio/tuckercb/kernel/precoder.h>

#include <algorithm>

namespace gr::tuckercb::kernel::qa
{

class qa_precoder : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_precoder);
    CPPUNIT_TEST(zero_forcing_nulls_the_others);
    CPPUNIT_TEST(twins_and_absentees_harm_nobody);
    CPPUNIT_TEST(more_users_than_antennas_stay_finite);
    CPPUNIT_TEST(regularization_leads_to_the_matched_filter);
    CPPUNIT_TEST(bad_settings_are_refused);
    CPPUNIT_TEST_SUITE_END();

    generator d_random{ 3 };

    /// One beam a column, for one direction a row.
    static matrix beams_for(const matrix& rows,
                            const std::string& method = "zf",
                            double regularization = 0.0)
    {
        const std::vector<sample> directions = samples(rows);
        std::vector<sample> beams(directions.size());
        std::vector<const sample*> inputs;
        std::vector<sample*> outputs;
        for (std::size_t at = 0; at < beams.size(); at += rows.columns()) {
            inputs.push_back(&directions[at]);
            outputs.push_back(&beams[at]);
        }
        precoder(rows.columns(), rows.rows(), method, regularization)
            .beams(inputs.data(), outputs.data());
        matrix columns(rows.columns(), rows.rows());
        for (int user = 0; user < rows.rows(); ++user) {
            for (int antenna = 0; antenna < rows.columns(); ++antenna) {
                columns(antenna, user) = outputs[user][antenna];
            }
        }
        return columns;
    }

    void zero_forcing_nulls_the_others()
    {
        for (const int users : { 1, 3, 7 }) {
            const matrix channels = gaussian(d_random, users, 7);
            const matrix beams = beams_for(channels);
            const matrix received = times(channels, beams);
            const matrix gram = times(adjoint(beams), beams);
            for (int user = 0; user < users; ++user) {
                CPPUNIT_ASSERT_DOUBLES_EQUAL(1.0, gram(user, user).real(), 1e-6);
                for (int other = 0; other < users; ++other) {
                    const double level = std::abs(received(user, other));
                    CPPUNIT_ASSERT(user == other ? level > 0.01 : level < 1e-6);
                }
            }
        }
    }

    void twins_and_absentees_harm_nobody()
    {
        const matrix pair = gaussian(d_random, 2, 5);
        matrix crowd(5, 5); // Users 1 and 2 are twins, 3 is absent, and 4 is broken.
        std::copy_n(pair.data(), 10, crowd.data());
        std::copy_n(&pair(1, 0), 5, &crowd(2, 0));
        crowd(4, 0) = std::numeric_limits<double>::infinity();
        const matrix expected = beams_for(pair);
        const matrix beams = beams_for(crowd);
        for (int antenna = 0; antenna < 5; ++antenna) {
            for (int user = 0; user < 5; ++user) {
                const auto value = user < 3 ? expected(antenna, std::min(user, 1)) : 0.0;
                CPPUNIT_ASSERT_LESS(1e-5, std::abs(beams(antenna, user) - value));
            }
        }
    }

    void more_users_than_antennas_stay_finite()
    {
        const matrix beams = beams_for(gaussian(d_random, 5, 2));
        for (int user = 0; user < 5; ++user) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                1.0, std::norm(beams(0, user)) + std::norm(beams(1, user)), 1e-6);
        }
    }

    void regularization_leads_to_the_matched_filter()
    {
        const matrix channels = gaussian(d_random, 3, 4);
        const matrix matched = beams_for(channels, "mf");
        CPPUNIT_ASSERT_LESS(1e-6, distance(beams_for(channels, "rzf", 1e9), matched));
        CPPUNIT_ASSERT_LESS(
            1e-6, distance(beams_for(channels, "rzf", 0.0), beams_for(channels)));
        CPPUNIT_ASSERT_GREATER(0.1, distance(beams_for(channels), matched));
    }

    void bad_settings_are_refused()
    {
        assert_refused([] { precoder(64, 65, "zf", 0.0); }, { "65", "64" });
        assert_refused([] { precoder(1025, 1, "zf", 0.0); }, { "1025", "1024" });
        assert_refused([] { precoder(4, 2, "mmse", 0.0); }, { "mmse", "rzf" });
        assert_refused([] { precoder(4, 2, "rzf", -1.0); }, { "regularization" });
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_precoder);

} // namespace gr::tuckercb::kernel::qa
