// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include "coding/bit_coder.h"
#include "coding/budget.h"
#include "statistics/message.h"

#include <gnuradio/tuckercb/kernel/simd.h>

namespace gr::tuckercb::kernel::qa
{

/// Seeded properties of the statistics coder.
class qa_coding : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_coding);
    CPPUNIT_TEST(any_integers_come_back_whatever_was_expected);
    CPPUNIT_TEST(flags_cost_their_entropy);
    CPPUNIT_TEST(every_budget_is_kept_and_gives_unit_directions);
    CPPUNIT_TEST(every_cut_and_flipped_bit_is_refused);
    CPPUNIT_TEST(garbage_with_a_good_crc_is_refused_or_harmless);
    CPPUNIT_TEST(simd_targets_give_the_same_directions);
    CPPUNIT_TEST_SUITE_END();

    generator d_random{ 4 };

    int below(int limit) { return static_cast<int>(d_random() % limit); }

    static scheme::sptr
    coded(const std::string& name, const tensor_shape& shape, int bits, int budget)
    {
        return scheme::make(name, shape, bits, 1, { { "statistics_bits", budget } });
    }

    std::vector<sample> round_trip(const codebook& book,
                                   const std::vector<sample>& channels)
    {
        const std::size_t slots = channels.size() / book.item_length();
        bytes reports(slots * book.report_bytes());
        std::vector<sample> directions(channels.size());
        CPPUNIT_ASSERT(book.encode(channels.data(), slots, reports.data()).empty());
        CPPUNIT_ASSERT(book.decode(reports.data(), slots, directions.data()).empty());
        return directions;
    }

    void any_integers_come_back_whatever_was_expected()
    {
        for (int trial = 0; trial < 2000; ++trial) {
            std::vector<std::pair<int, double>> values(below(40));
            bit_coder writer;
            for (auto& [value, mean] : values) {
                value = below(1 << below(21)) * (below(2) * 2 - 1);
                mean = std::ldexp(1.3, below(26) - 6);
                writer.integer(value, mean);
            }
            bit_coder reader(writer.finish());
            for (const auto& [value, mean] : values) {
                CPPUNIT_ASSERT_EQUAL(value, reader.integer(0, mean));
            }
        }
    }

    void flags_cost_their_entropy()
    {
        bit_coder writer;
        double entropy = 0.0;
        for (int i = 0; i < 20000; ++i) {
            entropy -= std::log2(writer.flag(below(8) == 0, 0.125) ? 0.125 : 0.875);
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL(entropy, 8.0 * writer.finish().size(), 16.0);
    }

    void every_budget_is_kept_and_gives_unit_directions()
    {
        for (int trial = 0; trial < 60; ++trial) {
            const tensor_shape shape{ 1 + below(7), 1 + below(3) };
            const int size = shape[0] * shape[1];
            const int budget = 168 + below(1 << (1 + below(12)));
            const matrix correlation = random_correlation(
                d_random, size, 1 + below(size), 0.05 + below(20) / 20.0);
            for (const scheme::sptr& feedback :
                 { coded("rc", shape, 5, budget),
                   coded("tdc", shape, 5, budget),
                   coded("iqc", shape, 5, budget),
                   coded("svd", shape, 5, budget),
                   coded("tdc-plus", shape, 4 + below(8), budget),
                   coded("tdc-plus", shape, 17 + below(1008), budget) }) {
                const bytes message = feedback->statistics(correlation).message;
                CPPUNIT_ASSERT_LESSEQUAL(budget, 8 * static_cast<int>(message.size()));
                round_trip(*feedback->codebook_from(message),
                           samples(gaussian(d_random, 4, size)));
            }
        }
    }

    void every_cut_and_flipped_bit_is_refused()
    {
        const scheme::sptr feedback = coded("tdc-plus", { 4, 3 }, 20, 600);
        const bytes message =
            feedback->statistics(random_correlation(d_random, 12, 12, 0.5)).message;
        for (std::size_t bit = 0; bit < 8 * message.size(); ++bit) {
            bytes damaged = message;
            damaged[bit / 8] ^= 1U << bit % 8;
            assert_refused([&] { feedback->codebook_from(damaged); },
                           { bit < 8 ? "version" : "statistics" });
            damaged.resize(bit / 8);
            assert_refused([&] { feedback->codebook_from(damaged); }, { "truncated" });
        }
    }

    void garbage_with_a_good_crc_is_refused_or_harmless()
    {
        int refused = 0;
        int accepted = 0;
        for (const scheme::sptr& feedback : { coded("tdc", { 3, 2 }, 4, 300),
                                              coded("tdc-plus", { 3, 2 }, 6, 300),
                                              coded("tdc-plus", { 3, 2 }, 40, 300) }) {
            const bytes good = open_statistics(
                feedback->fingerprint(),
                feedback->statistics(random_correlation(d_random, 6, 6)).message);
            for (int trial = 0; trial < 4000; ++trial) {
                bytes payload = good;
                payload.resize(1 + below(static_cast<int>(good.size())));
                payload[below(static_cast<int>(payload.size()))] = below(256);
                try {
                    const auto book = feedback->codebook_from(
                        seal_statistics(feedback->fingerprint(), payload));
                    round_trip(*book, samples(gaussian(d_random, 2, 6)));
                    ++accepted;
                } catch (const std::invalid_argument&) {
                    ++refused;
                }
            }
        }
        CPPUNIT_ASSERT(accepted > 0 && refused > accepted);
    }

    void simd_targets_give_the_same_directions()
    {
        const matrix correlation = random_correlation(d_random, 12, 12, 0.5);
        const std::vector<sample> channels =
            samples(adjoint(times(correlation, gaussian(d_random, 12, 50))));
        for (const scheme::sptr& feedback : { coded("tdc", { 4, 3 }, 8, 500),
                                              coded("tdc-plus", { 4, 3 }, 8, 500),
                                              coded("tdc-plus", { 4, 3 }, 90, 900) }) {
            const bytes message = feedback->statistics(correlation).message;
            const std::vector<sample> expected =
                round_trip(*feedback->codebook_from(message), channels);
            for (const std::string& target : simd_targets()) {
                set_simd_target(target);
                CPPUNIT_ASSERT_MESSAGE(
                    target,
                    expected == round_trip(*feedback->codebook_from(message), channels));
            }
        }
    }

public:
    void tearDown() override { set_simd_target(simd_targets().front()); }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_coding);

} // namespace gr::tuckercb::kernel::qa
