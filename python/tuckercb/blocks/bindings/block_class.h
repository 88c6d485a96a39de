// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arguments.h"

#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb::bindings
{

template <typename Block>
using block_class = py::class_<Block,
                               link_block,
                               gr::sync_block,
                               gr::block,
                               gr::basic_block,
                               std::shared_ptr<Block>>;

/// A block's `make`, with that check of the scheme among its arguments.
template <typename Result, typename... Arguments>
auto init_with_scheme(Result (*make)(Arguments...))
{
    return py::init([make](Arguments... arguments) {
        check_not_overridden(
            std::get<kernel::scheme::sptr&>(std::forward_as_tuple(arguments...)));
        return make(arguments...);
    });
}

} // namespace gr::tuckercb::bindings
