// SPDX-License-Identifier: GPL-3.0-or-later
#include "guarded.h"

#include <gnuradio/tuckercb/kernel/correlation_estimator.h>
#include <gnuradio/tuckercb/kernel/uci.h>

namespace gr::tuckercb::bindings
{
namespace
{

using kernel::scheme;

/// pybind11 has no holders of const objects; no method of these changes them.
template <typename Object>
std::shared_ptr<Object> held(const std::shared_ptr<const Object>& object)
{
    return std::const_pointer_cast<Object>(object);
}

py::object as_layout(const kernel::layout& items)
{
    return from_package("", "layout")(items.array(), items.subbands(), items.receivers());
}

/// Notes on an object the scheme's call that makes it again, for copying.py.
template <typename Holder, typename... Arguments>
named<typename Holder::element_type> made_by(Holder object,
                                             const scheme& owner,
                                             const char* method,
                                             const Arguments&... arguments)
{
    const py::object made = py::cast(std::move(object));
    const py::object maker = py::cast(&owner, py::return_value_policy::reference);
    if (!made.is(maker)) {
        made.attr("_made_by") = py::make_tuple(maker, method, arguments...);
    }
    return py::reinterpret_borrow<named<typename Holder::element_type>>(made);
}

/// The codebook of the message that `make_message` gives, or without one the first.
template <typename Make>
auto codebook_of(const scheme& self, const Make& make_message)
{
    std::optional<kernel::bytes> message;
    kernel::codebook::sptr book;
    {
        const py::gil_scoped_release released;
        message = make_message();
        book = message ? self.codebook_from(*message) : self.initial_codebook();
    }
    return message ? made_by(held(book), self, "codebook", as_bytes(*message))
                   : made_by(held(book), self, "codebook");
}

/// A method that takes one report as an array.
template <typename Read>
auto of_report(Read read)
{
    return [read](const scheme& self, const report_array& report) {
        return read(self, one_report(self.report_bytes(), report));
    };
}

/// What the estimator and the rotation make of these slots.
kernel::bytes learn(const scheme& self, const py::object& given)
{
    const dense<kernel::sample> snapshots(given);
    if (snapshots.ndim() != 2 || snapshots.shape(0) == 0 ||
        snapshots.shape(1) != self.item_length()) {
        throw py::value_error(self.name() + ": snapshots must have shape (slots, " +
                              std::to_string(self.item_length()) + "), not " +
                              shape_text(snapshots));
    }
    const py::gil_scoped_release released;
    const auto slots = static_cast<int>(snapshots.shape(0));
    kernel::correlation_estimator estimator(self.antennas(),
                                            { slots,
                                              std::nullopt,
                                              0.0,
                                              self.subbands(),
                                              self.learns_from(),
                                              self.receivers() });
    for (int slot = 0; slot < slots; ++slot) {
        estimator.add(snapshots.data(slot));
    }
    if (estimator.empty()) {
        throw py::value_error(self.name() + ": every snapshot is all zero or not finite");
    }
    return self.statistics(estimator.current()).message;
}

} // namespace

void check_not_overridden(const scheme::sptr& given)
{
    const py::type own = py::type::of(py::cast(held(given)));
    for (const char* const method : { "statistics", "codebook", "encoder", "decoder" }) {
        for (const py::handle base : own.attr("__mro__")) {
            if (base.is(py::type::of<scheme>())) {
                break;
            }
            if (base.attr("__dict__").contains(method)) {
                throw py::value_error(
                    base.attr("__name__").cast<std::string>() + " overrides scheme." +
                    method +
                    ", which the blocks would not call; subclass tuckercb.coder instead");
            }
        }
    }
}

void bind_schemes(py::module_& module)
{
    using kernel::scheme_description;
    py::class_<scheme_description>(
        module, "scheme_description", "A line of the registry of schemes.")
        .def_readonly("name", &scheme_description::name)
        .def_readonly("summary", &scheme_description::summary)
        .def_readonly("options", &scheme_description::options)
        .def_readonly("wideband",
                      &scheme_description::wideband,
                      "Whether it is made to cover all subbands with one report.")
        .def_readonly("standard",
                      &scheme_description::standard,
                      "Whether it takes only the 3GPP standard's panels.")
        .def_readonly("own_bits",
                      &scheme_description::own_bits,
                      "Whether it sets the size of its reports itself.")
        .def_readonly("plugin",
                      &scheme_description::plugin,
                      "Whether it came through `register_scheme`.")
        .def_readonly("defaults", &scheme_description::defaults, "Of its options.");
    module.def("schemes", scheme::table, "Every scheme, with its options.");

    py::class_<scheme, std::shared_ptr<scheme>>(
        module, "scheme_base", py::dynamic_attr(), "The compiled part of `scheme`.")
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
        .def(py::init([](const std::string& name,
                         const kernel::layout& items,
                         int bits,
                         std::uint64_t seed,
                         const kernel::scheme_options& options) {
                 return held(scheme::for_layout(name, items, bits, seed, options));
             }),
             "name"_a,
             "shape"_a,
             "bits"_a,
             "seed"_a,
             "options"_a)
        .def(
            "per_subband",
            [](const std::shared_ptr<scheme>& self, int subbands) {
                return made_by(held(kernel::per_subband(self, subbands)),
                               *self,
                               "per_subband",
                               subbands);
            },
            "subbands"_a,
            "This scheme of one subband, with a report for each of so many in an item.")
        .def(
            "encoder",
            [](const std::shared_ptr<scheme>& self, int refresh) {
                return made_by(
                    make_guarded<stamping_encoder>(
                        self->layout(), 1, self, kernel::feedback_settings{ refresh }),
                    *self,
                    "encoder",
                    refresh);
            },
            "refresh"_a = 0,
            "A new user's end. With `refresh`, one with memory starts afresh in every so "
            "many slots, and the decoder needs its stamps.")
        .def(
            "decoder",
            [](const scheme& self) {
                return made_by(
                    make_guarded<kernel::decoder>(self.layout(), 1, self.decoder()),
                    self,
                    "decoder");
            },
            "A new station's end.")
        .def_property_readonly("has_memory",
                               &scheme::has_memory,
                               "Whether a report can depend on the slots before it.")
        .def_property_readonly(
            "period",
            [](const scheme& self) { return self.timing().period; },
            "The slots from one report to the next. The rows between are zero bytes.")
        .def_property_readonly(
            "horizons",
            [](const scheme& self) { return self.timing().horizons; },
            "The slots ahead that its own encoder forecasts for a report; [0] for none.")
        .def_property_readonly("reports_per_slot",
                               &scheme::parts,
                               "1, or the subbands if each has its own report.")
        .def_property_readonly(
            "bits_per_report",
            [](const scheme& self) { return self.payload_bits() / self.parts(); },
            "Of each of those.")
        .def_property_readonly(
            "layout",
            [](const scheme& self) { return as_layout(self.layout()); },
            "Of its channels.")
        .def_property_readonly(
            "direction_layout",
            [](const scheme& self) { return as_layout(self.direction_layout()); },
            "Of its directions, whose layers take the place of the receivers.")
        .def_property_readonly("receivers", &scheme::receivers, "The user's antennas.")
        .def_property_readonly(
            "layers", &scheme::layers, "The most, if the rank is chosen.")
        .def_property_readonly(
            "chooses_rank", &scheme::chooses_rank, "Whether each report says its rank.")
        .def_property_readonly(
            "direction_length", &scheme::direction_length, "antennas x subbands x layers")
        .def_property_readonly(
            "side_bits",
            &scheme::side_bits,
            "What the standard sends for each report beside these bits.")
        .def_property_readonly(
            "caveat", &scheme::caveat, "What to know of these settings, or nothing.")
        .def("rank",
             of_report([](const scheme& self, const std::uint8_t* report) {
                 return self.head_of(report).rank;
             }),
             "report"_a,
             "The layers in one report.")
        .def(
            "cqi",
            of_report([](const scheme& self, const std::uint8_t* report) {
                return self.head_of(report).cqi;
            }),
            "report"_a,
            "The channel quality in one report, from 0 to 15; None if the rank is fixed.")
        .def("indices",
             of_report(kernel::standard_indices),
             "report"_a,
             "For a 3GPP codebook, the `rank` and the standard's indices in one report.")
        .def("_precoders", of_report(kernel::standard_precoders))
        .def("_to_uci",
             [](const scheme& self, const report_array& report, int cqi) {
                 const kernel::uci_report parts =
                     kernel::to_uci(self, one_report(self.report_bytes(), report), cqi);
                 return std::pair(parts.part1, parts.part2);
             })
        .def("_from_uci", kernel::from_uci)
        .def_property_readonly("name", &scheme::name)
        .def_property_readonly("shape", &scheme::shape)
        .def_property_readonly(
            "bits", &scheme::bits, "The bits in one report; the most, if they vary.")
        .def_property_readonly("seed", &scheme::seed)
        .def_property_readonly(
            "options", &scheme::options, "Those that differ from their defaults.")
        .def_property_readonly("antennas", &scheme::antennas)
        .def_property_readonly(
            "subbands",
            &scheme::subbands,
            "The last size of a shape that has four or more, and otherwise 1.")
        .def_property_readonly(
            "item_length", &scheme::item_length, "antennas x subbands x receivers")
        .def_property_readonly("report_bytes", &scheme::report_bytes)
        .def_property_readonly("fingerprint",
                               &scheme::fingerprint,
                               "A hash of the settings, equal on every machine.")
        .def_property_readonly("statistics_numbers",
                               &scheme::statistics_numbers,
                               "The real numbers in one exact statistics update.")
        .def(
            "statistics",
            [](const scheme& self, const kernel::matrix& correlation) {
                kernel::bytes message;
                {
                    const py::gil_scoped_release released;
                    message = self.statistics(correlation).message;
                }
                return as_bytes(message);
            },
            "correlation"_a,
            "The message from which the station builds its codebook; empty if the "
            "scheme needs none.")
        .def(
            "statistics",
            [](const scheme& self, const py::object& snapshots) {
                return as_bytes(learn(self, snapshots));
            },
            py::kw_only(),
            "snapshots"_a,
            "The same from channels (slots, item_length), as the estimator would take "
            "them.")
        .def(
            "codebook",
            [](const scheme& self) {
                return codebook_of(self, [] { return std::nullopt; });
            },
            "The codebook in force before any statistics.")
        .def(
            "codebook",
            [](const scheme& self, const py::bytes& message) {
                const std::string text = message;
                return codebook_of(
                    self, [&] { return kernel::bytes(text.begin(), text.end()); });
            },
            "message"_a,
            "The codebook that a statistics message defines.")
        .def(
            "codebook",
            [](const scheme& self, const kernel::matrix& correlation) {
                return codebook_of(self,
                                   [&] { return self.statistics(correlation).message; });
            },
            "correlation"_a,
            "The codebook that both ends hold after an update with this correlation.")
        .def(
            "codebook",
            [](const scheme& self, const py::object& snapshots) {
                const kernel::bytes message = learn(self, snapshots);
                return codebook_of(self, [&] { return std::optional(message); });
            },
            py::kw_only(),
            "snapshots"_a,
            "The same from channels (slots, item_length).");
}

} // namespace gr::tuckercb::bindings
