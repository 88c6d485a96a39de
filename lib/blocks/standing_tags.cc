// SPDX-License-Identifier: GPL-3.0-or-later
#include "standing_tags.h"

#include <gnuradio/tuckercb/tags.h>

#include <algorithm>

namespace gr::tuckercb
{

void standing_tags::keep(unsigned port, const gr::tag_t& tag)
{
    static const std::vector<pmt::pmt_t> keys{ tags::layout(),     tags::interval(),
                                               tags::drop(),       tags::correlation(),
                                               tags::statistics(), tags::scheme() };
    if (std::find(keys.begin(), keys.end(), tag.key) == keys.end()) {
        return;
    }
    const auto is_replaced = [&](const entry& old) {
        return old.port == port && old.tag.key == tag.key;
    };
    d_entries.erase(std::remove_if(d_entries.begin(), d_entries.end(), is_replaced),
                    d_entries.end());
    d_entries.push_back({ port, tag });
}

bool standing_tags::repeats(unsigned port, const gr::tag_t& tag) const
{
    return tag.srcid == tags::repeated() &&
           std::any_of(d_entries.begin(), d_entries.end(), [&](const entry& old) {
               return old.port == port && old.tag.key == tag.key &&
                      pmt::equal(old.tag.value, tag.value);
           });
}

} // namespace gr::tuckercb
