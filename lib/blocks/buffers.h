// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Remedies for what GNU Radio's buffers do with tags and history.

#include <gnuradio/block.h>

namespace gr::tuckercb
{

/// Frees the tags on a block's outputs that every reader is done with. GNU Radio would
/// keep each for another whole buffer of items, which for reports is thousands of slots.
void free_passed_tags(const gr::block& writer);

/// Gives the block, and all that feed it, their history back. Call it from `start()`.
///
/// `unlock()` rewinds each buffer without the items that a block with history has ahead
/// of its input, so that a stock Delay block delays by nothing from then on.
void restore_history(gr::block& last);

} // namespace gr::tuckercb
