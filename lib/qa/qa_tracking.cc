// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include "portable_functions.h"
#include "random.h"

#include <gnuradio/tuckercb/kernel/archive.h>
#include <gnuradio/tuckercb/kernel/predictor.h>
#include <gnuradio/tuckercb/kernel/scheme.h>
#include <gnuradio/tuckercb/kernel/simd.h>

#include <boost/crc.hpp>

namespace gr::tuckercb::kernel::qa
{

/// tdc-track's ends must agree to the last bit, on whatever machines they run.
class qa_tracking : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_tracking);
    CPPUNIT_TEST(portable_functions_agree_with_the_library);
    CPPUNIT_TEST(every_target_gives_the_stored_bits);
    CPPUNIT_TEST(a_saved_predictor_goes_on_with_the_same_bits);
    CPPUNIT_TEST(a_copied_encoder_keeps_its_state_from_before_a_loss);
    CPPUNIT_TEST_SUITE_END();

    /// Rays that turn, of which one is replaced now and then, and all at a jump.
    class rays
    {
    public:
        explicit rays(int length) : d_responses(6, std::vector<sample>(length)) {}

        std::vector<sample> next()
        {
            std::vector<sample> item(d_responses.front().size());
            for (std::size_t ray = 0; ray < d_responses.size(); ++ray) {
                if (d_slot % 701 == 0 || d_slot % 300 == 50 * ray) {
                    d_dopplers.at(ray) = 0.02 * d_normals();
                    for (sample& value : d_responses[ray]) {
                        value.real(d_normals());
                        value.imag(d_normals());
                    }
                }
                const auto gain =
                    portable_phasor(d_dopplers.at(ray) * static_cast<double>(d_slot));
                for (std::size_t at = 0; at < item.size(); ++at) {
                    item[at] += sample(portable_product(gain, d_responses[ray][at]));
                }
            }
            ++d_slot;
            return item;
        }

    private:
        std::vector<std::vector<sample>> d_responses;
        std::array<double, 6> d_dopplers{};
        portable_normal d_normals{ splitmix64(5) };
        std::size_t d_slot = 0;
    };

    struct stored_run {
        tensor_shape shape;
        int bits;
        int slots;
        /// The CRC-32 of all directions. They show any difference in the state.
        std::uint32_t check;
    };

    static void assert_stored(const stored_run& run, const std::string& target)
    {
        const auto feedback = scheme::make("tdc-track", run.shape, run.bits);
        feedback_settings lossy;
        lossy.loss = 0.02;
        encoder user = feedback->encoder(lossy);
        decoder station = feedback->decoder();
        rays channel(feedback->item_length());
        bytes report(feedback->report_bytes());
        std::vector<sample> direction(feedback->item_length());
        boost::crc_32_type check;
        double sum = 0.0;
        for (int slot = 0; slot < run.slots; ++slot) {
            const std::vector<sample> item = channel.next();
            if (user.encode(item.data(), 1, report.data())[0].what ==
                report_note::status::lost) {
                station.miss(1);
                continue;
            }
            station.decode(report.data(), 1, direction.data());
            check.process_bytes(direction.data(), direction.size() * sizeof(sample));
            sum += similarity(item.data(), direction.data(), feedback->antennas());
        }
        CPPUNIT_ASSERT_GREATER(0.6, sum / run.slots);
        CPPUNIT_ASSERT_EQUAL_MESSAGE(
            target, run.check, std::uint32_t{ check.checksum() });
    }

    void portable_functions_agree_with_the_library()
    {
        for (int step = -499; step < 500; ++step) {
            const double turns = step / 1000.0;
            const auto phasor = std::polar(1.0, two_pi * turns);
            CPPUNIT_ASSERT_LESS(1e-10, std::abs(portable_phasor(turns + 3) - phasor));
            CPPUNIT_ASSERT_DOUBLES_EQUAL(turns, portable_turns(5.0 * phasor), 1e-6);
            CPPUNIT_ASSERT_DOUBLES_EQUAL(
                40 * turns, portable_log2(std::exp2(40 * turns)), 1e-7);
        }
    }

    void every_target_gives_the_stored_bits()
    {
        std::vector<stored_run> runs{ { { 8, 2, 2, 13 }, 256, 100, 0x197748D9U },
                                      { { 67 }, 99, 50, 0x8FAA1878U },
                                      { { 3, 2, 1, 3 }, 32, 1500, 0x3A4F8178U } };
        if (std::getenv("TUCKERCB_LONG_SOAK") != nullptr) {
            runs.push_back({ { 3, 2, 1, 3 }, 32, 100000, 0xF20331E2U });
        }
        for (const std::string& target : simd_targets()) {
            set_simd_target(target);
            for (const stored_run& run : runs) {
                assert_stored(run, target);
            }
        }
        set_simd_target(simd_targets().front());
    }

    void a_saved_predictor_goes_on_with_the_same_bits()
    {
        const layout items({ 3, 2 }, 2, 2);
        predictor first(items, 2);
        rays channel(items.item_length());
        std::vector<sample> wanted(items.item_length());
        std::vector<sample> found = wanted;
        for (int slot = 0; slot < 40; ++slot) {
            archive saved;
            saved(first);
            predictor second(items, 2);
            archive{ saved.saved() }(second);
            const std::vector<sample> item = channel.next();
            first.predict(item.data(), 1, wanted.data());
            second.predict(item.data(), 1, found.data());
            CPPUNIT_ASSERT(found == wanted);
        }
        assert_refused([&] { archive{ bytes(9) }(first); }, { "truncated" });
    }

    void a_copied_encoder_keeps_its_state_from_before_a_loss()
    {
        const auto feedback = scheme::make("tdc-track", { 6 }, 16);
        encoder user = feedback->encoder({ 0, 0.3, 2 });
        rays channel(6);
        bytes wanted(2);
        bytes found(2);
        for (int slot = 0; slot < 40; ++slot) {
            encoder copy = user;
            const std::vector<sample> item = channel.next();
            const report_note note = user.encode(item.data(), 1, wanted.data())[0];
            CPPUNIT_ASSERT_EQUAL(note.stamp,
                                 copy.encode(item.data(), 1, found.data())[0].stamp);
            CPPUNIT_ASSERT(found == wanted);
        }
        encoder unheard = feedback->encoder({ 0, 1.0, 2 });
        unheard.encode(channel.next().data(), 1, found.data());
        assert_refused([&] { archive()(unheard); }, { "acknowledgement" });
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_tracking);

} // namespace gr::tuckercb::kernel::qa
