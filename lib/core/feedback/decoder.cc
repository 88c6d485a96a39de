// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/link_ends.h>

#include "checks.h"
#include "feedback/coder_in_step.h"

#include <gnuradio/tuckercb/kernel/archive.h>

#include <algorithm>

namespace gr::tuckercb::kernel
{

decoder::decoder(scheme::sptr feedback, int stamp_bits)
    : link_end(std::move(feedback)),
      d_stamp_mask(~0U >> (32 - in_range("decoder", "stamp_bits", stamp_bits, 16, 32))),
      d_decoded(d_scheme->timing().period > 1 ? d_scheme->direction_length() : 0)
{
}

void decoder::restart()
{
    link_end::restart();
    d_serves_period = false;
    std::fill(d_decoded.begin(), d_decoded.end(), sample());
}

void decoder::serialize(archive& state)
{
    link_end::serialize(state);
    state(d_serves_period, d_decoded);
}

bool decoder::conceal(sample* direction) const
{
    const int period = d_scheme->timing().period;
    const std::uint64_t age =
        d_coder->gap_before(d_slot) * period + (d_phase + period - 1) % period;
    return age > 0 && d_coder->has_begun() && d_coder->get().extrapolate(age, direction);
}

// Prepares the coder on which the report was made, if this end has it: the present one or
// a fresh one. An encoder that missed the same slots, or was never given them, knows no
// gap.
bool decoder::find_origin(const std::uint8_t* report, std::uint32_t stamp)
{
    for (const std::uint32_t epoch : { d_epoch, 0U }) {
        for (const std::uint64_t gap :
             { d_coder->gap_before(d_slot), std::uint64_t{ 0 } }) {
            if (agree(d_coder->stamp_for(report, epoch, gap), stamp)) {
                d_coder->prepare(d_statistics, epoch, gap);
                return true;
            }
        }
        if (agree(coder_in_step(*d_scheme).stamp_for(report, epoch, 0), stamp)) {
            restart();
            d_coder->prepare(d_statistics, epoch, 0);
            return true;
        }
    }
    return false;
}

std::vector<decoder::verdict> decoder::decode(const std::uint8_t* reports,
                                              std::size_t slots,
                                              sample* directions,
                                              const std::uint32_t* stamps)
{
    const int period = d_scheme->timing().period;
    if (period == 1) {
        return decode_due(reports, slots, directions, stamps);
    }
    const int width = d_scheme->report_bytes();
    std::vector<verdict> verdicts(slots, verdict::not_due);
    for (std::size_t slot = 0; slot < slots; ++slot, reports += width) {
        sample* const direction = d_scheme->direction_layout().item(directions, slot);
        if (d_phase == 0 || std::count(reports, reports + width, 0) < width) {
            verdicts[slot] = decode_due(
                reports, 1, direction, stamps == nullptr ? nullptr : stamps + slot)[0];
            d_phase = 1;
            d_serves_period = verdicts[slot] == verdict::decoded;
            std::copy_n(
                direction, d_serves_period ? d_decoded.size() : 0, d_decoded.begin());
            continue;
        }
        miss(1);
        if (!d_serves_period) {
            std::fill_n(direction, d_decoded.size(), sample());
        } else if (!conceal(direction)) {
            std::copy(d_decoded.begin(), d_decoded.end(), direction);
        }
    }
    return verdicts;
}

std::vector<decoder::verdict> decoder::decode_due(const std::uint8_t* reports,
                                                  std::size_t slots,
                                                  sample* directions,
                                                  const std::uint32_t* stamps)
{
    const layout& items = d_scheme->direction_layout();
    const auto report = [&](std::size_t slot) {
        return reports + slot * d_scheme->report_bytes();
    };
    std::vector<verdict> verdicts(slots, verdict::decoded);
    for (std::size_t first = 0; first < slots;) {
        if (stamps == nullptr) {
            d_coder->prepare(d_statistics, d_epoch, d_coder->gap_before(d_slot));
        } else if (!find_origin(report(first), stamps[first])) {
            std::fill_n(items.item(directions, first), items.item_length(), sample());
            verdicts[first++] = verdict::out_of_step;
            ++d_slot;
            continue;
        }
        std::size_t end = first;
        do {
            d_coder->record(report(end++), d_slot++);
        } while (end < slots && (stamps == nullptr ||
                                 agree(d_coder->stamp_for(report(end)), stamps[end])));
        for (const std::size_t slot : d_coder->get().decode(
                 report(first), end - first, items.item(directions, first))) {
            verdicts[first + slot] = verdict::no_report;
        }
        first = end;
    }
    return verdicts;
}

} // namespace gr::tuckercb::kernel
