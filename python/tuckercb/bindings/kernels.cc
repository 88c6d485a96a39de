// SPDX-License-Identifier: GPL-3.0-or-later
/// `tuckercb.kernel`, with the two ends of the link and the loop around them.

#include "guarded.h"

#include <gnuradio/tuckercb/kernel/cluster_channel.h>
#include <gnuradio/tuckercb/kernel/link.h>

namespace gr::tuckercb::bindings
{
namespace
{

void bind_ends(py::module_& module)
{
    using kernel::csi_report;
    using settings = kernel::ue_settings;
    py::class_<settings> of_ue(module, "_ue_settings");
    of_ue.def_readwrite("ahead", &settings::ahead)
        .def_readwrite("window", &settings::window)
        .def_readwrite("forgetting", &settings::forgetting)
        .def_readwrite("interval", &settings::interval)
        .def_readwrite("hold", &settings::hold)
        .def_readwrite("estimates", &settings::estimates)
        .def_readwrite("first_report", &settings::first_report)
        .def_readwrite("period", &settings::period)
        .def_readwrite("sends_cqi", &settings::sends_cqi);
    const auto of_feedback = [&](const char* name, auto member) {
        using value = std::decay_t<decltype(kernel::feedback_settings().*member)>;
        of_ue.def_property(
            name,
            [=](const settings& self) { return self.feedback.*member; },
            [=](settings& self, value given) { self.feedback.*member = given; });
    };
    of_feedback("loss", &kernel::feedback_settings::loss);
    of_feedback("ack_delay", &kernel::feedback_settings::ack_delay);
    of_feedback("refresh", &kernel::feedback_settings::refresh);
    of_feedback("seed", &kernel::feedback_settings::seed);
    of_feedback("user", &kernel::feedback_settings::user);

    using downlink = kernel::downlink_settings;
    py::class_<downlink>(module, "_downlink_settings")
        .def_readwrite("users", &downlink::users)
        .def_readwrite("snr", &downlink::snr)
        .def_readwrite("method", &downlink::method)
        .def_readwrite("regularization", &downlink::regularization)
        .def_readwrite("schedules", &downlink::schedules)
        .def_readwrite("cell_snrs", &downlink::cell_snrs);

    py::class_<csi_report>(module, "csi_report", "All that a UE sends in one slot.")
        .def_property_readonly(
            "statistics",
            [](const csi_report& self) { return as_bytes(self.statistics); },
            "A statistics message, or no bytes.")
        .def_property_readonly(
            "payload",
            [](const csi_report& self) { return as_bytes(self.payload); },
            "The scheme's report, or no bytes if none is due.")
        .def_property_readonly(
            "cqi",
            [](const csi_report& self) { return as_bytes(self.cqi); },
            "With `sends_cqi`, a byte for each layer.")
        .def_readonly("bits", &csi_report::bits, "Of all three, without padding.");

    py::class_<guarded<kernel::ue>>(
        module, "ue", R"(The user's end: predictor, statistics, encoder.

It takes `ahead`, `window`, `forgetting`, `interval`, `hold`, `loss`, `ack_delay`, `refresh`,
`seed` and `user` as `feedback_user` does. It reports every `period` slots from `first_report`
on; `ack_delay` and `refresh` count in reports. `sends_cqi` is for a gNB that schedules, and
`estimates=False` leaves R to `set_correlation`.)")
        .def(py::init([](const kernel::scheme::sptr& scheme, const py::kwargs& keywords) {
                 check_not_overridden(scheme);
                 return make_guarded<kernel::ue>(scheme->layout(),
                                                 1,
                                                 scheme,
                                                 from_keywords<settings>("ue", keywords));
             }),
             py::arg("scheme").none(false))
        .def("set_correlation",
             locked<const kernel::correlation&>(&kernel::ue::set_correlation),
             "correlation"_a,
             "Sends statistics for it with the next slot.")
        .def(
            "step",
            [](guarded<kernel::ue>& self, const channels& channel) {
                const sample* const item =
                    of_shape("the channel", channel, { self.items.item_length() });
                return self.use(
                    [&](kernel::ue& held) { return held.step(item).front(); });
            },
            "channel"_a,
            "Takes the next slot's measured channel (item_length,), and gives what it "
            "sends.");

    const auto copy_of = [](guarded<kernel::gnb>& self, const auto& items) {
        return items_from(self, [&](kernel::gnb& held, sample* const* rows) {
            for (const sample* const item : items(held)) {
                std::copy_n(item, self.items.item_length(), *rows++);
            }
        });
    };
    py::class_<guarded<kernel::gnb>>(
        module, "gnb", R"(The station's end: decoders, and a precoder or a scheduler.

With `most_served`, a scheduler picks at most so many UEs in each slot, and needs their CQI.
By default `rzf` is regularized for the SNR, and by the CQI if they send one.)")
        .def(py::init([](const kernel::scheme::sptr& scheme,
                         int users,
                         double snr,
                         const std::string& method,
                         std::optional<double> regularization,
                         std::optional<int> most_served) {
                 check_not_overridden(scheme);
                 return make_guarded<kernel::gnb>(
                     scheme->direction_layout(),
                     users,
                     scheme,
                     users,
                     std::vector{ downlink{ most_served.value_or(users),
                                            snr,
                                            method,
                                            regularization,
                                            most_served.has_value() } });
             }),
             py::arg("scheme").none(false),
             "users"_a,
             "snr"_a = 10.0,
             "method"_a = "zf",
             "regularization"_a = py::none(),
             "most_served"_a = py::none())
        .def(
            "step",
            [=](guarded<kernel::gnb>& self, const std::vector<csi_report>& reports) {
                return copy_of(self, [&](kernel::gnb& held) {
                    held.step(kernel::row_pointers(reports.data(), reports.size(), 1));
                    return held.beams();
                });
            },
            "reports"_a,
            "Takes what each UE sent in the next slot, and gives the beams: complex64 "
            "(users, direction_length).")
        .def(
            "directions",
            [=](guarded<kernel::gnb>& self) {
                return copy_of(self, [](kernel::gnb& held) { return held.directions(); });
            },
            "What it knows of each UE now: complex64 (users, direction_length).");
}

void bind_loop(py::module_& module)
{
    using kernel::link;
    py::class_<link::traffic>(module, "traffic", "What a UE has sent so far.")
        .def_readonly("reports", &link::traffic::reports)
        .def_readonly("report_bits", &link::traffic::report_bits)
        .def_readonly("updates", &link::traffic::updates)
        .def_readonly("statistics_bits", &link::traffic::statistics_bits)
        .def_readonly("clipped_cqi", &link::traffic::clipped_cqi)
        .def_readonly(
            "seconds", &link::traffic::seconds, "Of the processor, for all that.");
    py::class_<guarded<link>>(
        module, "link", R"(One drop in a compiled loop: the UEs, the gNB and the meters.

Each of `downlinks` is a dict with `users`, `snr`, `method`, `regularization` and `schedules`.
With `cell_snrs`, an SNR for each user, a `cell` serves them too.
The downlinks are alternatives, scored on the same reports from slot `warm_up` + `delay` on. Further
keywords are those of `ue`.)")
        .def(py::init([](const kernel::scheme::sptr& scheme,
                         int users,
                         const std::vector<py::dict>& downlinks,
                         int delay,
                         std::uint64_t warm_up,
                         const py::kwargs& keywords) {
                 check_not_overridden(scheme);
                 std::vector<kernel::downlink_settings> all;
                 all.reserve(downlinks.size());
                 for (const py::dict& one : downlinks) {
                     all.push_back(from_keywords<kernel::downlink_settings>("link", one));
                 }
                 return make_guarded<link>(
                     scheme->layout(),
                     users,
                     scheme,
                     users,
                     from_keywords<kernel::ue_settings>("link", keywords),
                     all,
                     delay,
                     warm_up);
             }),
             py::arg("scheme").none(false),
             "users"_a,
             "downlinks"_a,
             "delay"_a = 0,
             "warm_up"_a = 0)
        .def(
            "set_correlation",
            [](guarded<link>& self, std::size_t user, const kernel::correlation& known) {
                self.use([&](link& held) { held.ues().at(user).set_correlation(known); });
            },
            "user"_a,
            "correlation"_a)
        .def(
            "run",
            [](guarded<link>& self,
               const channels& truth,
               const channels& measured,
               const std::optional<channels>& snapshots) {
                const py::ssize_t slots = truth.ndim() > 1 ? truth.shape(1) : 1;
                const std::vector<py::ssize_t> shape{ self.users,
                                                      slots,
                                                      self.items.item_length() };
                const sample* const a = of_shape("truth", truth, shape);
                const sample* const b = of_shape("measured", measured, shape);
                const sample* const c =
                    snapshots ? of_shape("snapshots", *snapshots, shape) : nullptr;
                const link::slot_figures found =
                    self.use([&](link& held) { return held.run(a, b, c, slots); });
                const auto by_slot = [&](const std::vector<float>& values) {
                    const py::ssize_t count =
                        values.size() / std::max<py::ssize_t>(1, slots * self.users);
                    return dense<float>({ slots, count, shape[0] }, values.data());
                };
                return py::dict("sgcs"_a = by_slot(found.sgcs),
                                "nmse"_a = by_slot(found.nmse),
                                "rate"_a = by_slot(found.rate),
                                "bits"_a = by_slot(found.bits));
            },
            "truth"_a,
            "measured"_a,
            "snapshots"_a = py::none(),
            "Runs the next slots, from arrays (users, slots, item_length). It gives "
            "`sgcs`, `nmse`, `rate` and `bits`, each (slots, downlinks, users), and NaN "
            "where a slot is not scored.")
        .def(
            "means",
            [](guarded<link>& self) {
                return self.use([](link& held) {
                    std::vector<
                        std::tuple<kernel::link_quality, std::uint64_t, std::uint64_t>>
                        all;
                    for (const kernel::link_meter& meter : held.meters()) {
                        all.emplace_back(
                            meter.mean(), meter.scored_slots(), meter.bad_slots());
                    }
                    return all;
                });
            },
            "For each downlink: the means, the slots in them, and the slots skipped.")
        .def(
            "cells",
            [](guarded<link>& self) {
                return self.use([](link& held) {
                    std::vector<std::optional<kernel::cell::summary>> all;
                    for (const auto& cell : held.cells()) {
                        all.push_back(cell ? std::optional(cell->mean()) : std::nullopt);
                    }
                    return all;
                });
            },
            "For each downlink: the means of its cell, or None.")
        .def("sent", locked(&link::sent), "The `traffic` of each UE.");
}

} // namespace

void bind_kernels(py::module_& parent)
{
    py::module_ module =
        parent.def_submodule("kernel", "The parts of the link, on NumPy arrays.");
    parent.def(
        "doppler_of",
        kernel::doppler_of,
        "speed"_a,
        "carrier"_a,
        "The largest Doppler shift in Hz, at a speed in km/h and a carrier in Hz.");
    bind_channel_model(module);
    bind_forecasts(module);
    bind_ends(module);
    bind_station(module);
    bind_loop(module);
}

} // namespace gr::tuckercb::bindings
