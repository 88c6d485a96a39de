// SPDX-License-Identifier: GPL-3.0-or-later
/// In `tuckercb.kernel`: a user's channel, and its forecast.

#include "guarded.h"

#include <gnuradio/tuckercb/kernel/cluster_channel.h>
#include <gnuradio/tuckercb/kernel/predictor.h>

namespace gr::tuckercb::bindings
{
namespace
{

std::optional<py::dict> as_dict(const std::optional<kernel::urban_user>& user)
{
    if (!user) {
        return {};
    }
    const auto each = [&](double kernel::urban_ray::*field) {
        py::array_t<double> values(static_cast<py::ssize_t>(user->rays.size()));
        std::transform(user->rays.begin(),
                       user->rays.end(),
                       values.mutable_data(),
                       std::mem_fn(field));
        return values;
    };
    using ray = kernel::urban_ray;
    return py::dict("distance"_a = user->distance,
                    "indoor_distance"_a = user->indoor_distance,
                    "height"_a = user->height,
                    "azimuth"_a = user->azimuth,
                    "indoor"_a = user->indoor,
                    "line_of_sight"_a = user->line_of_sight,
                    "path_loss"_a = user->path_loss,
                    "penetration_loss"_a = user->penetration_loss,
                    "shadowing"_a = user->shadowing,
                    "coupling_gain"_a = user->coupling_gain,
                    "sir"_a = user->sir,
                    "sinr"_a = user->sinr,
                    "k_factor"_a = user->k_factor,
                    "delay_spread"_a = user->delay_spread,
                    "asd"_a = user->asd,
                    "asa"_a = user->asa,
                    "zsd"_a = user->zsd,
                    "zsa"_a = user->zsa,
                    "rays"_a = py::dict("delay"_a = each(&ray::delay),
                                        "power"_a = each(&ray::power),
                                        "aod"_a = each(&ray::aod),
                                        "zod"_a = each(&ray::zod),
                                        "aoa"_a = each(&ray::aoa),
                                        "zoa"_a = each(&ray::zoa),
                                        "cross_power"_a = each(&ray::cross_power)));
}

} // namespace

void bind_channel_model(py::module_& module)
{
    using kernel::cluster_channel;
    using settings = kernel::channel_settings;
    using self_type = guarded<cluster_channel>;
    py::class_<settings>(module, "_channel_settings")
        .def_readwrite("spread", &settings::spread)
        .def_readwrite("angles", &settings::angles)
        .def_readwrite("doppler", &settings::doppler)
        .def_readwrite("estimation_snr", &settings::estimation_snr)
        .def_readwrite("gain_error", &settings::gain_error)
        .def_readwrite("phase_error", &settings::phase_error)
        .def_readwrite("seed", &settings::seed)
        .def_readwrite("user", &settings::user)
        .def_readwrite("uplink_carrier", &settings::uplink_carrier)
        .def_readwrite("channel", &settings::channel)
        .def_readwrite("subbands", &settings::subbands)
        .def_readwrite("subband_spacing", &settings::subband_spacing)
        .def_readwrite("delay_spread", &settings::delay_spread)
        .def_readwrite("timing_offset", &settings::timing_offset)
        .def_readwrite("drift", &settings::drift)
        .def_readwrite("element", &settings::element)
        .def_readwrite("speed", &settings::speed)
        .def_readwrite("carrier", &settings::carrier)
        .def_readwrite("report_interval", &settings::report_interval)
        .def_readwrite("receivers", &settings::receivers)
        .def_readwrite("indoor", &settings::indoor)
        .def_readwrite("indoor_speed", &settings::indoor_speed)
        .def_readwrite("tilt", &settings::tilt)
        .def_readwrite("subarray", &settings::subarray)
        .def_readwrite("model_release", &settings::model_release)
        .def_readwrite("cells", &settings::cells);
    py::class_<kernel::correlation>(
        module, "correlation", "R of an item, as a matrix or as a channel gives it.")
        .def(py::init<kernel::matrix>(), "matrix"_a);
    py::class_<self_type>(module,
                          "channel",
                          "One user's channel in one drop. It takes the model's settings "
                          "of `channel_source`, and gives the same values.")
        .def(py::init([](const py::object& array,
                         std::uint64_t drop,
                         const py::kwargs& keywords) {
                 auto given = from_keywords<settings>("channel", keywords);
                 take_sizes("channel", array, given.subbands, given.receivers);
                 const auto antennas = array_from<kernel::antenna_array>(array);
                 return make_guarded<cluster_channel>(
                     kernel::layout(antennas.shape(), given.subbands, given.receivers),
                     1,
                     antennas,
                     given,
                     drop);
             }),
             "array"_a = "ura:8x8",
             "drop"_a = 0)
        .def(
            "draw",
            [](self_type& self, std::uint32_t slots) {
                channels truth(
                    { py::ssize_t{ slots }, py::ssize_t{ self.items.item_length() } });
                channels measured(std::vector(truth.shape(), truth.shape() + 2));
                self.use(
                    [&, to = std::pair(truth.mutable_data(), measured.mutable_data())](
                        cluster_channel& held) {
                        held.next_slots(slots, to.first, to.second);
                    });
                return std::pair(truth, measured);
            },
            "slots"_a,
            "The next slots as they are and as the user measures them: both complex64 "
            "(slots, item_length).")
        .def(
            "measure",
            [](self_type& self, const channels& truth) {
                const int length = self.items.item_length();
                return convert_rows<sample>("channels",
                                            truth,
                                            length,
                                            length,
                                            "",
                                            [&](auto* from, auto slots, auto* to) {
                                                const std::lock_guard lock(self.guard);
                                                std::copy_n(from, slots * length, to);
                                                self.held.measure(slots, to);
                                                return std::vector<std::size_t>();
                                            });
            },
            "channels"_a,
            "Other channels, with the timing offsets and noise of its next slots.")
        .def("correlation",
             locked(&cluster_channel::item_correlation),
             "The model's own, for `set_correlation`.")
        .def("long_term_snr",
             locked(&cluster_channel::long_term_snr),
             "In dB: the cell's whole transmit power over noise and the other cells' "
             "mean power. None unless the channel is uma or umi.")
        .def(
            "urban",
            [](const self_type& self) { return as_dict(self.held.urban()); },
            "All that the drop of uma or umi drew: the user's place, link budget, "
            "spreads and rays. None for other channels.");
}

void bind_forecasts(py::module_& module)
{
    using self_type = guarded<kernel::predictor>;
    module.def(
        "forecasts",
        [](const py::object& shape,
           const channels& rows,
           const std::vector<int>& aheads) {
            kernel::predictor model(layout_of_shape("forecasts", shape), aheads);
            const py::ssize_t slots = rows.ndim() > 0 ? rows.shape(0) : 0;
            const py::ssize_t length = model.layout().item_length();
            const sample* const from = of_shape("channels", rows, { slots, length });
            channels made({ slots, static_cast<py::ssize_t>(aheads.size()), length });
            sample* const to = made.mutable_data();
            {
                const py::gil_scoped_release released;
                model.predict(from, slots, to);
            }
            return made;
        },
        "shape"_a,
        "channels"_a,
        "aheads"_a,
        "What a `predictor` for each of `aheads` would give, at little more than the "
        "cost of one: (slots, aheads, item_length).");
    py::class_<self_type>(module, "predictor", "The kernel of the `predictor` block.")
        .def(py::init([](const py::object& shape, int ahead) {
                 const kernel::layout items = layout_of_shape("predictor", shape);
                 return make_guarded<kernel::predictor>(items, 1, items, ahead);
             }),
             "shape"_a,
             "ahead"_a = 1)
        .def(
            "predict",
            [](self_type& self, const channels& rows, bool quiet) {
                const int length = self.items.item_length();
                return convert_rows<sample>(
                    "channels",
                    rows,
                    length,
                    length,
                    "are all zero or not finite, and are passed on as they are",
                    [&](auto... arguments) {
                        const std::lock_guard lock(self.guard);
                        const auto gaps = self.held.predict(arguments...);
                        return quiet ? std::vector<std::size_t>() : gaps;
                    });
            },
            "channels"_a,
            "quiet"_a = false,
            "Channels (slots, item_length) to forecasts: row t stands for slot t + "
            "ahead, and uses the rows up to t. Unless `quiet`, it warns of rows without "
            "a direction.")
        .def("_layout", [](const self_type& self) { return self.items; })
        .def("_save", save_state<self_type>)
        .def("_load", load_state<self_type>)
        .def("ahead", [](const self_type& self) { return self.held.ahead(); })
        .def("restart",
             locked(&kernel::predictor::restart),
             "Forgets the slots so far, as for a new drop.");
}

} // namespace gr::tuckercb::bindings
