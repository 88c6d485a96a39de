// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_class.h"
#include "simd/mix.h"

#include <gnuradio/tuckercb/beamformer.h>
#include <gnuradio/tuckercb/channel_estimator.h>
#include <gnuradio/tuckercb/dac_limiter.h>
#include <gnuradio/tuckercb/frame_extractor.h>
#include <gnuradio/tuckercb/frame_modulator.h>
#include <gnuradio/tuckercb/frame_scheduler.h>
#include <gnuradio/tuckercb/kernel/beamformer.h>
#include <gnuradio/tuckercb/payload_decoder.h>
#include <gnuradio/tuckercb/report_packer.h>
#include <gnuradio/tuckercb/sample_channel.h>
#include <gnuradio/tuckercb/sounding_inserter.h>

namespace gr::tuckercb::bindings
{
namespace
{

using kernel::waveform;

template <typename Block>
using general_block_class =
    py::class_<Block, fault_log, gr::block, gr::basic_block, std::shared_ptr<Block>>;

void bind_waveform(py::module_& module)
{
    with_init<kernel::waveform_settings>(
        py::class_<waveform>(module, "waveform"),
        [](const kernel::waveform_settings& given) { return waveform(given); },
        field("antennas", &waveform::antennas),
        field("users", &waveform::users),
        field("modulation", &waveform::modulation),
        field("fft_size", &waveform::fft_size),
        field("cyclic_prefix", &waveform::cyclic_prefix),
        field("subbands", &waveform::subbands),
        field("subband_carriers", &waveform::subband_carriers),
        field("data_symbols", &waveform::data_symbols))
        .def_readonly("antennas", &waveform::antennas)
        .def_readonly("users", &waveform::users)
        .def_readonly("modulation", &waveform::modulation)
        .def_readonly("fft_size", &waveform::fft_size)
        .def_readonly("cyclic_prefix", &waveform::cyclic_prefix)
        .def_readonly("subbands", &waveform::subbands)
        .def_readonly("subband_carriers", &waveform::subband_carriers)
        .def_readonly("data_symbols", &waveform::data_symbols)
        .def_property_readonly("is_adaptive", &waveform::is_adaptive)
        .def_property_readonly("carriers", &waveform::carriers, "The bins in use.")
        .def_property_readonly("sounding_symbols",
                               &waveform::sounding_symbols,
                               "The preamble and the pilots.")
        .def_property_readonly("precoded_symbols",
                               &waveform::precoded_symbols,
                               "The references and the data.")
        .def_property_readonly("frame_symbols", &waveform::frame_symbols)
        .def_property_readonly("frame_samples", &waveform::frame_samples)
        .def_property_readonly("bin_subbands",
                               &waveform::bin_subbands,
                               "Each bin's subband or -1, with DC in the middle.")
        .def_property_readonly("payload_bytes",
                               &waveform::payload_bytes,
                               "The largest payload that one frame carries whole.")
        .def_property_readonly("bin_gain",
                               &waveform::bin_gain,
                               "Each bin's factor ahead of an unscaled inverse FFT.")
        .def_property_readonly("signal_power",
                               &waveform::signal_power,
                               "Gives `sample_channel` the SNR of a carrier.")
        .def("__str__", [](const waveform& self) {
            return std::to_string(self.antennas) + " to " + std::to_string(self.users) +
                   ", " + self.modulation;
        });
}

void bind_transmitter(py::module_& module)
{
    py::class_<frame_scheduler,
               fault_log,
               gr::sync_block,
               gr::block,
               gr::basic_block,
               std::shared_ptr<frame_scheduler>>(module, "frame_scheduler")
        .def(py::init([](const waveform& format,
                         const kernel::scheme::sptr& scheme,
                         int max_age,
                         std::optional<double> min_sinr,
                         std::uint64_t frames,
                         std::optional<double> sample_rate,
                         double latency) {
                 check_not_overridden(scheme);
                 return frame_scheduler::make(
                     format, scheme, max_age, min_sinr, frames, { sample_rate, latency });
             }),
             "waveform"_a,
             py::arg("scheme").none(false),
             "max_age"_a = 64,
             "min_sinr"_a = py::none(),
             "frames"_a = 0,
             "sample_rate"_a = py::none(),
             "latency"_a = station_timing().latency)
        .def("counts",
             &frame_scheduler::counts,
             without_gil(),
             "Frames, packets and reports, by what became of them.");

    block_class<beamformer>(module, "beamformer")
        .def(py::init(&beamformer::make),
             "antennas"_a,
             "users"_a,
             "bin_subbands"_a = std::vector{ 0 })
        .def(
            "set_beams",
            [](beamformer& self, const dense<gr_complex>& beams) {
                const std::vector<gr_complex> values(beams.data(),
                                                     beams.data() + beams.size());
                const py::gil_scoped_release released;
                self.set_beams(values);
            },
            "beams"_a,
            "An array of (subbands, users, antennas).");

    general_block_class<sounding_inserter>(module, "sounding_inserter")
        .def(py::init(&sounding_inserter::make), "waveform"_a);

    general_block_class<frame_modulator>(
        module,
        "frame_modulator",
        "The inside of `base_station`: from symbols to samples.")
        .def(py::init(&frame_modulator::make), "waveform"_a, "start_time"_a = py::none())
        .def("bad_slots", &frame_modulator::bad_slots, "The samples that were limited.")
        .def("bad_tags", &frame_modulator::bad_tags);

    block_class<dac_limiter>(module, "dac_limiter")
        .def(py::init(&dac_limiter::make), "antennas"_a, "start_time"_a = py::none());
}

void bind_beamformer_kernel(py::module_& module)
{
    using in_place = py::array_t<gr_complex, py::array::c_style>;
    py::class_<kernel::beamformer>(
        module,
        "beamformer_kernel",
        "The beamformer without a flowgraph, for the benchmark.")
        .def(py::init<int, int, std::vector<int>>(),
             "antennas"_a,
             "users"_a,
             "bin_subbands"_a)
        .def(
            "set_beams",
            [](kernel::beamformer& self, const dense<gr_complex>& beams) {
                self.set_beams(beams.data(), beams.size());
            },
            "beams"_a)
        .def(
            "process",
            [](const kernel::beamformer& self,
               const dense<gr_complex>& users,
               in_place& antennas) {
                if (users.ndim() != 2 || antennas.ndim() != 2 ||
                    users.shape(0) != self.users() ||
                    antennas.shape(0) != self.antennas() ||
                    users.shape(1) != antennas.shape(1)) {
                    throw py::value_error("beamformer: the shapes must be (users, n) and "
                                          "(antennas, n), not " +
                                          shape_text(users) + " and " +
                                          shape_text(antennas));
                }
                const py::ssize_t count = users.shape(1);
                self.process(
                    kernel::row_pointers(users.data(), self.users(), count).data(),
                    kernel::row_pointers(antennas.mutable_data(), self.antennas(), count)
                        .data(),
                    count / self.bins());
            },
            "users"_a,
            py::arg("antennas").noconvert());
}

void bind_channel(py::module_& module)
{
    struct arguments : kernel::sample_channel_settings, kernel::radio_faults {
        py::object array = py::str("ura:4x4");
    };
    const auto make = [](arguments& given) {
        given.faults = static_cast<const kernel::radio_faults&>(given);
        return sample_channel::make(array_from<kernel::antenna_array>(given.array),
                                    given);
    };
    with_init<arguments>(block_class<sample_channel>(module, "sample_channel"),
                         make,
                         field("array", &arguments::array),
                         field("users", &arguments::users),
                         field("snr", &arguments::snr),
                         field("signal_power", &arguments::signal_power),
                         field("spread", &arguments::spread),
                         field("angles", &arguments::angles),
                         field("gain_error", &arguments::gain_error),
                         field("phase_error", &arguments::phase_error),
                         field("delay_spread", &arguments::delay_spread),
                         field("doppler", &arguments::doppler),
                         field("frequency_offset", &arguments::frequency_offset),
                         field("seed", &arguments::seed),
                         field("crystal", &arguments::crystal),
                         field("carrier", &arguments::carrier),
                         field("sample_rate", &arguments::sample_rate),
                         field("dc", &arguments::dc),
                         field("iq_gain", &arguments::iq_gain),
                         field("iq_phase", &arguments::iq_phase),
                         field("phase_noise", &arguments::phase_noise),
                         field("adc_bits", &arguments::adc_bits),
                         field("adc_level", &arguments::adc_level),
                         field("skew", &arguments::skew),
                         field("buffer", &arguments::buffer))
        .def("response",
             &sample_channel::response,
             "user"_a,
             "sample"_a,
             "frequencies"_a,
             without_gil(),
             "The true channel at a sample: (frequencies, antennas), for frequencies in "
             "cycles per sample.")
        .def("set_snr", &sample_channel::set_snr, "decibels"_a, without_gil())
        .def("set_doppler",
             &sample_channel::set_doppler,
             "cycles_per_sample"_a,
             without_gil())
        .def("set_frequency_offset",
             &sample_channel::set_frequency_offset,
             "cycles_per_sample"_a,
             without_gil());
}

void bind_receiver(py::module_& module)
{
    general_block_class<frame_extractor>(module, "frame_extractor")
        .def(py::init(&frame_extractor::make), "waveform"_a)
        .def("frames", &frame_extractor::frames)
        .def("false_alarms",
             &frame_extractor::false_alarms,
             "The triggers that led to no sound header.");

    block_class<payload_decoder>(module, "payload_decoder")
        .def(py::init(&payload_decoder::make), "waveform"_a, "user"_a = 0)
        .def("packets", &payload_decoder::packets, "The whole payloads so far.");

    block_class<channel_estimator>(module, "channel_estimator")
        .def(py::init(&channel_estimator::make), "waveform"_a);

    block_class<report_packer>(module, "report_packer")
        .def(init_with_scheme(&report_packer::make),
             "waveform"_a,
             py::arg("scheme").none(false),
             "user"_a = 0,
             "repeat"_a = 8);
}

} // namespace

void bind_radio_blocks(py::module_& module)
{
    bind_waveform(module);
    bind_transmitter(module);
    bind_beamformer_kernel(module);
    bind_channel(module);
    bind_receiver(module);
}

} // namespace gr::tuckercb::bindings
