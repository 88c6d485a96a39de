// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include <gnuradio/tuckercb/kernel/scheme.h>
#include <gnuradio/tuckercb/kernel/simd.h>

#include <algorithm>

namespace gr::tuckercb::kernel::qa
{

/// Every SIMD target against a plain loop over all codewords.
class qa_search : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_search);
    CPPUNIT_TEST(finds_the_best_codeword);
    CPPUNIT_TEST(finds_the_best_for_random_settings);
    CPPUNIT_TEST(finds_the_best_among_many_antennas);
    CPPUNIT_TEST(finds_the_best_of_a_base_with_repeats_and_zeros);
    CPPUNIT_TEST(finds_the_best_of_a_base_that_the_correlation_nearly_cancels);
    CPPUNIT_TEST(a_codeword_finds_itself);
    CPPUNIT_TEST(a_report_does_not_depend_on_its_batch);
    CPPUNIT_TEST_SUITE_END();

    generator d_random{ 2 };

    static void
    assert_best(const scheme& feedback, const matrix& correlation, const matrix& rows)
    {
        const int size = feedback.antennas();
        const bytes message = feedback.statistics(correlation).message;
        const std::vector<sample> channels = samples(rows);
        const std::vector<sample> codewords =
            feedback.codebook_from(message)->codewords();
        std::vector<double> best(rows.rows());
        for (std::size_t slot = 0; slot < best.size(); ++slot) {
            for (std::size_t at = 0; at < codewords.size(); at += size) {
                best[slot] = std::max(
                    best[slot], similarity(&channels[slot * size], &codewords[at], size));
            }
        }
        for (const std::string& target : simd_targets()) {
            set_simd_target(target);
            const codebook::sptr book = feedback.codebook_from(message);
            bytes reports(best.size() * book->report_bytes());
            std::vector<sample> directions(channels.size());
            book->encode(channels.data(), best.size(), reports.data());
            book->decode(reports.data(), best.size(), directions.data());
            for (std::size_t slot = 0; slot < best.size(); ++slot) {
                const double found =
                    similarity(&channels[slot * size], &directions[slot * size], size);
                CPPUNIT_ASSERT_DOUBLES_EQUAL_MESSAGE(
                    target, best[slot], found, 1e-5 * best[slot]);
            }
        }
        set_simd_target(simd_targets().front());
    }

    void finds_the_best_codeword()
    {
        struct setting {
            tensor_shape shape;
            int bits;
        };
        for (const setting& one : { setting{ { 1 }, 3 },
                                    { { 2 }, 1 },
                                    { { 7 }, 5 },
                                    { { 3, 5 }, 9 },
                                    { { 2, 3, 2 }, 12 },
                                    { { 8, 8 }, 11 } }) {
            for (const char* name : { "rc", "tdc" }) {
                const scheme::sptr feedback = scheme::make(name, one.shape, one.bits, 5);
                const int size = feedback->antennas();
                for (const matrix& correlation :
                     { random_correlation(d_random, size, size, 0.1),
                       random_correlation(d_random, size, size, 0.7),
                       random_correlation(d_random, size, 2),
                       random_correlation(d_random, size, 1), // All tie.
                       matrix::identity(size) }) {
                    const matrix strangers = gaussian(d_random, 11, size);
                    assert_best(*feedback, correlation, strangers);
                    assert_best(*feedback,
                                correlation,
                                adjoint(times(correlation, adjoint(strangers))));
                }
            }
        }
    }

    /// Channels that follow R, with noise from none to all.
    matrix noisy_channels(const matrix& correlation, int count)
    {
        const int size = correlation.rows();
        matrix rows = adjoint(times(correlation, gaussian(d_random, size, count)));
        const matrix noise = gaussian(d_random, count, size);
        for (int row = 0; row < count; ++row) {
            const double level = std::abs(rows(row, 0)) * std::pow(10.0, row % 6 - 4);
            for (int i = 0; i < size; ++i) {
                rows(row, i) = std::conj(rows(row, i)) + level * noise(row, i);
            }
        }
        return rows;
    }

    void finds_the_best_for_random_settings()
    {
        const auto pick = [&](int least, int most) {
            return least + static_cast<int>(d_random() % (most - least + 1));
        };
        for (int trial = 0; trial < 40; ++trial) {
            const scheme::sptr feedback = scheme::make(trial % 2 == 0 ? "rc" : "tdc",
                                                       { pick(1, 6), pick(2, 5) },
                                                       pick(10, 13),
                                                       trial);
            const int size = feedback->antennas();
            const matrix correlation = random_correlation(
                d_random, size, pick(1, size), std::pow(0.8, pick(0, 6) * pick(1, 8)));
            assert_best(*feedback, correlation, noisy_channels(correlation, 18));
        }
    }

    // Past 64 coordinates, the 16-bit sums go block by block.
    void finds_the_best_among_many_antennas()
    {
        for (const int side : { 9, 12, 17 }) {
            const scheme::sptr feedback = scheme::make("tdc", { side, side }, 9);
            const int size = feedback->antennas();
            matrix rows = gaussian(d_random, 12, size);
            rows(0, size - 1) = 1e3;
            std::fill_n(&rows(1, 64), size - 64, 0.0);
            std::fill_n(&rows(2, 0), size, std::complex(1.0, 1.0));
            assert_best(*feedback, matrix::identity(size), rows);
        }
    }

    // Entries of equal size and phase also drive the 8-bit products to their limits.
    void finds_the_best_of_a_base_with_repeats_and_zeros()
    {
        constexpr int size = 4;
        matrix base(2048, size);
        std::generate_n(base.data(), base.size(), [&] {
            return std::complex(1.0, 1.0) * (static_cast<double>(d_random() % 3) - 1.0);
        });
        for (int row = 0; row < base.rows(); ++row) {
            base(row, 1 + row % 3) = { 1.0, 1.0 };
        }
        matrix rows = gaussian(d_random, 40, size);
        std::copy_n(base.data(), 20 * size, rows.data());
        matrix lopsided(size, size);
        lopsided(0, 0) = 1.0;
        const scheme::sptr feedback =
            scheme::make("rc", { size }, 11, 1, { { "base", base } });
        assert_best(*feedback, matrix::identity(size), rows);
        lopsided(1, 1) = 1e-4;
        assert_best(*feedback, lopsided, rows);
    }

    void finds_the_best_of_a_base_that_the_correlation_nearly_cancels()
    {
        constexpr int size = 128;
        const auto beam = [](int number, int antenna) {
            return std::polar(1.0, 2.0 * M_PI * number * antenna / size);
        };
        matrix base = gaussian(d_random, 1024, size);
        matrix paths(size, 2);
        for (int antenna = 0; antenna < size; ++antenna) {
            paths(antenna, 0) = beam(0, antenna);
            paths(antenna, 1) = beam(2, antenna);
            for (int row = 0; row < base.rows(); ++row) {
                base(row, antenna) = 0.1 * base(row, antenna) + beam(1, antenna);
            }
        }
        assert_best(*scheme::make("rc", { size }, 10, 1, { { "base", base } }),
                    times(paths, adjoint(paths)),
                    gaussian(d_random, 300, size));
    }

    void a_codeword_finds_itself()
    {
        const scheme::sptr feedback = scheme::make("tdc", { 4, 3 }, 10);
        const codebook::sptr book = feedback->codebook_from(
            feedback->statistics(random_correlation(d_random, 12, 12, 0.5)).message);
        bytes reports(2048);
        book->encode(book->codewords().data(), 1024, reports.data());
        for (std::size_t index = 0; index < 1024; ++index) {
            CPPUNIT_ASSERT_EQUAL(
                index, std::size_t{ 256 } * reports[2 * index] + reports[2 * index + 1]);
        }
    }

    void a_report_does_not_depend_on_its_batch()
    {
        constexpr std::size_t slots = 300;
        const scheme::sptr feedback = scheme::make("rc", { 6 }, 12);
        for (const double decay : { 1e-3, 1.0 }) {
            const codebook::sptr book = feedback->codebook_from(
                feedback->statistics(random_correlation(d_random, 6, 6, decay)).message);
            const std::vector<sample> channels = samples(gaussian(d_random, slots, 6));
            bytes together(2 * slots);
            bytes alone(2 * slots);
            book->encode(channels.data(), slots, together.data());
            for (std::size_t slot = 0; slot < slots; ++slot) {
                book->encode(&channels[6 * slot], 1, &alone[2 * slot]);
            }
            CPPUNIT_ASSERT(together == alone);
        }
    }

public:
    void tearDown() override { set_simd_target(simd_targets().front()); }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_search);

} // namespace gr::tuckercb::kernel::qa
