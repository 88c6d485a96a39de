// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/tags.h>

#include "blocks/tag_values.h"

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

// Stock blocks pass the tag on while they split a slot into subbands, join those, or pick
// some antennas. So only another reading of the very same values is a disagreement.
std::optional<std::string>
layout_disagreement(const pmt::pmt_t& value, int antennas, int subbands)
{
    const item_layout own{ antennas, subbands };
    const std::optional<item_layout> stream = layout_from(value);
    if (!stream || stream->antennas == antennas ||
        (own.length() != stream->length() && own.length() != stream->antennas)) {
        return std::nullopt;
    }
    return "the stream has " + to_string(*stream) + ", but this block is set for " +
           to_string(own);
}

} // namespace gr::tuckercb::tags
