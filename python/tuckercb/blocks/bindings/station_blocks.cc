// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_class.h"

#include <gnuradio/tuckercb/bundle.h>
#include <gnuradio/tuckercb/channel_quality.h>
#include <gnuradio/tuckercb/codebook_dequantizer.h>
#include <gnuradio/tuckercb/link_meter.h>
#include <gnuradio/tuckercb/user_scheduler.h>
#include <gnuradio/tuckercb/zf_precoder.h>

namespace gr::tuckercb::bindings
{

namespace
{

using kernel::link_quality;

template <typename Figure>
auto mean_of(Figure link_quality::*figure)
{
    return [figure](link_meter& self) -> Figure { return self.mean().*figure; };
}

std::vector<std::vector<double>> layer_sgcs(link_meter& meter)
{
    const link_quality mean = meter.mean();
    std::vector<std::vector<double>> users(mean.sgcs.size());
    for (std::size_t at = 0; at < mean.layer_sgcs.size(); ++at) {
        users[at * users.size() / mean.layer_sgcs.size()].push_back(mean.layer_sgcs[at]);
    }
    return users;
}

} // namespace

void bind_station_blocks(py::module_& module)
{
    block_class<codebook_dequantizer>(module, "codebook_dequantizer")
        .def(init_with_scheme(&codebook_dequantizer::make),
             py::arg("scheme").none(false));

    block_class<zf_precoder>(module, "zf_precoder")
        .def(py::init([](const py::object& antennas,
                         int users,
                         const std::string& method,
                         double regularization,
                         int subbands,
                         std::optional<int> layers) {
                 return zf_precoder::make(
                     directions_from("zf_precoder", antennas, subbands, layers),
                     users,
                     method,
                     regularization);
             }),
             "antennas"_a,
             "users"_a,
             "method"_a = "zf",
             "regularization"_a = 0.01,
             "subbands"_a = 1,
             "layers"_a = py::none())
        .def("regularization", &zf_precoder::regularization, without_gil())
        .def("set_regularization",
             &zf_precoder::set_regularization,
             "regularization"_a,
             without_gil());

    block_class<channel_quality>(module, "channel_quality")
        .def(py::init([](const py::object& layout, std::optional<int> layers) {
                 return channel_quality::make(
                     layout_from("channel_quality", layout, 1),
                     directions_from("channel_quality", layout, 1, layers).receivers());
             }),
             "layout"_a,
             "layers"_a = py::none());

    block_class<user_scheduler>(module, "user_scheduler")
        .def(py::init([](const py::object& layout,
                         int users,
                         double snr,
                         int most_served,
                         double memory,
                         std::optional<int> layers) {
                 return user_scheduler::make(
                     directions_from("user_scheduler", layout, 1, layers),
                     users,
                     snr,
                     most_served,
                     memory);
             }),
             "layout"_a,
             "users"_a,
             "snr"_a = 10.0,
             "most_served"_a = kernel::max_users,
             "memory"_a = 50.0,
             "layers"_a = py::none())
        .def("set_snr", &user_scheduler::set_snr, "decibels"_a, without_gil());

    block_class<link_meter>(module, "link_meter")
        .def(py::init([](const py::object& antennas,
                         int users,
                         double snr,
                         int delay,
                         int subbands,
                         std::optional<int> layers) {
                 return link_meter::make(
                     layout_from("link_meter", antennas, subbands),
                     users,
                     snr,
                     delay,
                     directions_from("link_meter", antennas, subbands, layers)
                         .receivers());
             }),
             "antennas"_a,
             "users"_a,
             "snr"_a = 10.0,
             "delay"_a = 0,
             "subbands"_a = 1,
             "layers"_a = py::none())
        .def("snr", &link_meter::snr, without_gil())
        .def("set_snr", &link_meter::set_snr, "decibels"_a, without_gil())
        .def("sum_rate",
             mean_of(&link_quality::sum_rate),
             without_gil(),
             "The mean in bit/s/Hz.")
        .def("sinr",
             mean_of(&link_quality::sinr),
             without_gil(),
             "Each user's mean, as a power ratio.")
        .def("sgcs",
             mean_of(&link_quality::sgcs),
             without_gil(),
             "Each user's mean; NaN without the directions.")
        .def("rates",
             mean_of(&link_quality::rates),
             without_gil(),
             "Each user's mean in bit/s/Hz.")
        .def("captured",
             mean_of(&link_quality::captured),
             without_gil(),
             "Each user's mean power in the space of its directions, over that in its as "
             "many strongest modes.")
        .def("ranks",
             mean_of(&link_quality::ranks),
             without_gil(),
             "Each user's mean number of reported layers.")
        .def("layer_sgcs",
             layer_sgcs,
             without_gil(),
             "For each user, each layer's mean against that singular vector; NaN for a "
             "layer that was never reported.")
        .def("scored_slots",
             &link_meter::scored_slots,
             without_gil(),
             "The slots in the means.")
        .def("reset", &link_meter::reset, without_gil(), "Starts the means afresh.");

    module.def("bundler",
               make_bundler,
               "item_size"_a,
               "streams"_a,
               "Puts several streams and their tags on one wire.");
    module.def("unbundler",
               make_unbundler,
               "item_size"_a,
               "streams"_a,
               "Takes them apart again.");
}

} // namespace gr::tuckercb::bindings
