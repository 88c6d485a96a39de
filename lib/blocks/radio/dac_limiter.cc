// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/dac_limiter.h>

#include "blocks/slot_block.h"
#include "kernel/checks.h"

#include <gnuradio/tuckercb/radio_tags.h>

namespace gr::tuckercb
{
namespace
{

/// Just inside the circle, so that rounding cannot take a limited sample out again.
constexpr double full_scale = 0.999999;

bool fits(gr_complex value)
{
    return value.real() * value.real() + value.imag() * value.imag() <= 1.0F;
}

class dac_limiter_impl : public dac_limiter, public slot_block
{
public:
    dac_limiter_impl(int antennas, std::optional<double> start_time)
        : gr::sync_block("dac_limiter",
                         channel_ports(antennas, antennas, 1),
                         channel_ports(antennas, antennas, 1)),
          d_start_time(start_time)
    {
        kernel::in_range(
            name(), "start_time (seconds)", start_time.value_or(0.0), 0.0, 1e12);
    }

private:
    // `unlock()` keeps the buffers and the radio's clock runs on, so the time has passed.
    void begin_stream() override
    {
        if (!d_start_time || detail() == d_timed.lock()) {
            return;
        }
        d_timed = detail();
        const pmt::pmt_t time =
            pmt::make_tuple(pmt::from_uint64(static_cast<std::uint64_t>(*d_start_time)),
                            pmt::from_double(std::fmod(*d_start_time, 1.0)));
        for (int antenna = 0; antenna < output_signature()->max_streams(); ++antenna) {
            add_item_tag(antenna, nitems_written(antenna), tags::radio().tx_time, time);
        }
    }

    void process(const slot_run& run) override
    {
        for (std::size_t antenna = 0; antenna < run.outputs.size(); ++antenna) {
            const auto* const input = run.input<gr_complex>(antenna);
            auto* const output = run.output<gr_complex>(antenna);
            std::copy_n(input, run.slots, output);
            if (std::count_if(input, input + run.slots, fits) <
                static_cast<std::ptrdiff_t>(run.slots)) {
                limit(run, output);
            }
        }
    }

    void limit(const slot_run& run, gr_complex* values)
    {
        for (std::size_t i = 0; i < run.slots; ++i) {
            if (!fits(values[i])) {
                values[i] =
                    kernel::is_finite(values + i, 1)
                        ? gr_complex(std::polar<double>(full_scale, std::arg(values[i])))
                        : gr_complex();
                count_bad_slot(run.first + i,
                               "a sample is beyond full scale, and is limited");
            }
        }
    }

    std::optional<double> d_start_time;
    std::weak_ptr<gr::block_detail> d_timed; ///< The run that has had its tag.
};

} // namespace

dac_limiter::sptr dac_limiter::make(int antennas, std::optional<double> start_time)
{
    return gnuradio::make_block_sptr<dac_limiter_impl>(
        kernel::in_range("dac_limiter", "antennas", antennas, 1, kernel::max_antennas),
        start_time);
}

} // namespace gr::tuckercb
