// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tuckercb/kernel/antenna_array.h>
#include <gnuradio/tuckercb/kernel/layout.h>
#include <gnuradio/tuckercb/kernel/tucker.h>

namespace gr::tuckercb::bindings
{

void bind_arrays(py::module_& module)
{
    using kernel::antenna_array;
    using kernel::layout;
    py::class_<layout>(module, "layout_base", "The compiled part of `layout`.")
        .def(py::init<kernel::tensor_shape, int, int, std::string>(),
             "array_shape"_a,
             "subbands"_a,
             "receivers"_a,
             "who"_a)
        .def_static(
            "of_shape",
            [](const kernel::tensor_shape& shape, const std::string& who) {
                return layout::of_shape(who, shape);
            },
            "shape"_a,
            "who"_a = "layout",
            "From a scheme's shape.")
        .def_property_readonly("array_shape",
                               &layout::array,
                               "The size of each mode of the array, fastest first.")
        .def_property_readonly(
            "shape", &layout::shape, "That of a scheme with one report for all subbands.")
        .def_property_readonly("antennas", &layout::antennas)
        .def_property_readonly("subbands", &layout::subbands)
        .def_property_readonly("receivers", &layout::receivers, "The user's antennas.")
        .def_property_readonly(
            "item_length", &layout::item_length, "antennas x subbands x receivers")
        .def("description", &layout::description, "The sizes in words.");

    py::class_<antenna_array>(module,
                              "antenna_array",
                              "Where the antennas are, in the order of a channel item.")
        .def(py::init<std::string>(),
             "description"_a,
             "From 'ura:HxV', 'ura:HxVx2', 'ula:N' or 'ucca:RINGSxSPOKES'.")
        .def(py::init<std::vector<kernel::vector3>, kernel::tensor_shape, int>(),
             "positions"_a,
             "shape"_a = kernel::tensor_shape(),
             "polarizations"_a = 1,
             "From (x, y, z) in wavelengths: x is broadside, y horizontal, z vertical.")
        .def_property_readonly("antennas", &antenna_array::antennas)
        .def_property_readonly("shape", &antenna_array::shape)
        .def_property_readonly("polarizations",
                               &antenna_array::polarizations,
                               "With 2, the halves are slanted by +45 and -45 degrees.")
        .def_property_readonly("positions", &antenna_array::positions)
        .def(
            "response",
            [](const antenna_array& array, double azimuth, double elevation) {
                const auto values =
                    array.response(kernel::direction_from_broadside(azimuth, elevation));
                return dense<std::complex<double>>(array.antennas(), values.data());
            },
            "azimuth"_a,
            "elevation"_a,
            "The channel of one plane wave. Angles are in degrees from broadside.")
        .def("__repr__",
             [](const antenna_array& array) {
                 return py::str("<antenna_array of shape {}>").format(array.shape());
             })
        .def(py::pickle(
            [](const antenna_array& array) {
                return std::tuple(
                    array.positions(), array.shape(), array.polarizations());
            },
            [](const std::tuple<std::vector<kernel::vector3>, kernel::tensor_shape, int>&
                   state) { return std::make_from_tuple<antenna_array>(state); }));
}

void bind_statistics(py::module_& module)
{
    using kernel::tucker_parts;
    py::class_<tucker_parts>(
        module, "tucker_parts", "R_hat = (U kron V) diag(powers) (U kron V)^H.")
        .def_readonly("factors",
                      &tucker_parts::factors,
                      "[V, U, ...]: unitary, strongest column first.")
        .def_property_readonly(
            "powers",
            [](const tucker_parts& parts) {
                return dense<double>(static_cast<py::ssize_t>(parts.powers.size()),
                                     parts.powers.data());
            },
            "One for each combination of columns; V's column runs fastest.")
        .def_readonly("mismatch",
                      &tucker_parts::mismatch,
                      "|R - R_hat| / |R| in the Frobenius norm.")
        .def("matrix", &tucker_parts::correlation, without_gil(), "R_hat.");

    module.def(
        "tucker_decompose",
        [](const kernel::matrix& correlation,
           const kernel::tensor_shape& shape,
           const std::string& fit) {
            return kernel::tucker_decompose(
                correlation, shape, kernel::tucker_fit_from_name(fit));
        },
        "correlation"_a,
        "shape"_a,
        "fit"_a = "kronecker",
        without_gil(),
        "Decomposes a correlation by the paper's closed form, or with fit='marginal' by "
        "each mode's own correlation.");
}

} // namespace gr::tuckercb::bindings
