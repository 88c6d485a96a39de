// SPDX-License-Identifier: GPL-3.0-or-later
/// In `tuckercb.kernel`: precoder, CQI, scheduler, meter and cell.

#include "guarded.h"

#include <gnuradio/tuckercb/kernel/cell.h>
#include <gnuradio/tuckercb/kernel/cqi.h>
#include <gnuradio/tuckercb/kernel/link_meter.h>
#include <gnuradio/tuckercb/kernel/precoder.h>
#include <gnuradio/tuckercb/kernel/scheduler.h>

namespace gr::tuckercb::bindings
{
namespace
{

void bind_cell(py::module_& module)
{
    using kernel::cell;
    using kernel::service;
    module.def(
        "mcs_efficiency",
        kernel::mcs_efficiency,
        "mcs"_a,
        "In bit/s/Hz a layer, for the indices 0 to 27 of TS 38.214 Table 5.1.3.1-2.");
    module.def("block_error_rate",
               kernel::block_error_rate,
               "mcs"_a,
               "sinrs"_a,
               "Of a block that is spread over subbands and layers with these SINRs, as "
               "ratios.");
    py::class_<service>(module, "service", "What one user gets in one slot.")
        .def_readonly("rank", &service::rank, "0 if it is not served.")
        .def_readonly("mcs", &service::mcs)
        .def_readonly("bler", &service::bler)
        .def_readonly("throughput", &service::throughput, "In bit/s/Hz.");
    py::class_<cell::summary>(module, "cell_summary", "A cell's means over its slots.")
        .def_readonly("throughputs", &cell::summary::throughputs, "Each user's bit/s/Hz.")
        .def_readonly("bler", &cell::summary::bler)
        .def_readonly("layers", &cell::summary::layers, "Of all users in a slot.");
    py::class_<guarded<cell>>(module,
                              "cell",
                              "Scheduler, link adaptation and block errors, for a layout "
                              "or a scheme. `snrs` has each user's, in dB.")
        .def(py::init([](const py::object& layout,
                         const std::vector<double>& snrs,
                         int most_served,
                         const std::string& method,
                         std::optional<int> layers) {
                 const kernel::layout items = layout_from("cell", layout, 1);
                 const int count = directions_from("cell", layout, 1, layers).receivers();
                 auto made = make_guarded<cell>(items,
                                                static_cast<int>(snrs.size()),
                                                items,
                                                count,
                                                snrs,
                                                most_served,
                                                method);
                 made->layers = count;
                 return made;
             }),
             "layout"_a,
             "snrs"_a,
             "most_served"_a = kernel::max_users,
             "method"_a = "zf",
             "layers"_a = py::none())
        .def(
            "serve",
            [](guarded<cell>& self,
               const channels& truth,
               const channels& directions,
               const dense<std::uint8_t>& cqi) {
                const int length = self.items.with_receivers(self.layers).item_length();
                const auto a =
                    rows_of("channels", truth, self.users, self.items.item_length());
                const auto b = rows_of("directions", directions, self.users, length);
                const auto* const c = of_shape("cqi", cqi, { self.users, self.layers });
                return self.use(
                    [&](cell& held) { return held.serve(a.data(), b.data(), c); });
            },
            "channels"_a,
            "directions"_a,
            "cqi"_a,
            "Each user's `service` in the next slot, from its true channel, and from the "
            "directions and the CQI (users, layers) that the gNB has.")
        .def("mean", locked(&cell::mean));
}

} // namespace

void bind_station(py::module_& module)
{
    bind_cell(module);
    using kernel::precoder;
    using kernel::scheduler;
    const auto directions_of = [](auto& self, const channels& directions) {
        return rows_of("directions", directions, self.users, self.items.item_length());
    };
    py::class_<guarded<precoder>>(
        module, "precoder", "The kernel of `zf_precoder`, for a layout or a scheme.")
        .def(py::init([](const py::object& layout,
                         int users,
                         const std::string& method,
                         double regularization,
                         std::optional<int> layers) {
                 const kernel::layout items =
                     directions_from("precoder", layout, 1, layers);
                 return make_guarded<precoder>(items,
                                               users,
                                               items.antennas(),
                                               users,
                                               method,
                                               regularization,
                                               items.receivers());
             }),
             "layout"_a,
             "users"_a,
             "method"_a = "zf",
             "regularization"_a = 0.01,
             "layers"_a = py::none())
        .def(
            "beams",
            [=](guarded<precoder>& self, const channels& directions) {
                const auto rows = directions_of(self, directions);
                return items_from(self, [&](precoder& held, sample* const* beams) {
                    held.beams(self.items, rows.data(), beams);
                });
            },
            "directions"_a,
            "One slot's directions to its beams, both (users, direction_length).");

    module.def(
        "cqi",
        [](const py::object& layout, const channels& channel, const channels& direction) {
            const kernel::layout items = layout_from("cqi", layout, 1);
            const kernel::layout layers = directions_from("cqi", layout, 1, {});
            of_shape("the channel", channel, { items.item_length() });
            of_shape("the direction", direction, { layers.item_length() });
            dense<std::uint8_t> packed(layers.receivers());
            for (int layer = 0; layer < layers.receivers(); ++layer) {
                packed.mutable_at(layer) =
                    kernel::cqi::measure(
                        items, channel.data(), layers.subband(direction.data(), 0, layer))
                        .pack();
            }
            return packed;
        },
        "layout"_a,
        "channel"_a,
        "direction"_a,
        "The kernel of `channel_quality`: one slot's byte for each layer.");

    py::class_<guarded<scheduler>>(
        module, "scheduler", "The kernel of `user_scheduler`, for a layout or a scheme.")
        .def(py::init([](const py::object& layout,
                         int users,
                         int most_served,
                         double memory,
                         std::optional<int> layers) {
                 const kernel::layout items =
                     directions_from("scheduler", layout, 1, layers);
                 return make_guarded<scheduler>(
                     items, users, items, users, most_served, memory);
             }),
             "layout"_a,
             "users"_a,
             "most_served"_a = kernel::max_users,
             "memory"_a = 50.0,
             "layers"_a = py::none())
        .def(
            "beams",
            [=](guarded<scheduler>& self,
                const channels& directions,
                const dense<std::uint8_t>& cqi,
                double snr) {
                const auto rows = directions_of(self, directions);
                const auto* const packed =
                    of_shape("cqi", cqi, { self.users, self.items.receivers() });
                return items_from(self, [&](scheduler& held, sample* const* beams) {
                    held.serve(rows.data(), packed, snr, beams);
                });
            },
            "directions"_a,
            "cqi"_a,
            "snr"_a = 10.0,
            "The next slot's beams, from directions (users, direction_length), CQI "
            "(users, layers) and the SNR in dB. A user who is not served gets zeros.");

    using kernel::link_meter;
    using kernel::link_quality;
    py::class_<link_quality>(module,
                             "link_quality",
                             "One slot's figures or their means, as `link_meter` names "
                             "them. All but the sum rate are lists over the users.")
        .def_readonly("sum_rate", &link_quality::sum_rate)
        .def_readonly("rates", &link_quality::rates)
        .def_readonly("sinr", &link_quality::sinr)
        .def_readonly("sgcs", &link_quality::sgcs)
        .def_readonly("nmse", &link_quality::nmse)
        .def_readonly("captured", &link_quality::captured)
        .def_readonly("ranks", &link_quality::ranks)
        .def_readonly(
            "layer_sgcs", &link_quality::layer_sgcs, "Each user's layers in turn.");
    py::class_<guarded<link_meter>>(
        module, "meter", "The kernel of `link_meter`, for a layout or a scheme.")
        .def(py::init([](const py::object& layout,
                         int users,
                         double snr,
                         int delay,
                         std::optional<int> layers) {
                 const kernel::layout items = layout_from("meter", layout, 1);
                 const int count =
                     directions_from("meter", layout, 1, layers).receivers();
                 auto made = make_guarded<link_meter>(
                     items, users, items, count, users, snr, delay);
                 made->layers = count;
                 return made;
             }),
             "layout"_a,
             "users"_a,
             "snr"_a = 10.0,
             "delay"_a = 0,
             "layers"_a = py::none())
        .def(
            "measure",
            [](guarded<link_meter>& self,
               const channels& truth,
               const channels& beams,
               const channels& directions) {
                const int length = self.items.with_receivers(self.layers).item_length();
                const auto a =
                    rows_of("channels", truth, self.users, self.items.item_length());
                const auto b = rows_of("beams", beams, self.users, length);
                const auto c = rows_of("directions", directions, self.users, length);
                return self.use([&](link_meter& held) {
                    return held.measure(a.data(), b.data(), c.data());
                });
            },
            "channels"_a,
            "beams"_a,
            "directions"_a,
            "Scores the next slot, from an item for each user.")
        .def("mean", locked(&link_meter::mean), "Over the scored slots.");
}

} // namespace gr::tuckercb::bindings
