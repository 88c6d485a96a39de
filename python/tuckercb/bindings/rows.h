// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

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

/// Takes (slots, width) or one row, and gives a result of the same form.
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
    return result;
}

} // namespace gr::tuckercb::bindings
