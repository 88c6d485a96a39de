// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/tuckercb/api.h>

namespace gr::tuckercb
{

/// A bundle is several streams on one wire: an item holds an item of each in turn. A tag
/// of stream 2 has its key as `2/key` there, so that it finds its way back. A tag without
/// such a number belongs to all.

/// `streams` inputs with items of `item_size` bytes, and their bundle as the output.
TUCKERCB_API std::shared_ptr<gr::sync_block> make_bundler(int item_size, int streams);

/// The reverse.
TUCKERCB_API std::shared_ptr<gr::sync_block> make_unbundler(int item_size, int streams);

} // namespace gr::tuckercb
