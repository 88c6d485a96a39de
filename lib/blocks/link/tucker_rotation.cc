// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/tucker_rotation.h>

#include "blocks/scheme_block.h"
#include "blocks/tag_values.h"
#include "kernel/checks.h"

#include <gnuradio/tuckercb/tags.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace gr::tuckercb
{
namespace
{

std::vector<float> sorted_decibels(std::vector<double> powers, int antennas)
{
    constexpr double floor = 1e-10;
    powers.resize(std::max<std::size_t>(powers.size(), antennas));
    std::sort(powers.rbegin(), powers.rend());
    std::vector<float> decibels(antennas);
    for (int i = 0; i < antennas; ++i) {
        decibels[i] =
            static_cast<float>(10.0 * std::log10(std::max(floor, powers[i] / powers[0])));
    }
    return decibels;
}

/// The fit of a very long item takes over 100 MB for a moment, and all users reach it in
/// the same slot. They take turns, and each hands that memory back.
class turn_at_memory
{
public:
    ~turn_at_memory()
    {
#ifdef __GLIBC__
        malloc_trim(0);
#endif
    }

    static constexpr int least_item_length = 4096;

private:
    static inline std::mutex s_mutex;
    std::lock_guard<std::mutex> d_held{ s_mutex };
};

class tucker_rotation_impl : public tucker_rotation, public slot_block
{
public:
    explicit tucker_rotation_impl(const kernel::scheme::sptr& scheme)
        : gr::sync_block(
              "tucker_rotation",
              channel_ports(1, 1, scheme->item_length()),
              gr::io_signature::makev(1,
                                      3,
                                      { item_size<gr_complex>(scheme->item_length()),
                                        item_size<float>(1),
                                        item_size<float>(scheme->item_length()) })),
          slot_block(scheme->layout()), d_scheme(scheme), d_powers(scheme->item_length())
    {
        if (scheme->statistics_numbers() == 0) {
            d_correlation.arrived();
        }
    }

    double mismatch() override { return d_mismatch; }
    std::uint64_t updates() override { return d_updates; }
    std::uint64_t bits_sent() override { return d_bits_sent; }

private:
    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key != tags::correlation()) {
            return tag.key != tags::statistics();
        }
        d_correlation.arrived();
        const kernel::statistics_update update = statistics_of(tag.value);
        d_mismatch = update.mismatch;
        d_powers = sorted_decibels(update.powers, d_scheme->item_length());
        if (!update.message.empty()) {
            send_tag(0, tag.offset, tags::statistics(), to_pmt(update.message));
            ++d_updates;
            d_bits_sent += 8 * update.message.size();
        }
        return false;
    }

    kernel::statistics_update statistics_of(const pmt::pmt_t& value) const
    {
        std::optional<turn_at_memory> turn;
        if (d_scheme->part().item_length() >= turn_at_memory::least_item_length) {
            turn.emplace();
        }
        return d_scheme->statistics(correlation_from(value, d_scheme->part().shape()));
    }

    /// An estimator learns nothing from slots without a direction, so they do not count.
    void await_correlation(const slot_run& run)
    {
        const int length = d_scheme->item_length();
        for (std::size_t slot = 0; slot < run.slots && !d_correlation.is_over(); ++slot) {
            if (kernel::has_direction(run.input<gr_complex>(0) + slot * length, length) &&
                d_correlation.overdue(1, patience())) {
                count_bad_tag(d_scheme->name() + " needs a correlation, but " +
                              std::to_string(patience()) +
                              " slots came without a `correlation` tag; " +
                              (estimator_interval()
                                   ? "each drop ends before the estimator's interval does"
                                   : "put a Correlation Estimator before this block"));
            }
        }
    }

    void process(const slot_run& run) override
    {
        await_correlation(run);
        std::copy_n(run.input<gr_complex>(0),
                    run.slots * d_scheme->item_length(),
                    run.output<gr_complex>(0));
        if (auto* const mismatch = run.output<float>(1)) {
            std::fill_n(mismatch, run.slots, static_cast<float>(d_mismatch));
        }
        if (auto* powers = run.output<float>(2)) {
            for (std::size_t slot = 0; slot < run.slots; ++slot) {
                powers = std::copy(d_powers.begin(), d_powers.end(), powers);
            }
        }
    }

    kernel::scheme::sptr d_scheme;
    std::vector<float> d_powers;
    awaited d_correlation;
    std::atomic<double> d_mismatch = 0.0;
    std::atomic<std::uint64_t> d_updates = 0;
    std::atomic<std::uint64_t> d_bits_sent = 0;
};

} // namespace

tucker_rotation::sptr tucker_rotation::make(kernel::scheme::sptr scheme)
{
    return gnuradio::make_block_sptr<tucker_rotation_impl>(
        required("tucker_rotation", std::move(scheme)));
}

} // namespace gr::tuckercb
