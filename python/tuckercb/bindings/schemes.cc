// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::bindings
{
namespace
{

using namespace pybind11::literals;
using kernel::codebook;
using kernel::sample;
using kernel::scheme;

/// pybind11 has no holders of const objects; no method of these changes them.
template <typename Object>
std::shared_ptr<Object> held(const std::shared_ptr<const Object>& object)
{
    return std::const_pointer_cast<Object>(object);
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
        throw py::value_error("codebook: " + what + " must have shape (slots, " +
                              std::to_string(width) + "), not " + shape_text(rows));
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

void bind_codebook(py::module_& module)
{
    py::class_<codebook, std::shared_ptr<codebook>>(
        module, "codebook", "A scheme's codewords for one set of statistics.")
        .def_property_readonly("antennas", &codebook::antennas)
        .def_property_readonly("bits", &codebook::bits)
        .def(
            "encode",
            [](const codebook& book, const dense<sample>& channels) {
                return convert_rows<std::uint8_t>(
                    "channels",
                    channels,
                    book.antennas(),
                    book.report_bytes(),
                    "are all zero or not finite, and get zero bytes",
                    [&](auto... arguments) { return book.encode(arguments...); });
            },
            "channels"_a,
            "Channels (slots, antennas) to reports: uint8 (slots, ceil(bits / 8)).")
        .def(
            "decode",
            [](const codebook& book,
               const py::array_t<std::uint8_t, py::array::c_style>& reports) {
                return convert_rows<sample>(
                    "reports",
                    dense<std::uint8_t>(reports),
                    book.report_bytes(),
                    book.antennas(),
                    "are not of this codebook, and get a zero direction",
                    [&](auto... arguments) { return book.decode(arguments...); });
            },
            "reports"_a,
            "Reports to unit-norm directions: complex64 (slots, antennas).")
        .def(
            "codewords",
            [](const codebook& book) {
                std::vector<sample> values;
                {
                    const py::gil_scoped_release released;
                    values = book.codewords();
                }
                const py::ssize_t antennas = book.antennas();
                return dense<sample>(
                    { static_cast<py::ssize_t>(values.size()) / antennas, antennas },
                    values.data());
            },
            "Every direction in index order: complex64 (2**bits, antennas).");
}

py::bytes statistics_message(const scheme& self, const kernel::matrix& correlation)
{
    std::string message;
    {
        const py::gil_scoped_release released;
        const kernel::bytes bytes = self.statistics(correlation).message;
        message.assign(bytes.begin(), bytes.end());
    }
    return message;
}

} // namespace

void bind_schemes(py::module_& module)
{
    bind_codebook(module);

    using kernel::scheme_description;
    py::class_<scheme_description>(
        module, "scheme_description", "A line of the table of schemes.")
        .def_readonly("name", &scheme_description::name)
        .def_readonly("summary", &scheme_description::summary)
        .def_readonly("options", &scheme_description::options);
    module.def("schemes", scheme::table, "Every scheme, with its options.");

    py::class_<scheme, std::shared_ptr<scheme>>(
        module, "scheme_base", "The compiled part of `scheme`.")
        .def(py::init([](const std::string& name,
                         const kernel::tensor_shape& shape,
                         int bits,
                         std::uint64_t seed,
                         const kernel::scheme_options& options) {
                 return held(scheme::make(name, shape, bits, seed, options));
             }),
             "name"_a,
             "shape"_a,
             "bits"_a,
             "seed"_a,
             "options"_a)
        .def_property_readonly("name", &scheme::name)
        .def_property_readonly("shape", &scheme::shape)
        .def_property_readonly("bits", &scheme::bits, "The bits in one report.")
        .def_property_readonly("seed", &scheme::seed)
        .def_property_readonly(
            "options", &scheme::options, "Those that differ from their defaults.")
        .def_property_readonly("antennas", &scheme::antennas)
        .def_property_readonly("report_bytes", &scheme::report_bytes)
        .def_property_readonly("fingerprint",
                               &scheme::fingerprint,
                               "A hash of the settings, equal on every machine.")
        .def_property_readonly("statistics_numbers",
                               &scheme::statistics_numbers,
                               "The real numbers in one exact statistics update.")
        .def("statistics",
             statistics_message,
             "correlation"_a,
             "The message from which the station builds its codebook; empty if the "
             "scheme needs none.")
        .def(
            "codebook",
            [](const scheme& self) { return held(self.initial_codebook()); },
            without_gil(),
            "The codebook in force before any statistics.")
        .def(
            "codebook",
            [](const scheme& self, const py::bytes& message) {
                const std::string text = message;
                const py::gil_scoped_release released;
                return held(self.codebook_from({ text.begin(), text.end() }));
            },
            "message"_a,
            "The codebook that a statistics message defines.")
        .def(
            "codebook",
            [](const scheme& self, const kernel::matrix& correlation) {
                return held(self.codebook_from(self.statistics(correlation).message));
            },
            "correlation"_a,
            without_gil(),
            "The codebook that both ends hold after an update with this correlation.");
}

} // namespace gr::tuckercb::bindings
