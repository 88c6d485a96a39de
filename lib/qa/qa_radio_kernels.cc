// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include "mac/air_clock.h"
#include "mac/arq.h"
#include "radio/payload_modem.h"
#include "radio/wire_report.h"

#include <boost/algorithm/hex.hpp>

namespace gr::tuckercb::kernel::qa
{

class qa_radio_kernels : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_radio_kernels);
    CPPUNIT_TEST(each_rate_works_at_its_sinr_and_not_far_below);
    CPPUNIT_TEST(a_fast_clock_is_followed_through_a_long_frame);
    CPPUNIT_TEST(acknowledged_payloads_all_arrive_once_and_in_order);
    CPPUNIT_TEST(without_acknowledgements_none_arrives_damaged);
    CPPUNIT_TEST(the_station_keeps_just_ahead_of_the_air);
    CPPUNIT_TEST(the_stored_version_2_report_opens);
    CPPUNIT_TEST_SUITE_END();

    generator d_random{ 8 };

    bytes random_bytes(std::size_t size)
    {
        bytes made(size);
        std::generate(made.begin(), made.end(), [&] { return d_random(); });
        return made;
    }

    /// Of 50 packets in white noise, with a sample clock that is off by `ppm`.
    int arrivals(
        const waveform& format, int rate, double snr, double ppm = 0, double told = 0)
    {
        const payload_modem modem(format);
        const int size = format.fft_size;
        std::vector<sample> points(format.carriers() * format.data_symbols);
        int good = 0;
        for (std::uint16_t slot = 0; slot < 50; ++slot) {
            const packet sent{ packet::kind::whole, random_bytes(50) };
            std::vector<sample> frame(format.frame_symbols() * size);
            modem.modulate(sent, rate, 0, slot, &frame[format.sounding_symbols() * size]);
            const matrix noise = gaussian(d_random, format.frame_symbols(), size);
            for (int symbol = 0; symbol < noise.rows(); ++symbol) {
                for (int bin = 0; bin < size; ++bin) {
                    const double late =
                        1e-6 * ppm * symbol * (size + format.cyclic_prefix);
                    sample& value = frame[symbol * size + bin];
                    value *= sample(
                        std::polar(1.0, -2 * M_PI * late * (1.0 * bin / size - 0.5)));
                    value += sample(noise(symbol, bin) * std::pow(10, -snr / 20));
                }
            }
            const auto heard =
                modem.demodulate(frame.data(), 0, slot, told, points.data());
            good +=
                heard.arrived && heard.arrived->data == sent.data && heard.rate == rate;
        }
        return good;
    }

    void each_rate_works_at_its_sinr_and_not_far_below()
    {
        const waveform format({ 2, 1, "adaptive" });
        int rate = 0;
        for (const mcs& one : mcs_table(format)) {
            CPPUNIT_ASSERT_GREATER(45, arrivals(format, rate, one.least_sinr));
            CPPUNIT_ASSERT_LESS(25, arrivals(format, rate++, one.least_sinr - 4));
        }
    }

    void a_fast_clock_is_followed_through_a_long_frame()
    {
        const waveform format({ 2, 1, "16qam", 64, 16, 4, 12, 256 });
        CPPUNIT_ASSERT_EQUAL(50, arrivals(format, 0, 18, 50, 50));
        CPPUNIT_ASSERT_EQUAL(0, arrivals(format, 0, 18, 50, 0));
    }

    /// Sends 300 payloads in packets of any size, and loses a fifth of these and of the
    /// reports.
    std::pair<std::vector<bytes>, std::vector<bytes>> sent_and_heard(bool acknowledged)
    {
        arq_sender station(acknowledged, 300);
        arq_receiver user;
        std::vector<bytes> sent;
        std::vector<bytes> heard;
        for (int count = 0; count < 300; ++count) {
            sent.push_back(random_bytes(d_random() % (count % 3 == 0 ? 900 : 40)));
            CPPUNIT_ASSERT(station.offer(sent.back()));
        }
        CPPUNIT_ASSERT(!station.offer({}));
        std::vector<std::uint8_t> acks{ 0 };
        for (std::size_t slot = 1; slot < 2000; ++slot) {
            const std::size_t capacity = 20 + d_random() % 200;
            const packet made = station.fill(capacity, slot).made;
            CPPUNIT_ASSERT(made.data.size() <= capacity);
            const bool arrives = d_random() % 5 != 0;
            acks.push_back(acks.back() << 1U | (arrives ? 1U : 0U));
            for (bytes& payload : user.take(arrives ? made : packet())) {
                heard.push_back(std::move(payload));
            }
            if (slot > 12 && d_random() % 5 != 0 && slot % 100 > 15) {
                station.acknowledge(slot - 12, acks[slot - 12]);
            }
        }
        return { sent, heard };
    }

    void acknowledged_payloads_all_arrive_once_and_in_order()
    {
        const auto [sent, heard] = sent_and_heard(true);
        CPPUNIT_ASSERT(sent == heard);
    }

    void without_acknowledgements_none_arrives_damaged()
    {
        const auto [sent, heard] = sent_and_heard(false);
        CPPUNIT_ASSERT(heard.size() > 150 && heard.size() < 270);
        auto next = sent.begin();
        for (const bytes& payload : heard) {
            next = std::find(next, sent.end(), payload);
            CPPUNIT_ASSERT(next++ != sent.end());
        }
    }

    /// A radio of 500 frames a second with an endless buffer, for 20 s. Gives the most
    /// frames that waited in it and the frames that went out, both in the second half.
    static std::pair<int, int> behind_a_buffer(air_clock clock, std::size_t report_ticks)
    {
        std::vector<int> aired{ 0 };
        int made = 0;
        int most = 0;
        for (std::size_t tick = 1; tick <= 10000; ++tick) {
            const double now = static_cast<double>(tick) / 500;
            if (tick > report_ticks && aired[tick - report_ticks] > 0) {
                clock.hear(aired[tick - report_ticks] - 1, now);
            }
            while (clock.is_due(made, now)) {
                ++made;
            }
            aired.push_back(std::min(made, aired.back() + 1));
            most = tick > 5000 ? std::max(most, made - aired.back()) : 0;
        }
        return { most, aired.back() - aired[5000] };
    }

    void the_station_keeps_just_ahead_of_the_air()
    {
        for (const std::optional<double> rate : { std::optional<double>(), { 500.0 } }) {
            const auto [most, aired] = behind_a_buffer({ rate, 0.03 }, 5);
            CPPUNIT_ASSERT(most <= 16 && aired == 5000);
        }
        for (const std::size_t late : { 100, 20000 }) {
            const auto [most, aired] = behind_a_buffer({ 500.0, 0.03 }, late);
            CPPUNIT_ASSERT(most <= 100 && aired == 5000);
        }
    }

    void the_stored_version_2_report_opens()
    {
        const auto feedback = per_subband(scheme::make("tdc", { 2, 2 }, 8), 4);
        const bytes packed =
            pack_report(*feedback, { 1, 258, 0, 20, { 1, 2, 3, 4 }, {}, 2, 5, 3 });
        CPPUNIT_ASSERT_EQUAL(
            std::string("81c102140500000001020304fee4"),
            boost::algorithm::hex_lower(std::string(packed.begin(), packed.end())));
        const auto read = std::get<wire_report>(unpack_report(*feedback, packed));
        CPPUNIT_ASSERT(read.user == 1 && read.slot == 258 && read.sinr == 20 &&
                       read.acks == 5 && read.request == 3 &&
                       read.reports == bytes({ 1, 2, 3, 4 }));
        CPPUNIT_ASSERT(std::holds_alternative<wire_fault>(
            unpack_report(*per_subband(scheme::make("tdc", { 2, 2 }, 8, 2), 4), packed)));
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_radio_kernels);

} // namespace gr::tuckercb::kernel::qa
