// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include <gnuradio/tuckercb/kernel/registry.h>
#include <gnuradio/tuckercb/kernel/ue.h>

#include <algorithm>

namespace gr::tuckercb::kernel::qa
{
namespace
{

constexpr int clock_period = 3;
constexpr int clock_antennas = 64;

/// All that the clock's encoders were given.
std::vector<sample> clock_input;

/// Its direction is the antenna whose number is the slot's, by the coder's own count.
class clock_coder : public coder
{
public:
    explicit clock_coder(const scheme& owner) : d_length(owner.coded_length()) {}

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        clock_input.insert(clock_input.end(), channels, channels + slots * d_length);
        std::generate_n(reports, slots, [&] { return d_slot += clock_period; });
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        for (std::size_t slot = 0; slot < slots; ++slot) {
            CPPUNIT_ASSERT_EQUAL(d_slot += clock_period, int{ reports[slot] });
            extrapolate(0, directions + slot * clock_antennas);
        }
        return {};
    }

    bool extrapolate(std::uint64_t ahead, sample* direction) const override
    {
        std::fill_n(direction, clock_antennas, sample());
        direction[d_slot + ahead] = 1.0F;
        return true;
    }

    void skip(std::uint64_t slots) override { d_slot += static_cast<int>(slots); }
    int payload_bits(const std::uint8_t* /*report*/) const override { return 8; }
    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<clock_coder>(*this);
    }

private:
    std::size_t d_length;
    int d_slot = -clock_period;
};

class clock_scheme : public scheme
{
public:
    explicit clock_scheme(const scheme_settings& settings) : scheme(settings.with_bits(8))
    {
        set_timing({ clock_period, { 2, 0, 5 } });
    }

    bool has_memory() const override { return true; }
    std::unique_ptr<coder> make_coder() const override
    {
        return std::make_unique<clock_coder>(*this);
    }
};

const registered<clock_scheme> clock_entry("clock", "", scheme_entry::wideband);

/// Two paths that turn at different rates.
std::vector<sample> turning_channels(int slots, int length)
{
    generator random(5);
    matrix gains(slots, 2);
    for (int slot = 0; slot < slots; ++slot) {
        gains(slot, 0) = std::polar(1.0, 0.3 * slot);
        gains(slot, 1) = std::polar(1.0, -0.5 * slot);
    }
    return samples(times(gains, gaussian(random, 2, length)));
}

} // namespace

class qa_timing : public CppUnit::TestCase
{
    CPPUNIT_TEST_SUITE(qa_timing);
    CPPUNIT_TEST(each_slot_gets_its_own_direction_through_losses);
    CPPUNIT_TEST(a_coder_gets_the_forecasts_of_separate_predictors);
    CPPUNIT_TEST_SUITE_END();

    void each_slot_gets_its_own_direction_through_losses()
    {
        for (const int layers : { 1, 2 }) {
            const scheme::sptr clock =
                scheme::make("clock",
                             { 64 },
                             16,
                             1,
                             { { "receivers", layers }, { "layers", layers } });
            ue_settings settings;
            settings.feedback = { 0, 0.3, 1, 2 };
            csi_receiver station(clock);
            int slot = 0;
            int concealed = 0;
            for (const csi_report& report :
                 ue(clock, settings)
                     .step(turning_channels(60, clock->item_length()).data(), 60)) {
                CPPUNIT_ASSERT_EQUAL(slot % clock_period == 0 ? 8 * layers : 0,
                                     report.bits);
                concealed += station.receive(report) == csi_receiver::outcome::concealed;
                for (int layer = 0; layer < layers; ++layer) {
                    CPPUNIT_ASSERT_EQUAL(
                        sample(1.0F), station.direction()[layer * clock_antennas + slot]);
                }
                ++slot;
            }
            CPPUNIT_ASSERT(concealed > 3);
        }
    }

    void a_coder_gets_the_forecasts_of_separate_predictors()
    {
        constexpr int slots = 30;
        const scheme::sptr clock = scheme::make("clock", { clock_antennas });
        const std::vector<sample> channels = turning_channels(slots, clock_antennas);
        ue_settings settings;
        settings.first_report = 7;
        clock_input.clear();
        ue(clock, settings).step(channels.data(), slots);
        CPPUNIT_ASSERT_EQUAL(std::size_t{ 8 } * clock->coded_length(),
                             clock_input.size());
        const sample* first = clock_input.data();
        for (const int ahead : clock->timing().horizons) {
            std::vector<sample> alone(channels.size());
            predictor(clock->layout(), ahead)
                .predict(channels.data(), slots, alone.data());
            const sample* given = first;
            for (int slot = 7; slot < slots; slot += clock_period) {
                CPPUNIT_ASSERT(std::equal(given,
                                          given + clock_antennas,
                                          clock->layout().item(alone.data(), slot)));
                given += clock->coded_length();
            }
            first += clock_antennas;
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_timing);

} // namespace gr::tuckercb::kernel::qa
