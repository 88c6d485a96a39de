// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/tdc_track/interval_coder.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// A coder whose reports each build on the last and fill all their bits. The report of
/// all ones makes both ends start from nothing.
class stepping_coder : public coder
{
public:
    explicit stepping_coder(const scheme& feedback)
        : d_feedback(feedback), d_restart(interval_coder::all_ones(feedback.bits()))
    {
    }

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) final
    {
        for (; slots > 0; --slots, reports += d_restart.size()) {
            if (!encode_one(channels, reports)) {
                std::copy(d_restart.begin(), d_restart.end(), reports);
                restart();
            }
            channels += d_feedback.coded_length();
        }
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) final
    {
        std::vector<std::size_t> bad;
        for (std::size_t slot = 0; slot < slots; ++slot, reports += d_restart.size()) {
            sample* const direction = d_feedback.layout().item(directions, slot);
            if (std::equal(d_restart.begin(), d_restart.end(), reports)) {
                extrapolate(d_feedback.timing().period, direction);
                restart();
            } else if (!decode_one(reports, direction)) {
                std::fill_n(direction, d_feedback.item_length(), sample());
                bad.push_back(slot);
            }
        }
        return bad;
    }

    int payload_bits(const std::uint8_t* /*report*/) const final
    {
        return d_feedback.bits();
    }

private:
    /// Returns false if the channel has become another one.
    virtual bool encode_one(const sample* channel, std::uint8_t* report) = 0;
    /// Returns false for bytes that are no report.
    virtual bool decode_one(const std::uint8_t* report, sample* direction) = 0;
    virtual void restart() = 0;

    const scheme& d_feedback;
    bytes d_restart;
};

} // namespace gr::tuckercb::kernel
