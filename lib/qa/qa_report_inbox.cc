// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include "mac/report_inbox.h"

#include <boost/algorithm/hex.hpp>

namespace gr::tuckercb::kernel::qa
{

class qa_report_inbox : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_report_inbox);
    CPPUNIT_TEST(the_stored_version_1_report_opens);
    CPPUNIT_TEST(reports_wait_for_their_own_statistics);
    CPPUNIT_TEST(disorder_is_counted_and_spares_the_other_user);
    CPPUNIT_TEST(damage_and_other_schemes_are_told_apart);
    CPPUNIT_TEST(reports_age_out_also_where_the_slot_wraps);
    CPPUNIT_TEST_SUITE_END();

    using verdict = report_inbox::verdict;

    generator d_random{ 5 };
    scheme::sptr d_scheme = scheme::make("tdc", { 2, 2 }, 8);
    report_inbox d_inbox{ "test", d_scheme, waveform({ 4, 2 }), 10 };

    bytes packet(int user,
                 std::uint16_t slot,
                 const bytes& statistics = {},
                 bool attached = false)
    {
        return pack_report(*d_scheme,
                           { user,
                             slot,
                             epoch_of(statistics),
                             20,
                             { 1, 2, 3, 4 },
                             attached ? statistics : bytes() });
    }

    void expect(verdict expected, const bytes& sent, std::uint64_t now)
    {
        CPPUNIT_ASSERT_EQUAL(static_cast<int>(expected),
                             static_cast<int>(d_inbox.take(sent, now)));
    }

    void expect_directions(const bytes& statistics, std::uint64_t now)
    {
        const bytes reports{ 1, 2, 3, 4 };
        std::vector<sample> directions(16);
        d_scheme->codebook_from(statistics)->decode(reports.data(), 4, directions.data());
        CPPUNIT_ASSERT(directions == d_inbox.latest(0, now)->directions);
    }

    void the_stored_version_1_report_opens()
    {
        bytes stored;
        boost::algorithm::unhex(std::string("010194041f010200000000140401020304159382"),
                                std::back_inserter(stored));
        CPPUNIT_ASSERT(stored == packet(1, 258));
        expect(verdict::accepted, stored, 260);
        CPPUNIT_ASSERT_EQUAL(std::uint64_t{ 258 }, d_inbox.latest(1, 260)->slot);
        CPPUNIT_ASSERT_EQUAL(20, d_inbox.last_status()->sinr);
    }

    void reports_wait_for_their_own_statistics()
    {
        const bytes first =
            d_scheme->statistics(random_correlation(d_random, 4, 2)).message;
        const bytes second =
            d_scheme->statistics(random_correlation(d_random, 4, 2)).message;
        expect(verdict::unknown_statistics,
               packet(0, 1, first),
               9); // The station came late.
        CPPUNIT_ASSERT(d_inbox.latest(0, 9) == nullptr);
        expect(verdict::accepted, packet(0, 2, first, true), 9);
        expect(verdict::accepted, packet(0, 3, first), 9);
        expect(verdict::unknown_statistics, packet(0, 4, second), 9);
        expect_directions(first, 9);
        expect(verdict::accepted, packet(0, 5, second, true), 9);
        expect_directions(second, 9);
        expect(verdict::corrupt, packet(0, 6, bytes(9, 1), true), 9);
        expect(verdict::accepted, packet(0, 7), 9); // The user has restarted.
    }

    void disorder_is_counted_and_spares_the_other_user()
    {
        expect(verdict::accepted, packet(0, 2), 9);
        expect(verdict::accepted, packet(0, 6), 9);
        expect(verdict::repeated, packet(0, 6), 9);
        expect(verdict::reordered, packet(0, 4), 9);
        expect(verdict::stale, packet(0, 9), 9);
        expect(verdict::accepted, packet(1, 3), 9);
        CPPUNIT_ASSERT_EQUAL(std::uint64_t{ 3 }, d_inbox.lost());
        CPPUNIT_ASSERT_EQUAL(std::uint64_t{ 6 }, d_inbox.latest(0, 9)->slot);
    }

    void damage_and_other_schemes_are_told_apart()
    {
        const bytes good = packet(0, 1);
        for (std::size_t bit = 0; bit < 8 * good.size(); ++bit) {
            bytes damaged = good;
            damaged[bit / 8] ^= 1U << bit % 8;
            expect(verdict::corrupt, damaged, 2);
            damaged.resize(bit / 8);
            expect(verdict::corrupt, damaged, 2);
        }
        expect(verdict::foreign, packet(2, 1), 2);
        expect(verdict::foreign,
               pack_report(*scheme::make("tdc", { 2, 2 }, 8, 2),
                           { 0, 1, 0, 0, bytes(4), {} }),
               2);
        expect(verdict::accepted, good, 2);
    }

    void reports_age_out_also_where_the_slot_wraps()
    {
        expect(verdict::stale, packet(0, 2), 65538);
        expect(verdict::accepted, packet(0, 65520), 65538); // It waited in a buffer.
        CPPUNIT_ASSERT(d_inbox.latest(0, 65538) != nullptr);
        expect(verdict::accepted, packet(0, 65535), 65538);
        expect(verdict::accepted, packet(0, 1), 65538);
        CPPUNIT_ASSERT(d_inbox.latest(0, 65548) != nullptr);
        CPPUNIT_ASSERT(d_inbox.latest(0, 65549) == nullptr);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_report_inbox);

} // namespace gr::tuckercb::kernel::qa
