// SPDX-License-Identifier: GPL-3.0-or-later
#include "rows.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

#include <mutex>

namespace gr::tuckercb::bindings
{

namespace
{

using namespace pybind11::literals;
using kernel::sample;

/// An end for Python, whose threads may call it at once.
template <typename End>
struct locked_end {
    explicit locked_end(End made) : end(std::move(made)) {}

    void serialize(kernel::archive& state)
    {
        const std::lock_guard held(guard);
        state(end, stamps);
    }

    std::unique_ptr<locked_end> copy()
    {
        const std::lock_guard held(guard);
        auto made = std::make_unique<locked_end>(end);
        made->stamps = stamps;
        return made;
    }

    End end;
    std::mutex guard;
    std::vector<std::uint32_t> stamps;
};

template <typename End>
auto end_class(py::module_& module, const char* name, const char* text)
{
    return py::class_<locked_end<End>>(module, name, py::dynamic_attr(), text)
        .def("_copy", &locked_end<End>::copy, without_gil())
        .def("_save", save_state<locked_end<End>>)
        .def("_load", load_state<locked_end<End>>)
        .def(
            "set_statistics",
            [](locked_end<End>& self, const py::bytes& message) {
                const std::string given = message;
                const py::gil_scoped_release released;
                const std::lock_guard held(self.guard);
                self.end.set_statistics({ given.begin(), given.end() });
            },
            "message"_a,
            "Takes what `scheme.statistics` gave. Both ends need it before the same "
            "slot.")
        .def(
            "restart",
            [](locked_end<End>& self) {
                const std::lock_guard held(self.guard);
                self.end.restart();
            },
            without_gil(),
            "Forgets the slots so far, as for a new drop. The statistics stay.");
}

dense<std::uint8_t> encode(locked_end<kernel::encoder>& self,
                           const dense<sample>& channels)
{
    const kernel::scheme& feedback = self.end.feedback();
    return convert_rows<std::uint8_t>(
        "channels",
        channels,
        feedback.item_length(),
        feedback.report_bytes(),
        "are all zero or not finite, and have no report; see tuckercb.no_report",
        [&](auto... arguments) {
            const std::lock_guard held(self.guard);
            std::vector<std::size_t> skipped;
            self.stamps.clear();
            for (const kernel::report_note& note : self.end.encode(arguments...)) {
                if (note.what == kernel::report_note::status::no_direction) {
                    skipped.push_back(self.stamps.size());
                }
                self.stamps.push_back(note.stamp);
            }
            return skipped;
        });
}

dense<sample> decode(locked_end<kernel::decoder>& self,
                     const py::object& reports,
                     const std::optional<std::vector<std::uint32_t>>& stamps,
                     const py::object& no_report)
{
    const kernel::scheme& feedback = self.end.feedback();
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
            const std::lock_guard held(self.guard);
            const auto verdicts = self.end.decode(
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

py::object as_object(kernel::encoder end)
{
    return py::cast(std::make_unique<locked_end<kernel::encoder>>(std::move(end)));
}

py::object as_object(kernel::decoder end)
{
    return py::cast(std::make_unique<locked_end<kernel::decoder>>(std::move(end)));
}

void bind_link_ends(py::module_& module)
{
    end_class<kernel::encoder>(
        module, "encoder", "The user's end of a link, from `scheme.encoder()`.")
        .def("encode",
             encode,
             "channels"_a,
             "Channels (slots, item_length) to reports: uint8 (slots, report_bytes). "
             "Calls of any size give the same bytes.")
        .def(
            "stamps",
            [](locked_end<kernel::encoder>& self) {
                const std::lock_guard held(self.guard);
                return self.stamps;
            },
            without_gil(),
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
