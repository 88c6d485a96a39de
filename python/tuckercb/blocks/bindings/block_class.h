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

/// An argument of a constructor that sets one member of its settings.
template <typename Owner, typename Value>
std::pair<const char*, Value Owner::*> field(const char* name, Value Owner::*member)
{
    return { name, member };
}

/// Gives a class a constructor with these arguments, whose defaults are those of
/// `Settings`. `make` gets the settings.
template <typename Settings,
          typename Class,
          typename Make,
          typename... Owners,
          typename... Values>
Class with_init(Class bound,
                Make make,
                std::pair<const char*, Values Owners::*>... fields)
{
    return bound.def(py::init([=](Values... values) {
                         Settings given;
                         ((given.*fields.second = std::move(values)), ...);
                         return make(given);
                     }),
                     py::arg_v(fields.first, Settings().*fields.second)...);
}

} // namespace gr::tuckercb::bindings
