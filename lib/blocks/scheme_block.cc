// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme_block.h"

#include "blocks/tag_values.h"
#include "checks.h"
#include "statistics/message.h"

#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{

kernel::scheme::sptr required(const std::string& who, kernel::scheme::sptr scheme)
{
    if (!scheme) {
        kernel::refuse(who, "the scheme is missing");
    }
    return scheme;
}

gr::io_signature::sptr report_port(const kernel::scheme& scheme)
{
    return gr::io_signature::make(1, 1, scheme.report_bytes());
}

report_block::report_block(kernel::scheme::sptr scheme) : d_scheme(std::move(scheme))
{
    if (d_scheme->statistics_numbers() == 0) {
        d_statistics.arrived();
    }
}

bool report_block::take_tag(const gr::tag_t& tag)
{
    if (tag.key == tags::statistics()) {
        d_statistics.arrived();
        const kernel::bytes message = message_from(tag.value);
        take_statistics(message, tag.offset);
        d_epoch = kernel::epoch_of(message);
        if (d_described_at != tag.offset) {
            d_stream_epoch.reset();
        }
        return false;
    }
    const auto origin = tag.key == tags::scheme() ? origin_from(tag.value) : std::nullopt;
    if (!origin) {
        return true;
    }
    d_statistics.arrived(); // If the user's end has none, it says so itself.
    d_described_at = tag.offset;
    d_stream_epoch = origin->epoch;
    if (origin->fingerprint != d_scheme->fingerprint()) {
        d_stream_epoch.reset();
        count_bad_tag("the reports are of " + origin->description +
                      ", but this block has " + d_scheme->description());
    }
    return false;
}

std::vector<std::uint32_t> report_block::stamps(const slot_run& run)
{
    if (!d_scheme->has_memory()) {
        return {};
    }
    std::vector<gr::tag_t> found;
    get_tags_in_range(found, 0, run.first, run.first + run.slots, tags::stamp());
    std::vector<std::uint32_t> values(run.slots);
    for (const gr::tag_t& tag : found) {
        values[tag.offset - run.first] = whole_number(tag.value).value_or(0);
        d_is_stamped = true;
    }
    return values;
}

bool report_block::in_step(const slot_run& run)
{
    if (d_statistics.overdue(run.slots, timeout())) {
        count_bad_tag(d_scheme->name() + " needs statistics, but " +
                      std::to_string(timeout()) +
                      " reports came without a `statistics` tag; a plain file keeps no "
                      "tags, and the Recording Sink does");
    }
    if (d_stream_epoch == 0U && d_epoch != 0) {
        forget_statistics(run.first);
        d_epoch = 0;
    }
    if (d_stream_epoch.value_or(d_epoch) == d_epoch) {
        return true;
    }
    if (d_described_at == run.first) {
        count_bad_tag(
            "the reports were made with statistics that this block did not get, "
            "and are not used: a `statistics` tag was lost on the way");
    }
    return false;
}

} // namespace gr::tuckercb
