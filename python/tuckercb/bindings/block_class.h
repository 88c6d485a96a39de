// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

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

/// An `antenna_array`, or anything that `tuckercb.read_array` makes one of.
template <typename Array>
Array array_from(const py::object& given)
{
    return py::module_::import("gnuradio.tuckercb")
        .attr("read_array")(given)
        .cast<Array>();
}

} // namespace gr::tuckercb::bindings
