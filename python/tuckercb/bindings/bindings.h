// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/link_ends.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::tuckercb::bindings
{

using namespace pybind11::literals;

void bind_arrays(py::module_& module);
void bind_statistics(py::module_& module);
void bind_codebook(py::module_& module);
void bind_link_ends(py::module_& module);
void bind_channel_model(py::module_& module);
void bind_forecasts(py::module_& module);
void bind_station(py::module_& module);
void bind_kernels(py::module_& parent);
void bind_plugins(py::module_& module);
void bind_schemes(py::module_& module);
void bind_faults(py::module_& module);
void bind_user_blocks(py::module_& module);
void bind_station_blocks(py::module_& module);
void bind_radio_blocks(py::module_& module);
void bind_peers(py::module_& module);

/// A Python object that signatures, and so the stubs, name as the class of `Type`.
template <typename Type>
struct named : py::object {
    using py::object::object;
};

inline py::bytes as_bytes(const kernel::bytes& values)
{
    return std::string(values.begin(), values.end());
}

/// A name in one of the package's Python modules, as in `(".layouts", "layout_of")`.
inline py::object from_package(const std::string& module, const char* name)
{
    return py::module_::import((TUCKERCB_PACKAGE + module).c_str()).attr(name);
}

/// For calls that take long or wait for a block's lock.
using without_gil = py::call_guard<py::gil_scoped_release>;

/// A NumPy array in C order, converted if need be.
template <typename Value>
using dense = py::array_t<Value, py::array::c_style | py::array::forcecast>;

inline std::string shape_text(const py::array& values)
{
    return py::str(values.attr("shape"));
}

} // namespace gr::tuckercb::bindings

namespace pybind11::detail
{

template <typename Type>
struct handle_type_name<gr::tuckercb::bindings::named<Type>> {
    static constexpr auto name = make_caster<Type>::name;
};

/// A `matrix` is a two-dimensional complex128 array.
template <>
struct type_caster<gr::tuckercb::kernel::matrix> {
    using matrix = gr::tuckercb::kernel::matrix;
    using values = gr::tuckercb::bindings::dense<matrix::value_type>;

    PYBIND11_TYPE_CASTER(matrix, const_name("numpy.ndarray"));

    bool load(handle source, bool /*convert*/)
    {
        const values given = values::ensure(source);
        if (!given || given.ndim() == 0) {
            return false;
        }
        if (given.ndim() != 2) {
            throw value_error("a matrix needs two axes, but the array has shape " +
                              gr::tuckercb::bindings::shape_text(given));
        }
        value =
            matrix(static_cast<int>(given.shape(0)), static_cast<int>(given.shape(1)));
        std::copy_n(given.data(), value.size(), value.data());
        return true;
    }

    static handle
    cast(const matrix& source, return_value_policy /*policy*/, handle /*parent*/)
    {
        return values({ source.rows(), source.columns() }, source.data()).release();
    }
};

} // namespace pybind11::detail
