// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/tags.h>

#include "blocks/tag_values.h"
#include "checks.h"

#include <gnuradio/tuckercb/radio_tags.h>

#define TUCKERCB_TAG(name)                                                               \
    const pmt::pmt_t& name()                                                             \
    {                                                                                    \
        static const pmt::pmt_t key = pmt::intern(#name);                                \
        return key;                                                                      \
    }

namespace gr::tuckercb::tags
{

TUCKERCB_TAG(correlation)
TUCKERCB_TAG(statistics)
TUCKERCB_TAG(drop)
TUCKERCB_TAG(no_report)
TUCKERCB_TAG(layout)
TUCKERCB_TAG(scheme)
TUCKERCB_TAG(interval)
TUCKERCB_TAG(repeated)
TUCKERCB_TAG(stamp)
TUCKERCB_TAG(lost)
TUCKERCB_TAG(not_due)

const radio_keys& radio()
{
    static const radio_keys keys;
    return keys;
}

// Stock blocks pass the tag on while they split a slot into subbands, join those, or pick
// some antennas. So only another reading of the very same values is a disagreement.
std::optional<std::string>
layout_disagreement(const pmt::pmt_t& value, int antennas, int subbands, int receivers)
{
    const std::optional<kernel::layout> stream = layout_from(value);
    if (!stream) {
        return std::nullopt;
    }
    const int length = antennas * subbands * receivers;
    const bool is_whole = length == stream->item_length();
    if (!(stream->antennas() != antennas && (is_whole || length == stream->antennas())) &&
        !(stream->receivers() != receivers && is_whole)) {
        return std::nullopt;
    }
    return "the stream has " + stream->description() + ", but this block is set for " +
           kernel::counted(antennas, "antenna") + " in " +
           kernel::counted(subbands, "subband") +
           (receivers > 1 ? " at " + kernel::counted(receivers, "receive antenna") : "");
}

} // namespace gr::tuckercb::tags
