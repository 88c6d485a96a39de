// SPDX-License-Identifier: GPL-3.0-or-later
#include "guarded.h"

namespace gr::tuckercb::bindings
{
namespace
{

template <typename End>
auto end_class(py::module_& module, const char* name, const char* text)
{
    using self_type = guarded<End>;
    return py::class_<self_type>(module, name, py::dynamic_attr(), text)
        .def("_copy",
             [](self_type& self) {
                 return self.use(
                     [&](End& held) { return make_guarded<End>(self.items, 1, held); });
             })
        .def("_save", save_state<self_type>)
        .def("_load", load_state<self_type>)
        .def(
            "set_statistics",
            [](self_type& self, const py::bytes& message) {
                const std::string given = message;
                self.use([&](End& held) {
                    held.set_statistics({ given.begin(), given.end() });
                });
            },
            "message"_a,
            "Takes what `scheme.statistics` gave. Both ends need it before the same "
            "slot.")
        .def(
            "restart",
            [](self_type& self) { self.use([](End& held) { held.restart(); }); },
            "Forgets the slots so far, as for a new drop. The statistics stay.");
}

dense<std::uint8_t> encode(guarded<stamping_encoder>& self, const dense<sample>& channels)
{
    const kernel::scheme& feedback = self.held.feedback();
    return convert_rows<std::uint8_t>(
        "channels",
        channels,
        feedback.item_length(),
        feedback.report_bytes(),
        "are all zero or not finite, and have no report; see tuckercb.no_report",
        [&](auto... arguments) {
            const std::lock_guard lock(self.guard);
            std::vector<std::size_t> skipped;
            self.held.stamps.clear();
            for (const kernel::report_note& note : self.held.encode(arguments...)) {
                if (note.what == kernel::report_note::status::no_direction) {
                    skipped.push_back(self.held.stamps.size());
                }
                self.held.stamps.push_back(note.stamp);
            }
            return skipped;
        });
}

dense<sample> decode(guarded<kernel::decoder>& self,
                     const py::object& reports,
                     const std::optional<std::vector<std::uint32_t>>& stamps,
                     const py::object& no_report)
{
    const kernel::scheme& feedback = self.held.feedback();
    return decode_rows(
        reports,
        no_report,
        feedback.report_bytes(),
        feedback.direction_length(),
        "are not of this scheme or build on something that did not come, and get a zero "
        "direction",
        [&](const std::uint8_t* rows, std::size_t slots, sample* directions) {
            if (stamps && stamps->size() != slots) {
                throw std::invalid_argument("there are " + std::to_string(slots) +
                                            " reports, but " +
                                            std::to_string(stamps->size()) + " stamps");
            }
            const std::lock_guard lock(self.guard);
            const auto verdicts = self.held.decode(
                rows, slots, directions, stamps ? stamps->data() : nullptr);
            std::vector<std::size_t> skipped;
            for (std::size_t slot = 0; slot < slots; ++slot) {
                if (verdicts[slot] != kernel::decoder::verdict::decoded &&
                    verdicts[slot] != kernel::decoder::verdict::not_due) {
                    skipped.push_back(slot);
                }
            }
            return skipped;
        });
}

} // namespace

void bind_link_ends(py::module_& module)
{
    end_class<stamping_encoder>(
        module, "encoder", "The user's end of a link, from `scheme.encoder()`.")
        .def("encode",
             encode,
             "channels"_a,
             "Channels (slots, item_length) to reports: uint8 (slots, report_bytes). "
             "Calls of any size give the same bytes.")
        .def(
            "stamps",
            [](guarded<stamping_encoder>& self) {
                return self.use([](stamping_encoder& held) { return held.stamps; });
            },
            "For each report of the last call, a number that names all that it builds "
            "on.");
    end_class<kernel::decoder>(
        module, "decoder", "The station's end of a link, from `scheme.decoder()`.")
        .def("decode",
             decode,
             "reports"_a,
             "stamps"_a = py::none(),
             "no_report"_a = py::none(),
             R"(Reports to directions: complex64 (slots, direction_length).

Each layer has unit norm, and one beyond a report's rank is zeros. So are the slots of
`no_report`, which by default is `tuckercb.no_report(reports)`.

With the encoder's `stamps`, a report that builds on something that did not come gives zeros.
Without them, the decoder trusts that it gets every report in order.)");
}

} // namespace gr::tuckercb::bindings
