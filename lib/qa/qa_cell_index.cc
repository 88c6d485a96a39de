// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include "search/cell_index.h"

namespace gr::tuckercb::kernel::qa
{

/// The distance at which a search skips a cell, against pairs of vectors.
class qa_cell_index : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_cell_index);
    CPPUNIT_TEST(every_codeword_lies_within_the_reach_of_its_own_score);
    CPPUNIT_TEST_SUITE_END();

    static constexpr int size = cell_index::coordinates + 1;

    static void normalise(sample* values)
    {
        float power = 0.0F;
        for (int k = 0; k < size; ++k) {
            power += std::norm(values[k]);
        }
        for (int k = 0; k < size; ++k) {
            values[k] /= std::sqrt(power);
        }
    }

    void every_codeword_lies_within_the_reach_of_its_own_score()
    {
        generator random{ 3 };
        for (const float tail : { 0.0F, 1e-3F, 0.3F, 1.0F, 3.0F, 30.0F }) {
            float closest_call = 0.0F;
            for (int trial = 0; trial < 30000; ++trial) {
                std::vector<sample> pair = samples(gaussian(random, 2, size));
                sample* const query = pair.data();
                sample* const codeword = query + size;
                query[size - 1] *= tail;
                normalise(query);
                const float apart = std::pow(0.25F, static_cast<float>(trial % 6 - 1));
                for (int k = 0; k < size; ++k) {
                    codeword[k] = query[k] + apart * codeword[k];
                }
                normalise(codeword);

                const cell_index::point x = cell_index::features_of(query, size);
                const cell_index::point g = cell_index::features_of(codeword, size);
                float distance = 0.0F;
                for (std::size_t k = 0; k < x.size(); ++k) {
                    distance += (x[k] - g[k]) * (x[k] - g[k]);
                }
                const double score = similarity(query, codeword, size);
                const auto bar = static_cast<float>(std::sqrt(score) - 2e-7);
                closest_call =
                    std::max(closest_call, distance / cell_index::reach(x, bar));
            }
            CPPUNIT_ASSERT_LESS(1.0F, closest_call);
            // A longer reach would be safe, but slow.
            CPPUNIT_ASSERT_GREATER(0.9F, closest_call);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_cell_index);

} // namespace gr::tuckercb::kernel::qa
