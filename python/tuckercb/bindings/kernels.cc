// SPDX-License-Identifier: GPL-3.0-or-later
/// `tuckercb.kernel`: the parts of the link, on NumPy arrays.

#include "arguments.h"
#include "rows.h"

#include "simd/mix.h"

#include <gnuradio/tuckercb/kernel/cluster_channel.h>
#include <gnuradio/tuckercb/kernel/cqi.h>
#include <gnuradio/tuckercb/kernel/link.h>

#include <mutex>

namespace gr::tuckercb::bindings
{
namespace
{

using namespace pybind11::literals;
using kernel::sample;
using channels = dense<sample>;

/// A kernel that Python's threads may call at once, with the sizes of what it takes.
template <typename Kernel>
struct guarded {
    template <typename... Arguments>
    guarded(kernel::layout items, int users, Arguments&&... arguments)
        : items(std::move(items)), users(users),
          held(std::forward<Arguments>(arguments)...)
    {
    }

    /// Calls `work` with the kernel, and without the GIL.
    template <typename Work>
    auto use(const Work& work)
    {
        const py::gil_scoped_release released;
        const std::lock_guard lock(guard);
        return work(held);
    }

    void serialize(kernel::archive& state)
    {
        const std::lock_guard lock(guard);
        state(held);
    }

    kernel::layout items;
    int users;
    int layers = 1;
    Kernel held;
    std::mutex guard;
};

template <typename Kernel, typename... Arguments>
auto make_guarded(Arguments&&... arguments)
{
    return std::make_unique<guarded<Kernel>>(std::forward<Arguments>(arguments)...);
}

template <typename Settings>
Settings from_keywords(const std::string& who, const py::dict& keywords)
{
    const py::object settings = py::cast(Settings());
    for (const auto& [key, value] : keywords) {
        try {
            py::setattr(settings, key, value);
        } catch (const py::error_already_set& error) {
            throw py::type_error(py::str(error.matches(PyExc_AttributeError)
                                             ? "{}: there is no setting {}"
                                             : "{}: {} cannot be {!r}")
                                     .format(who, key, value));
        }
    }
    return settings.cast<Settings>();
}

template <typename Value>
const Value* of_shape(const std::string& what,
                      const dense<Value>& values,
                      const std::vector<py::ssize_t>& shape)
{
    if (!std::equal(
            shape.begin(), shape.end(), values.shape(), values.shape() + values.ndim())) {
        throw py::value_error(
            py::str("{} must have shape {}, not {}")
                .format(what, py::tuple(py::cast(shape)), shape_text(values)));
    }
    return values.data();
}

std::vector<const sample*>
rows_of(const std::string& what, const channels& values, int users, int length)
{
    return kernel::row_pointers(of_shape(what, values, { users, length }), users, length);
}

/// Lets `fill` write an item for each user.
template <typename Kernel, typename Fill>
channels items_from(guarded<Kernel>& self, const Fill& fill)
{
    channels made({ self.users, self.items.item_length() });
    const std::vector<sample*> rows =
        kernel::row_pointers(made.mutable_data(), self.users, self.items.item_length());
    self.use([&](Kernel& held) { fill(held, rows.data()); });
    return made;
}

py::bytes as_bytes_object(const kernel::bytes& values)
{
    return std::string(values.begin(), values.end());
}

void bind_channel(py::module_& module)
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
        .def_readwrite("receivers", &settings::receivers);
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
                 auto made = make_guarded<cluster_channel>(
                     kernel::layout(antennas.shape(), given.subbands, given.receivers),
                     1,
                     antennas,
                     given);
                 if (drop > 0) {
                     made->held.start_drop(drop);
                 }
                 return made;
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
        .def(
            "correlation",
            [](self_type& self) {
                return self.use([](auto& held) { return held.item_correlation(); });
            },
            "The model's own, for `set_correlation`.");
}

void bind_forecasts(py::module_& module)
{
    using self_type = guarded<kernel::predictor>;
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
            "ahead, and "
            "uses the rows up to t. Unless `quiet`, it warns of rows without a "
            "direction.")
        .def("_layout", [](const self_type& self) { return self.items; })
        .def("_save", save_state<self_type>)
        .def("_load", load_state<self_type>)
        .def("ahead", [](const self_type& self) { return self.held.ahead(); })
        .def(
            "restart",
            [](self_type& self) { self.use([](auto& held) { held.restart(); }); },
            "Forgets the slots so far, as for a new drop.");
}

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
        .def_readwrite("schedules", &downlink::schedules);

    py::class_<csi_report>(module, "csi_report", "All that a UE sends in one slot.")
        .def_property_readonly(
            "statistics",
            [](const csi_report& self) { return as_bytes_object(self.statistics); },
            "A statistics message, or no bytes.")
        .def_property_readonly(
            "payload",
            [](const csi_report& self) { return as_bytes_object(self.payload); },
            "The scheme's report, or no bytes if none is due.")
        .def_property_readonly(
            "cqi",
            [](const csi_report& self) { return as_bytes_object(self.cqi); },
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
        .def(
            "set_correlation",
            [](guarded<kernel::ue>& self, const kernel::correlation& known) {
                self.use([&](kernel::ue& held) { held.set_correlation(known); });
            },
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
By default `rzf` is regularized for the SNR.)")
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

void bind_station(py::module_& module)
{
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
            "(users, "
            "layers) and the SNR in dB. A user who is not served gets zeros.");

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
        .def(
            "mean",
            [](guarded<link_meter>& self) {
                return self.use([](link_meter& held) { return held.mean(); });
            },
            "Over the scored slots.");
}

void bind_loop(py::module_& module)
{
    using kernel::link;
    py::class_<link::traffic>(module, "traffic", "What a UE has sent so far.")
        .def_readonly("reports", &link::traffic::reports)
        .def_readonly("report_bits", &link::traffic::report_bits)
        .def_readonly("updates", &link::traffic::updates)
        .def_readonly("statistics_bits", &link::traffic::statistics_bits)
        .def_readonly("clipped_cqi", &link::traffic::clipped_cqi);
    py::class_<guarded<link>>(
        module, "link", R"(One drop in a compiled loop: the UEs, the gNB and the meters.

Each of `downlinks` is a dict with `users`, `snr`, `method`, `regularization` and `schedules`.
They are alternatives, scored on the same reports from slot `warm_up` + `delay` on. Further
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
            "`sgcs`, "
            "`nmse`, `rate` and `bits`, each (slots, downlinks, users), and NaN where a "
            "slot "
            "is not scored.")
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
            "sent",
            [](guarded<link>& self) {
                return self.use([](link& held) { return held.sent(); });
            },
            "The `traffic` of each UE.");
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
    bind_channel(module);
    bind_forecasts(module);
    bind_ends(module);
    bind_station(module);
    bind_loop(module);
}

} // namespace gr::tuckercb::bindings
