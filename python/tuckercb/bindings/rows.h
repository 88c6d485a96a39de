// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <gnuradio/tuckercb/kernel/archive.h>

namespace gr::tuckercb::bindings
{

using report_array = py::array_t<std::uint8_t, py::array::c_style>;

inline const std::uint8_t* one_report(int report_bytes, const report_array& report)
{
    if (report.ndim() != 1 || report.size() != report_bytes) {
        throw py::value_error("one report has shape (" + std::to_string(report_bytes) +
                              ",), not " + shape_text(report));
    }
    return report.data();
}

/// For copying.py: the state of what has a `serialize`, and its reverse.
template <typename Object>
py::bytes save_state(Object& object)
{
    kernel::archive state;
    {
        const py::gil_scoped_release released;
        object.serialize(state);
    }
    return as_bytes(state.saved());
}

template <typename Object>
void load_state(Object& object, const std::string& saved)
{
    const py::gil_scoped_release released;
    kernel::archive state({ saved.begin(), saved.end() });
    object.serialize(state);
}

/// Takes (slots, width) or one row, and gives a result of the same form. Reports keep a
/// mark on the rows that were skipped.
template <typename To, typename From, typename Convert>
dense<To> convert_rows(const std::string& what,
                       const dense<From>& rows,
                       int width,
                       int result_width,
                       const char* fault,
                       Convert convert)
{
    if (rows.ndim() < 1 || rows.ndim() > 2 || rows.shape(rows.ndim() - 1) != width) {
        throw py::value_error(what + " must have shape (slots, " + std::to_string(width) +
                              "), not " + shape_text(rows));
    }
    const py::ssize_t slots = rows.size() / width;
    dense<To> result = rows.ndim() == 1
                           ? dense<To>(result_width)
                           : dense<To>({ slots, py::ssize_t{ result_width } });
    To* const values = result.mutable_data();
    std::vector<std::size_t> skipped;
    {
        const py::gil_scoped_release released;
        skipped = convert(rows.data(), slots, values);
    }
    if (!skipped.empty() && PyErr_WarnFormat(PyExc_RuntimeWarning,
                                             1,
                                             "%zu of %zd %s %s; the first is row %zu",
                                             skipped.size(),
                                             slots,
                                             what.c_str(),
                                             fault,
                                             skipped.front()) < 0) {
        throw py::error_already_set();
    }
    if (std::is_same_v<To, std::uint8_t> && !skipped.empty()) {
        return py::reinterpret_borrow<dense<To>>(
            from_package(".reports", "marked")(result, skipped));
    }
    return result;
}

/// The same from reports to directions, which are zero where there is no report.
template <typename Decode>
dense<kernel::sample> decode_rows(const py::object& reports,
                                  const py::object& no_report,
                                  int width,
                                  int result_width,
                                  const char* fault,
                                  Decode decode)
{
    const dense<std::uint8_t> rows = report_array(reports);
    const py::object missing =
        from_package(".reports", "missing_rows")(reports, no_report);
    dense<kernel::sample> directions =
        convert_rows<kernel::sample>("reports", rows, width, result_width, fault, decode);
    if (!missing.is_none()) {
        directions.attr("__setitem__")(missing, 0);
    }
    return directions;
}

} // namespace gr::tuckercb::bindings
