// SPDX-License-Identifier: GPL-3.0-or-later
#include "coder_in_step.h"

#include "checks.h"
#include "random.h"

#include <gnuradio/tuckercb/kernel/archive.h>

#include <boost/endian/conversion.hpp>

namespace gr::tuckercb::kernel
{

coder_in_step::coder_in_step(const coder_in_step& other)
    : d_scheme(other.d_scheme), d_coder(other.d_coder ? other.d_coder->clone() : nullptr),
      d_epoch(other.d_epoch), d_gap(other.d_gap), d_stamp(other.d_stamp),
      d_last_slot(other.d_last_slot)
{
}

std::uint64_t coder_in_step::gap_before(std::uint64_t slot) const
{
    return d_stamp == 0 ? 0 : slot - d_last_slot - 1;
}

void coder_in_step::prepare(const bytes& statistics,
                            std::uint32_t epoch,
                            std::uint64_t gap)
{
    if (!d_coder || (epoch == 0 && d_epoch != 0)) {
        d_coder = d_scheme.make_coder();
        d_epoch = 0;
    }
    if (epoch != d_epoch) {
        d_coder->set_statistics(statistics);
        d_epoch = epoch;
    }
    d_gap = gap;
    if (gap > 0) {
        d_coder->skip(gap * d_scheme.timing().period);
    }
}

std::uint32_t coder_in_step::stamp_for(const std::uint8_t* report,
                                       std::uint32_t epoch,
                                       std::uint64_t gap) const
{
    if (!d_scheme.has_memory()) {
        return epoch;
    }
    std::uint64_t hash = 0;
    const auto add = [&](std::uint64_t word) { hash = splitmix64(hash ^ word)(); };
    add(std::uint64_t{ d_stamp } << 32U | epoch);
    add(gap);
    int left = d_scheme.report_bytes();
    for (; left >= 8; left -= 8, report += 8) {
        add(boost::endian::load_big_u64(report));
    }
    for (; left > 0; --left) {
        add(*report++);
    }
    return std::max<std::uint32_t>(hash >> 32U, 1);
}

std::uint32_t coder_in_step::record(const std::uint8_t* report, std::uint64_t slot)
{
    const std::uint32_t stamp = stamp_for(report);
    d_stamp = keeps_reports(d_scheme) ? std::max(stamp, 1U) : 0;
    d_gap = 0;
    d_last_slot = slot;
    return stamp;
}

void coder_in_step::serialize(archive& state)
{
    bool has_coder = d_coder != nullptr;
    state(has_coder, d_epoch, d_gap, d_stamp, d_last_slot);
    if (state.is_loading()) {
        d_coder = has_coder ? d_scheme.make_coder() : nullptr;
    }
    if (has_coder && !d_coder->serialize(state)) {
        refuse(d_scheme.description(),
               "its coder cannot save its memory, so an end that has begun can be "
               "copied but not pickled");
    }
}

} // namespace gr::tuckercb::kernel
