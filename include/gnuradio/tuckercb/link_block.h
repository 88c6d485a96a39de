// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/tuckercb/fault_log.h>

namespace gr::tuckercb
{

/// What the blocks of the link share: an item is a slot, and bad input is counted and
/// logged while every slot still gets its item.
class TUCKERCB_API link_block : virtual public gr::sync_block, public fault_log
{
public:
    /// The slots so far whose input could not be used.
    virtual std::uint64_t bad_slots() const = 0;

    /// The tags so far that were rejected, disagreed with the block's settings or were
    /// long overdue. What was in force before a rejected tag stays so.
    virtual std::uint64_t bad_tags() const = 0;
};

} // namespace gr::tuckercb
