// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include "random.h"

#include <gnuradio/tuckercb/kernel/registry.h>

#include <algorithm>

namespace gr::tuckercb::kernel::qa
{
namespace
{

constexpr int toy_antennas = 256;

/// The channel is one antenna alone. Its number goes under a key that depends on all that
/// the coder was ever given, so that any slip gives another antenna.
class cipher_coder : public coder
{
public:
    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        for (std::size_t slot = 0; slot < slots; ++slot, channels += toy_antennas) {
            reports[slot] =
                (std::find(channels, channels + toy_antennas, 1.0F) - channels) ^ d_key;
            mix(reports[slot]);
        }
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        std::fill_n(directions, slots * toy_antennas, sample());
        for (std::size_t slot = 0; slot < slots; ++slot) {
            directions[slot * toy_antennas + (reports[slot] ^ d_key) % toy_antennas] =
                1.0F;
            mix(reports[slot]);
        }
        return {};
    }

    int payload_bits(const std::uint8_t* /*report*/) const override { return 8; }
    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<cipher_coder>(*this);
    }
    void set_statistics(const bytes& payload) override { mix(1000 + payload.at(0)); }
    void skip(std::uint64_t slots) override { mix(2000 + slots); }

private:
    void mix(std::uint64_t event) { d_key = splitmix64(d_key, { event })(); }

    std::uint64_t d_key = 0;
};

class cipher : public scheme
{
public:
    explicit cipher(const scheme_settings& settings) : scheme(settings.with_bits(8)) {}

    bool has_memory() const override { return true; }
    int statistics_numbers() const override { return 1; }
    std::unique_ptr<coder> make_coder() const override
    {
        return std::make_unique<cipher_coder>();
    }

private:
    statistics_update fit_factor(const std::vector<sample>& rows) const override
    {
        return { { static_cast<std::uint8_t>(rows.size() / toy_antennas) }, 0.0, {} };
    }
};

const registered<cipher> cipher_entry("cipher", "a toy", scheme_entry::own_bits);

/// Both ends, with the slots cut into calls at random and differently at each end.
struct toy_link {
    toy_link(const feedback_settings& settings, int subbands)
        : toy(scheme::for_layout("cipher", layout({ toy_antennas }, subbands))),
          user(toy, settings), station(toy), draw(settings.seed)
    {
    }

    template <typename Step>
    void in_pieces(std::size_t slots, const Step& step)
    {
        for (std::size_t first = 0, count = 0; first < slots; first += count) {
            count = std::min<std::size_t>(1 + draw() % 9, slots - first);
            step(first, count);
        }
    }

    /// Sends so many slots, and asserts that each direction is the channel or zero.
    void send(std::size_t slots)
    {
        const layout& items = toy->layout();
        const std::size_t width = toy->report_bytes();
        std::vector<sample> channels(slots * items.item_length());
        for (std::size_t row = 0; row < slots * width; ++row) {
            channels[row * toy_antennas + draw() % toy_antennas] = 1.0F;
        }
        bytes reports(slots * width);
        std::vector<std::uint32_t> stamps;
        in_pieces(slots, [&](std::size_t first, std::size_t count) {
            for (const report_note& note : user.encode(items.item(channels.data(), first),
                                                       count,
                                                       &reports[first * width])) {
                lost.push_back(note.what == report_note::status::lost);
                stamps.push_back(lost.back() ? 0 : note.stamp);
            }
        });
        std::vector<sample> found(channels.size(), 7.0F);
        in_pieces(slots, [&](std::size_t first, std::size_t count) {
            for (const auto verdict : station.decode(&reports[first * width],
                                                     count,
                                                     items.item(found.data(), first),
                                                     &stamps[first])) {
                used.push_back(verdict == decoder::verdict::decoded);
                if (!used.back()) {
                    std::fill_n(items.item(channels.data(), first),
                                items.item_length(),
                                sample());
                }
                ++first;
            }
        });
        CPPUNIT_ASSERT(found == channels);
    }

    bytes some_statistics()
    {
        const std::vector<sample> rows((1 + draw() % 5) * toy_antennas, 1.0F);
        return toy->statistics(correlation_factor{ toy_antennas, 1, rows }).message;
    }

    scheme::sptr toy;
    encoder user;
    decoder station;
    splitmix64 draw;
    std::vector<bool> lost;
    std::vector<bool> used;
};

} // namespace

class qa_link_ends : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_link_ends);
    CPPUNIT_TEST(a_loss_costs_the_reports_until_its_acknowledgement);
    CPPUNIT_TEST(without_acknowledgements_it_costs_those_until_the_refresh);
    CPPUNIT_TEST(no_mishap_gives_a_wrong_direction);
    CPPUNIT_TEST_SUITE_END();

    void a_loss_costs_the_reports_until_its_acknowledgement()
    {
        for (int seed = 0; seed < 60; ++seed) {
            const int delay = seed % 6;
            toy_link link({ 0, 0.15, delay, static_cast<std::uint64_t>(seed) },
                          1 + seed % 4 / 3);
            for (int part = 0; part < 8; ++part) {
                link.send(1 + link.draw() % 60);
                const bytes message = link.some_statistics();
                link.user.set_statistics(message);
                link.station.set_statistics(message);
            }
            int doomed = 0;
            for (std::size_t slot = 0; slot < link.lost.size(); ++slot) {
                doomed = doomed > 0 ? doomed : link.lost[slot] ? delay + 1 : 0;
                CPPUNIT_ASSERT(link.used[slot] == (doomed == 0));
                doomed = std::max(0, doomed - 1);
            }
        }
    }

    void without_acknowledgements_it_costs_those_until_the_refresh()
    {
        toy_link link({ 10, 0.1, std::nullopt }, 1);
        link.send(4000);
        bool is_whole = true;
        for (std::size_t slot = 0; slot < link.lost.size(); ++slot) {
            is_whole = (is_whole || slot % 10 == 0) && !link.lost[slot];
            CPPUNIT_ASSERT(link.used[slot] == is_whole);
        }
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            400, std::count(link.lost.begin(), link.lost.end(), true), 60);
        assert_refused(
            [&] {
                link.toy->encoder({ 0, 0.1, std::nullopt });
            },
            { "never recover" });
    }

    void no_mishap_gives_a_wrong_direction()
    {
        for (int seed = 0; seed < 100; ++seed) {
            toy_link link({ seed % 3 * 7,
                            seed % 2 * 0.2,
                            seed % 5,
                            static_cast<std::uint64_t>(seed) },
                          1 + seed % 3);
            for (int mishap = 0; mishap < 40; ++mishap) {
                link_end& one = link.draw() % 2 == 0 ? static_cast<link_end&>(link.user)
                                                     : link.station;
                switch (link.draw() % 5) {
                case 0:
                    one.restart();
                    break;
                case 1:
                    one.set_statistics(link.some_statistics());
                    break;
                case 2:
                    one.forget_statistics();
                    break;
                case 3:
                    link.station.miss(link.draw() % 3);
                    break;
                default:
                    link.user.restart();
                    link.user.forget_statistics();
                    link.send(1);
                    CPPUNIT_ASSERT(link.used.back() != link.lost.back());
                }
                link.send(link.draw() % 12);
            }
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_link_ends);

} // namespace gr::tuckercb::kernel::qa
