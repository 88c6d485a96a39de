// SPDX-License-Identifier: GPL-3.0-or-later
#include "rows.h"

#include <gnuradio/tuckercb/kernel/codebook.h>

namespace gr::tuckercb::bindings
{

void bind_codebook(py::module_& module)
{
    using kernel::codebook;
    using kernel::sample;
    py::class_<codebook, std::shared_ptr<codebook>>(
        module,
        "codebook",
        py::dynamic_attr(),
        "A scheme's codewords for one set of statistics.")
        .def_property_readonly("item_length", &codebook::item_length)
        .def_property_readonly("direction_length", &codebook::direction_length)
        .def_property_readonly("bits", &codebook::bits)
        .def(
            "encode",
            [](const codebook& book, const dense<sample>& channels) {
                return convert_rows<std::uint8_t>(
                    "channels",
                    channels,
                    book.item_length(),
                    book.report_bytes(),
                    "are all zero or not finite, and get zero bytes; see "
                    "tuckercb.no_report",
                    [&](auto... arguments) { return book.encode(arguments...); });
            },
            "channels"_a,
            "Channels (slots, item_length) to reports: uint8 (slots, ceil(bits / 8)).")
        .def(
            "decode",
            [](const codebook& book,
               const py::object& reports,
               const py::object& no_report) {
                return decode_rows(
                    reports,
                    no_report,
                    book.report_bytes(),
                    book.direction_length(),
                    "are not of this codebook, and get a zero direction",
                    [&](auto... arguments) { return book.decode(arguments...); });
            },
            "reports"_a,
            "no_report"_a = py::none(),
            "Reports to directions, each layer at unit norm: complex64 (slots, "
            "direction_length). The slots of `no_report` give zeros.")
        .def(
            "indices",
            [](const codebook& book, const report_array& report) {
                return book.indices(one_report(book.report_bytes(), report));
            },
            "report"_a,
            "One report's numbers by name: for a 3GPP codebook, the standard's indices.")
        .def(
            "payload_bits",
            [](const codebook& book, const report_array& report) {
                return book.payload_bits(one_report(book.report_bytes(), report));
            },
            "report"_a,
            "The bits of one report without its padding.")
        .def(
            "codewords",
            [](const codebook& book) {
                std::vector<sample> values;
                {
                    const py::gil_scoped_release released;
                    values = book.codewords();
                }
                const py::ssize_t length = book.direction_length();
                return dense<sample>(
                    { static_cast<py::ssize_t>(values.size()) / length, length },
                    values.data());
            },
            "Every direction in index order: complex64 (2**bits, item_length).");
}

} // namespace gr::tuckercb::bindings
