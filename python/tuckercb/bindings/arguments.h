// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::bindings
{

/// Refuses a Python subclass of `scheme` that replaces a method, since no block would
/// call it.
void check_not_overridden(const kernel::scheme::sptr& scheme);

/// From a number of antennas and one of subbands, or from a layout or a scheme.
inline kernel::layout
layout_from(const std::string& who, const py::object& given, int subbands)
{
    return from_package(".layouts", "layout_of")(who, given, subbands)
        .cast<kernel::layout>();
}

/// The same, but a list is a scheme's shape.
inline kernel::layout layout_of_shape(const std::string& who, const py::object& given)
{
    return from_package(".layouts", "layout_of_shape")(who, given).cast<kernel::layout>();
}

/// That of the directions, for the same and a number of layers or None.
inline kernel::layout directions_from(const std::string& who,
                                      const py::object& given,
                                      int subbands,
                                      std::optional<int> layers)
{
    return from_package(".layouts", "direction_layout_of")(who, given, subbands, layers)
        .cast<kernel::layout>();
}

/// Where a channel is given a layout in place of an array, takes its two other sizes.
inline void
take_sizes(const std::string& who, const py::object& array, int& subbands, int& receivers)
{
    if (!py::isinstance<kernel::layout>(array)) {
        return;
    }
    const kernel::layout items = layout_from(who, array, subbands);
    if (receivers != 1 && receivers != items.receivers()) {
        throw py::value_error(who + ": receivers differs from the layout's " +
                              std::to_string(items.receivers()));
    }
    subbands = items.subbands();
    receivers = items.receivers();
}

/// An `antenna_array`, or anything that `tuckercb.read_array` makes one of.
template <typename Array>
Array array_from(const py::object& given)
{
    return from_package("", "read_array")(given).cast<Array>();
}

} // namespace gr::tuckercb::bindings
