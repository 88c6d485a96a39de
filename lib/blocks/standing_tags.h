// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <vector>

namespace gr::tuckercb
{

/// The latest of each tag that holds until the next of its key, on each port of a block.
///
/// GNU Radio empties every buffer at `start()` and `unlock()`, so a tag on its way is
/// lost. Each block therefore repeats the latest that it sent, and its reader passes over
/// those that it has already taken.
class standing_tags
{
public:
    struct entry {
        unsigned port;
        gr::tag_t tag;
    };

    /// Remembers the tag if it is of such a key.
    void keep(unsigned port, const gr::tag_t& tag);

    /// Whether the tag is a repeat of the one that is remembered.
    bool repeats(unsigned port, const gr::tag_t& tag) const;

    /// Oldest first.
    const std::vector<entry>& all() const { return d_entries; }

private:
    std::vector<entry> d_entries;
};

} // namespace gr::tuckercb
