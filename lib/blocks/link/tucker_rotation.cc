// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/tucker_rotation.h>

#include "blocks/scheme_block.h"
#include "blocks/tag_values.h"
#include "checks.h"

#include <gnuradio/tuckercb/tags.h>

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <future>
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
class large_fit_lock
{
public:
    ~large_fit_lock()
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
    tucker_rotation_impl(const kernel::scheme::sptr& scheme, int lag)
        : gr::sync_block(
              "tucker_rotation",
              channel_ports(1, 1, scheme->item_length()),
              gr::io_signature::makev(1,
                                      3,
                                      { item_size<gr_complex>(scheme->item_length()),
                                        item_size<float>(1),
                                        item_size<float>(scheme->item_length()) })),
          slot_block(scheme->layout()), d_scheme(scheme),
          d_lag(kernel::in_range(name(), "lag (slots)", lag, 0, 250)),
          d_powers(scheme->item_length())
    {
        if (scheme->statistics_numbers() == 0) {
            d_correlation.arrived();
        }
    }

    double mismatch() override { return d_mismatch; }
    std::uint64_t updates() override { return d_updates; }
    std::uint64_t bits_sent() override { return d_bits_sent; }

    // A plug-in's update needs Python's lock, which the destructor's caller may hold.
    bool stop() override
    {
        for (const coming_update& one : d_coming) {
            one.result.wait();
        }
        return true;
    }

private:
    struct built_update {
        kernel::statistics_update update;
        kernel::codebook::sptr book;
    };

    struct coming_update {
        std::uint64_t due; ///< By `d_slots`.
        std::future<built_update> result;
    };

    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key != tags::correlation()) {
            return tag.key != tags::statistics();
        }
        d_correlation.arrived();
        if (d_lag == 0) {
            announce(statistics_of(tag.value), tag.offset);
            return false;
        }
        // One is built at a time, and only a few codebooks wait.
        if (!d_coming.empty()) {
            d_coming.back().result.wait();
        }
        const auto build = [this, value = tag.value, with_book = d_coming.size() < 2] {
#ifdef __linux__ // There it applies to this thread alone, which then yields to the
                 // stream.
            setpriority(PRIO_PROCESS, 0, 15);
#endif
            built_update built{ statistics_of(value), nullptr };
            built.book = with_book ? d_scheme->prepare(built.update.message) : nullptr;
            return built;
        };
        d_coming.push_back({ d_slots + d_lag, std::async(std::launch::async, build) });
        return false;
    }

    void announce(const kernel::statistics_update& update, std::uint64_t slot)
    {
        d_mismatch = update.mismatch;
        d_powers = sorted_decibels(update.powers, d_scheme->item_length());
        if (!update.message.empty()) {
            send_tag(0, slot, tags::statistics(), to_pmt(update.message));
            ++d_updates;
            d_bits_sent += 8 * update.message.size();
        }
    }

    void announce_coming(std::uint64_t slot)
    {
        std::future<built_update> result = std::move(d_coming.front().result);
        d_coming.pop_front();
        try {
            built_update built = result.get();
            announce(built.update, slot);
            d_books = { d_books[1], std::move(built.book) };
        } catch (const std::invalid_argument& error) {
            count_bad_tag(std::string("a `correlation` tag is rejected: ") +
                          error.what());
        }
    }

    kernel::statistics_update statistics_of(const pmt::pmt_t& value) const
    {
        std::optional<large_fit_lock> turn;
        if (d_scheme->part().item_length() >= large_fit_lock::least_item_length) {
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
                d_correlation.overdue(1, timeout())) {
                count_bad_tag(d_scheme->name() + " needs a correlation, but " +
                              std::to_string(timeout()) +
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
        for (std::size_t slot = 0; slot < run.slots; ++slot, ++d_slots) {
            while (!d_coming.empty() && d_coming.front().due == d_slots) {
                announce_coming(run.first + slot);
            }
            if (auto* const mismatch = run.output<float>(1)) {
                mismatch[slot] = static_cast<float>(d_mismatch);
            }
            if (auto* const powers = run.output<float>(2)) {
                std::copy(
                    d_powers.begin(), d_powers.end(), powers + slot * d_powers.size());
            }
        }
    }

    kernel::scheme::sptr d_scheme;
    int d_lag;
    std::uint64_t d_slots = 0; ///< Unlike the stream's offsets, it never starts again.
    /// The quantizer may not have reached the update before the latest.
    std::array<kernel::codebook::sptr, 2> d_books;
    std::deque<coming_update> d_coming;
    std::vector<float> d_powers;
    awaited d_correlation;
    std::atomic<double> d_mismatch = 0.0;
    std::atomic<std::uint64_t> d_updates = 0;
    std::atomic<std::uint64_t> d_bits_sent = 0;
};

} // namespace

tucker_rotation::sptr tucker_rotation::make(kernel::scheme::sptr scheme)
{
    return make(std::move(scheme), 0);
}

tucker_rotation::sptr tucker_rotation::make(kernel::scheme::sptr scheme, int lag)
{
    return gnuradio::make_block_sptr<tucker_rotation_impl>(
        required("tucker_rotation", std::move(scheme)), lag);
}

} // namespace gr::tuckercb
