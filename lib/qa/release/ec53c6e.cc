// SPDX-License-Identifier: GPL-3.0-or-later
/// A program that uses all of release ec53c6e's C++ interface. It must build and run as
/// it is against every later one.

#include <gnuradio/tuckercb/beam_pattern.h>
#include <gnuradio/tuckercb/beamformer.h>
#include <gnuradio/tuckercb/channel_estimator.h>
#include <gnuradio/tuckercb/channel_source.h>
#include <gnuradio/tuckercb/codebook_dequantizer.h>
#include <gnuradio/tuckercb/codebook_quantizer.h>
#include <gnuradio/tuckercb/correlation_estimator.h>
#include <gnuradio/tuckercb/dac_limiter.h>
#include <gnuradio/tuckercb/frame_extractor.h>
#include <gnuradio/tuckercb/frame_scheduler.h>
#include <gnuradio/tuckercb/kernel/beam_pattern.h>
#include <gnuradio/tuckercb/kernel/beamformer.h>
#include <gnuradio/tuckercb/kernel/precoder.h>
#include <gnuradio/tuckercb/kernel/simd.h>
#include <gnuradio/tuckercb/kernel/tucker.h>
#include <gnuradio/tuckercb/link_meter.h>
#include <gnuradio/tuckercb/payload_decoder.h>
#include <gnuradio/tuckercb/radio_tags.h>
#include <gnuradio/tuckercb/report_packer.h>
#include <gnuradio/tuckercb/sample_channel.h>
#include <gnuradio/tuckercb/sounding_inserter.h>
#include <gnuradio/tuckercb/tags.h>
#include <gnuradio/tuckercb/tucker_rotation.h>
#include <gnuradio/tuckercb/zf_precoder.h>

#include <iostream>

namespace
{

using namespace gr::tuckercb;
using kernel::sample;

int failures = 0;

void expect(bool holds, const char* what)
{
    if (!holds) {
        std::cerr << "changed: " << what << '\n';
        ++failures;
    }
}

class first_antenna : public kernel::codebook
{
public:
    first_antenna() : codebook(4, 2) {}

private:
    void quantize(const kernel::matrix& channels, std::uint8_t* reports) const override
    {
        for (int slot = 0; slot < channels.rows(); ++slot) {
            write_index(1, reports + slot);
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        return { static_cast<double>(read_index(report)), 0.0, 0.0, 0.0 };
    }
};

class own_scheme : public kernel::scheme
{
public:
    own_scheme() : scheme({ "own", { 4 }, 2, 1, {} }) {}

    int statistics_numbers() const override { return 1; }

    kernel::codebook::sptr initial_codebook() const override
    {
        return std::make_shared<first_antenna>();
    }

private:
    kernel::statistics_update fit(const kernel::matrix& /*correlation*/) const override
    {
        return { { 7 }, 0.0, { 1.0 } };
    }

    kernel::statistics_update fit_factor(const std::vector<sample>& rows) const override
    {
        return { { static_cast<std::uint8_t>(rows.size()) }, 0.0, { 1.0 } };
    }

    kernel::codebook::sptr build(const kernel::bytes& /*payload*/) const override
    {
        return initial_codebook();
    }
};

void use_kernels(const kernel::antenna_array& array, const kernel::scheme::sptr& scheme)
{
    kernel::cluster_channel channel(array, {});
    channel.start_drop(1);
    channel.set_spread(3);
    channel.set_doppler(0.1);
    channel.set_estimation_snr(std::nullopt);
    std::vector<sample> slot(channel.item_length());
    channel.next_slots(1, slot.data(), slot.data());
    expect(kernel::has_direction(slot.data(), channel.antennas()), "the channel");

    kernel::correlation_estimator estimator(4, { 8, std::nullopt, 0.0, 1 });
    expect(estimator.empty() && estimator.add(slot.data()), "the estimator");
    const kernel::matrix estimate = estimator.estimate();
    const kernel::correlation_factor factor = estimator.factor();
    estimator.reset();
    expect(factor.item_length() == 4 && factor.rows.size() == 4, "the factor");
    expect(!scheme->statistics(channel.factor()).message.empty(), "statistics of rows");
    const kernel::tucker_parts parts = kernel::tucker_decompose(
        channel.correlation(), array.shape(), kernel::tucker_fit_from_name("marginal"));
    expect(parts.factors.size() == 2 && parts.correlation().rows() == 4, "the parts");

    const auto book = scheme->codebook_from(scheme->statistics(estimate).message);
    kernel::bytes report(book->report_bytes());
    std::vector<sample> direction(book->item_length());
    expect(book->encode(slot.data(), 1, report.data()).empty() &&
               book->decode(report.data(), 1, direction.data()).empty() &&
               book->codewords().size() == 64 && book->payload_bits(report.data()) == 4 &&
               book->indices(report.data()).count("index") == 1,
           "the codebook");

    std::vector<sample> beam(4);
    const sample* const truth = slot.data();
    const sample* const fed_back = direction.data();
    sample* const weights = beam.data();
    kernel::precoder precoder(4, 1, "zf", 0.0);
    precoder.set_regularization(precoder.regularization());
    kernel::link_meter meter(4, 1, 10.0, 0);
    meter.set_snr(meter.snr());
    meter.reset();
    expect(precoder.beams(&fed_back, &weights) == 0 &&
               meter.measure(&truth, &weights, &fed_back).sgcs[0] > 0.3 &&
               meter.mean().sum_rate > 0 && meter.scored_slots() > meter.bad_slots(),
           "the station");

    std::array<float, 3> gains{};
    kernel::beam_pattern(array, "azimuth", 3).gains(truth, gains.data());
    kernel::beamformer(4, 1, { 0 }).set_beams(weights, 4);
    expect(kernel::sample_channel(array, {}).response(0, 0, { 0.0 }).columns() == 4,
           "the sample channel");
    kernel::set_simd_target(kernel::simd_targets().front());
    expect(!kernel::simd_target().empty(), "the target");

    const own_scheme own;
    expect(own.statistics(estimate).message[2] == 7 &&
               own.statistics(factor).message[2] == 4 &&
               own.statistics(kernel::correlation_factor{ 4, 1, slot }).mismatch == 0.0,
           "a scheme of one's own");
}

void use_link_blocks(const kernel::antenna_array& array,
                     const kernel::scheme::sptr& scheme)
{
    const auto source = channel_source::make(
        array, { 5.0, "paper", {}, {}, 0.0, 0.0, 1, 0, {} }, 0, false, 0);
    source->set_spread(7);
    source->set_doppler({});
    source->set_estimation_snr(10);
    const auto rotation = tucker_rotation::make(scheme);
    const auto precoder = zf_precoder::make(4, 2, "rzf", 0.01, 1);
    precoder->set_regularization(0.5);
    const auto meter = link_meter::make(4, 2, 10.0, 0, 1);
    meter->set_snr(3);
    meter->reset();
    expect(source->settings().spread == 7 && rotation->mismatch() == 0 &&
               rotation->updates() + rotation->bits_sent() == 0 &&
               codebook_quantizer::make(scheme)->mean_bits() == 4 &&
               precoder->regularization() == 0.5 && meter->snr() == 3 &&
               meter->scored_slots() == 0 && meter->mean().sinr.size() == 2,
           "the link's blocks");
    for (const auto& block : std::vector<std::shared_ptr<link_block>>{
             correlation_estimator::make(4, {}, 128, false),
             codebook_dequantizer::make(std::make_shared<own_scheme>()),
             beam_pattern::make(array, "azimuth", 181) }) {
        expect(block->bad_slots() + block->bad_tags() == 0, "the counts");
    }
}

void use_radio_blocks(const kernel::antenna_array& array,
                      const kernel::scheme::sptr& scheme)
{
    const kernel::waveform frame({ 4, 2, "qpsk", 64, 16, 4, 12, 16 });
    const auto channel = sample_channel::make(array, {});
    channel->set_snr(20);
    channel->set_doppler(0);
    channel->set_frequency_offset(0);
    beamformer::make(4, 2, frame.bin_subbands())->set_beams(std::vector<gr_complex>(32));
    const auto extractor = frame_extractor::make(frame);
    expect(frame.frame_samples() == 1760 && frame.payload_bytes() > 0 &&
               channel->response(0, 0, { 0.0 }).rows() == 1 &&
               frame_scheduler::make(frame, scheme, 64, {}, 0)->counts()["frames"] == 0 &&
               extractor->frames() + extractor->false_alarms() == 0 &&
               payload_decoder::make(frame, 0)->packets() == 0 &&
               sounding_inserter::make(frame) && dac_limiter::make(4, 1.0) &&
               channel_estimator::make(frame) && report_packer::make(frame, scheme, 0, 8),
           "the radio's blocks");
}

} // namespace

int main()
try {
    const kernel::antenna_array array("ura:2x2");
    const auto scheme =
        kernel::scheme::make("tdc", array.shape(), 4, 1, { { "fit", "marginal" } });
    expect(array.antennas() == 4 && array.is_panel() && array.polarizations() == 1 &&
               array.response(kernel::direction_from_broadside(0, 0)).size() ==
                   array.positions().size(),
           "the array");
    const kernel::scheme_description line = kernel::scheme::table()[2];
    expect(line.name == scheme->name() && line.options[0] == "fit" && !line.wideband &&
               !line.standard && scheme->shape() == array.shape() &&
               scheme->seed() == 1 && scheme->options().size() == 1 &&
               scheme->antennas() * scheme->subbands() == scheme->item_length() &&
               scheme->bits() == 4 && scheme->fingerprint() != 0,
           "the scheme");
    expect(tags::correlation() == pmt::mp("correlation") &&
               tags::statistics() == pmt::mp("statistics") &&
               tags::drop() == pmt::mp("drop") &&
               tags::no_report() == pmt::mp("no_report") &&
               tags::radio().beams == pmt::mp("beams"),
           "the tags");
    use_kernels(array, scheme);
    use_link_blocks(array, scheme);
    use_radio_blocks(array, scheme);
    return failures;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
