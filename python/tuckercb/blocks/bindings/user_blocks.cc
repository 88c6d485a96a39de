// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_class.h"
#include "rows.h"

#include <gnuradio/tuckercb/beam_pattern.h>
#include <gnuradio/tuckercb/channel_source.h>
#include <gnuradio/tuckercb/codebook_quantizer.h>
#include <gnuradio/tuckercb/correlation_estimator.h>
#include <gnuradio/tuckercb/predictor.h>
#include <gnuradio/tuckercb/tucker_rotation.h>

namespace gr::tuckercb::bindings
{
namespace
{

void bind_source(py::module_& module)
{
    struct arguments : kernel::channel_settings {
        py::object array = py::str("ura:8x8");
        std::int64_t drop_slots = 0;
        bool tag_correlation = false;
        std::uint64_t first_drop = 0;
    };
    const auto make = [](arguments& given) {
        take_sizes("channel_source", given.array, given.subbands, given.receivers);
        return channel_source::make(array_from<kernel::antenna_array>(given.array),
                                    given,
                                    given.drop_slots,
                                    given.tag_correlation,
                                    given.first_drop);
    };
    with_init<arguments>(block_class<channel_source>(module, "channel_source"),
                         make,
                         field("array", &arguments::array),
                         field("spread", &arguments::spread),
                         field("angles", &arguments::angles),
                         field("doppler", &arguments::doppler),
                         field("drop_slots", &arguments::drop_slots),
                         field("estimation_snr", &arguments::estimation_snr),
                         field("tag_correlation", &arguments::tag_correlation),
                         field("seed", &arguments::seed),
                         field("user", &arguments::user),
                         field("first_drop", &arguments::first_drop),
                         field("gain_error", &arguments::gain_error),
                         field("phase_error", &arguments::phase_error),
                         field("uplink_carrier", &arguments::uplink_carrier),
                         field("channel", &arguments::channel),
                         field("subbands", &arguments::subbands),
                         field("subband_spacing", &arguments::subband_spacing),
                         field("delay_spread", &arguments::delay_spread),
                         field("timing_offset", &arguments::timing_offset),
                         field("drift", &arguments::drift),
                         field("element", &arguments::element),
                         field("speed", &arguments::speed),
                         field("carrier", &arguments::carrier),
                         field("report_interval", &arguments::report_interval),
                         field("receivers", &arguments::receivers),
                         field("indoor", &arguments::indoor),
                         field("indoor_speed", &arguments::indoor_speed),
                         field("tilt", &arguments::tilt),
                         field("subarray", &arguments::subarray),
                         field("model_release", &arguments::model_release),
                         field("cells", &arguments::cells))
        .def("long_term_snr",
             &channel_source::long_term_snr,
             without_gil(),
             "In dB, over noise and the other cells, in the present drop of uma or umi.")
        .def(
            "spread",
            [](channel_source& self) { return self.settings().spread; },
            without_gil())
        .def(
            "doppler",
            [](channel_source& self) { return self.settings().doppler_shift(); },
            without_gil(),
            "In cycles per slot, also where the speed sets it.")
        .def(
            "speed",
            [](channel_source& self) { return self.settings().speed; },
            without_gil())
        .def("set_speed",
             &channel_source::set_speed,
             "km_per_hour"_a,
             without_gil(),
             "It replaces the Doppler shift; None means independent slots.")
        .def(
            "estimation_snr",
            [](channel_source& self) { return self.settings().estimation_snr; },
            without_gil())
        .def("set_spread",
             &channel_source::set_spread,
             "degrees"_a,
             without_gil(),
             "Draws the present clusters together or apart; the drop goes on.")
        .def("set_doppler",
             &channel_source::set_doppler,
             "cycles_per_slot"_a,
             without_gil(),
             "None means independent slots.")
        .def("set_estimation_snr",
             &channel_source::set_estimation_snr,
             "decibels"_a,
             without_gil(),
             "None means no noise.");
}

dense<gr_complex> predict(predictor& self, const dense<gr_complex>& channels)
{
    const auto length = static_cast<int>(self.input_signature()->sizeof_stream_item(0) /
                                         sizeof(gr_complex));
    return convert_rows<gr_complex>(
        "channels",
        channels,
        length,
        length,
        "are all zero or not finite, and are passed on as they are",
        [&](auto... arguments) { return self.predict(arguments...); });
}

void bind_predictor(py::module_& module)
{
    block_class<predictor>(module, "predictor")
        .def(py::init([](const py::object& shape, int ahead) {
                 return predictor::make(layout_of_shape("predictor", shape), ahead);
             }),
             "shape"_a,
             "ahead"_a = 1)
        .def("predict",
             predict,
             "channels"_a,
             "Channels (slots, item_length) to forecasts: row t stands for slot t + "
             "ahead, and uses the rows up to t. Calls of any size give the same values.")
        .def("restart",
             &predictor::restart,
             without_gil(),
             "Forgets the slots so far, as a `drop` tag does.")
        .def("_layout", &predictor::layout, without_gil())
        .def("_save", save_state<predictor>)
        .def("_load", load_state<predictor>)
        .def("ahead", &predictor::ahead, without_gil())
        .def("set_ahead",
             &predictor::set_ahead,
             "slots"_a,
             without_gil(),
             "Another value makes it start afresh.");
}

} // namespace

void bind_user_blocks(py::module_& module)
{
    bind_source(module);
    bind_predictor(module);

    block_class<correlation_estimator>(module, "correlation_estimator")
        .def(py::init([](const py::object& antennas,
                         int window,
                         std::optional<double> forgetting,
                         int interval,
                         bool hold,
                         double loading,
                         int subbands) {
                 const kernel::layout items =
                     layout_from("correlation_estimator", antennas, subbands);
                 const auto form =
                     py::isinstance<kernel::scheme>(antennas)
                         ? antennas.cast<const kernel::scheme&>().learns_from()
                         : kernel::correlation_form::whole;
                 return correlation_estimator::make(items.antennas(),
                                                    { window,
                                                      forgetting,
                                                      loading,
                                                      items.subbands(),
                                                      form,
                                                      items.receivers() },
                                                    interval,
                                                    hold);
             }),
             "antennas"_a,
             "window"_a = 256,
             "forgetting"_a = py::none(),
             "interval"_a = 128,
             "hold"_a = false,
             "loading"_a = 0.0,
             "subbands"_a = 1);

    block_class<tucker_rotation>(module, "tucker_rotation")
        .def(init_with_scheme(
                 py::overload_cast<kernel::scheme::sptr, int>(&tucker_rotation::make)),
             py::arg("scheme").none(false),
             py::arg("lag") = 0)
        .def("mismatch",
             &tucker_rotation::mismatch,
             "|R - R_hat| / |R| of the latest update.")
        .def("updates", &tucker_rotation::updates, "The statistics messages so far.")
        .def("bits_sent", &tucker_rotation::bits_sent, "The bits in all of them.");

    block_class<codebook_quantizer>(module, "codebook_quantizer")
        .def(py::init([](const kernel::scheme::sptr& scheme,
                         int refresh,
                         double loss,
                         std::optional<int> ack_delay,
                         std::uint64_t seed,
                         int user,
                         std::uint64_t first_slot,
                         int history) {
                 check_not_overridden(scheme);
                 return codebook_quantizer::make(
                     scheme,
                     { refresh, loss, ack_delay, seed, user, first_slot, history });
             }),
             py::arg("scheme").none(false),
             "refresh"_a = 0,
             "loss"_a = 0.0,
             "ack_delay"_a = 0,
             "seed"_a = 1,
             "user"_a = 0,
             "first_slot"_a = 0,
             "history"_a = 0)
        .def("mean_bits",
             &codebook_quantizer::mean_bits,
             without_gil(),
             "The mean payload of the reports so far.");

    block_class<beam_pattern>(module, "beam_pattern")
        .def(py::init([](const py::object& array, const std::string& axis, int points) {
                 return beam_pattern::make(
                     array_from<kernel::antenna_array>(array), axis, points);
             }),
             "array"_a,
             "axis"_a = "azimuth",
             "points"_a = 181);
}

} // namespace gr::tuckercb::bindings
