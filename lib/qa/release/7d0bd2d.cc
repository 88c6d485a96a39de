// SPDX-License-Identifier: GPL-3.0-or-later
/// A program that uses what release 7d0bd2d added to the C++ interface. It must build and
/// run as it is against every later one.

#include <gnuradio/tuckercb/bundle.h>
#include <gnuradio/tuckercb/channel_quality.h>
#include <gnuradio/tuckercb/channel_source.h>
#include <gnuradio/tuckercb/codebook_quantizer.h>
#include <gnuradio/tuckercb/fault_log.h>
#include <gnuradio/tuckercb/frame_extractor.h>
#include <gnuradio/tuckercb/frame_modulator.h>
#include <gnuradio/tuckercb/frame_scheduler.h>
#include <gnuradio/tuckercb/kernel/coder.h>
#include <gnuradio/tuckercb/kernel/correlation.h>
#include <gnuradio/tuckercb/kernel/correlation_estimator.h>
#include <gnuradio/tuckercb/kernel/layout.h>
#include <gnuradio/tuckercb/kernel/link_ends.h>
#include <gnuradio/tuckercb/kernel/precoder.h>
#include <gnuradio/tuckercb/kernel/predictor.h>
#include <gnuradio/tuckercb/kernel/registry.h>
#include <gnuradio/tuckercb/kernel/sample_channel.h>
#include <gnuradio/tuckercb/kernel/scheduler.h>
#include <gnuradio/tuckercb/kernel/uci.h>
#include <gnuradio/tuckercb/link_meter.h>
#include <gnuradio/tuckercb/predictor.h>
#include <gnuradio/tuckercb/radio_tags.h>
#include <gnuradio/tuckercb/sounding_inserter.h>
#include <gnuradio/tuckercb/tags.h>
#include <gnuradio/tuckercb/tucker_rotation.h>
#include <gnuradio/tuckercb/user_scheduler.h>
#include <gnuradio/tuckercb/zf_precoder.h>

#include <iostream>

namespace
{

using namespace gr::tuckercb;
using kernel::sample;
using samples = std::vector<sample>;

int failures = 0;

void expect(bool holds, const char* what)
{
    if (!holds) {
        std::cerr << "changed: " << what << '\n';
        ++failures;
    }
}

/// Each report is the number of slots so far, and stands for the first of four antennas.
class counter : public kernel::coder
{
public:
    void
    encode(const sample* /*channels*/, std::size_t slots, std::uint8_t* reports) override
    {
        std::generate_n(reports, slots, [&] { return ++d_slots; });
    }

    std::vector<std::size_t> decode(const std::uint8_t* /*reports*/,
                                    std::size_t slots,
                                    sample* directions) override
    {
        for (std::size_t at = 0; at < 4 * slots; ++at) {
            directions[at] = at % 4 == 0 ? 1.0F : 0.0F;
        }
        return {};
    }

    int payload_bits(const std::uint8_t* /*report*/) const override { return 7; }
    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<counter>(*this);
    }
    void set_statistics(const kernel::bytes& payload) override
    {
        d_slots = payload.at(0);
    }
    void skip(std::uint64_t slots) override { d_slots += slots; }

    bool foresee(std::uint64_t ahead, sample* direction) const override
    {
        direction[0] = static_cast<float>(ahead);
        return true;
    }

private:
    std::uint8_t d_slots = 0;
};

class counting : public kernel::scheme
{
public:
    explicit counting(const kernel::scheme_settings& settings)
        : scheme(settings.with_bits(8), 1, 1)
    {
    }

    bool has_memory() const override { return true; }
    int statistics_numbers() const override { return 1; }
    int payload_bits() const override { return 7; }
    int side_bits() const override { return 1; }
    bool chooses_rank() const override { return false; }
    kernel::report_head head_of(const std::uint8_t* /*report*/) const override
    {
        return { 1, 9 };
    }
    std::uint32_t fingerprint() const override { return 5; }
    std::string caveat() const override { return settings().text_option("note"); }
    const scheme& part() const override { return *this; }
    bool codes_subbands_apart() const override { return false; }
    int most_joint_layers() const override { return 0; }
    kernel::codebook::sptr joint_codebook(int /*receivers*/, int /*rank*/) const override
    {
        return nullptr;
    }
    kernel::correlation_form learns_from() const override
    {
        return kernel::correlation_form::snapshots;
    }
    std::unique_ptr<kernel::coder> make_coder() const override
    {
        return std::make_unique<counter>();
    }

private:
    bool aligns_timing() const override { return false; }

    kernel::statistics_update learn(const kernel::correlation& /*checked*/) const override
    {
        return { { static_cast<std::uint8_t>(settings().whole_option("start")) },
                 0.0,
                 { 1.0 } };
    }
};

void use_a_scheme_of_ones_own()
{
    using entry = kernel::scheme_entry;
    const kernel::registered<counting> known(
        "counting",
        "counts",
        entry::wideband | entry::own_bits | entry::plugin,
        { { "start", 40 }, { "note", "a toy" }, { "gain", 0.5 } });
    kernel::register_scheme({ "narrow",
                              "counts too",
                              entry::narrow,
                              {},
                              [](const kernel::scheme_settings& settings) {
                                  return std::make_shared<counting>(settings);
                              } });
    for (const kernel::scheme_description& line : kernel::scheme::table()) {
        expect(line.name != "counting" ||
                   (line.own_bits && line.plugin && line.defaults.size() == 3),
               "the registry");
    }
    const auto own = kernel::scheme::make("counting", { 4 });
    expect(own->caveat() == "a toy" && own->settings().defaults.count("gain") == 1 &&
               own->description().find("counting") == 0 &&
               (entry::standard & entry::wideband) != 0,
           "a scheme of one's own");

    const samples channels(8, 1.0F);
    const kernel::bytes message =
        own->statistics(kernel::correlation(kernel::matrix::identity(4))).message;
    kernel::feedback_settings settings{ 0, 0.0, std::nullopt, 1, 0, 0, 4 };
    settings.refresh = settings.user = 0;
    settings.loss = 0.0;
    settings.ack_delay = 0;
    settings.seed = settings.first_slot = settings.history = 4;
    kernel::encoder user = own->encoder(settings);
    kernel::decoder station(own, 24);
    for (kernel::link_end* const end :
         std::array<kernel::link_end*, 2>{ &user, &station }) {
        end->forget_statistics();
        end->set_statistics(message);
        end->restart();
    }
    kernel::bytes reports(2);
    const std::vector<kernel::report_note> notes =
        user.encode(channels.data(), 2, reports.data());
    using fate = kernel::report_note::fate;
    expect(reports == kernel::bytes{ 41, 42 } && notes[1].what == fate::sent &&
               notes[1].bits == 7 && fate::lost != fate::no_direction &&
               user.epoch() == station.epoch() && &user.feedback() == own.get(),
           "the encoder");
    using verdict = kernel::decoder::verdict;
    samples direction(4);
    expect(
        station.decode(reports.data(), 1, direction.data(), &notes[0].stamp)[0] ==
                verdict::decoded &&
            own->decoder().decode(&reports[1], 1, direction.data(), &notes[1].stamp)[0] ==
                verdict::out_of_step &&
            verdict::no_report != verdict::decoded,
        "the decoder");
    station.miss(3);
    user.go_back(2);
    user.encode(channels.data(), 1, reports.data());
    expect(station.conceal(direction.data()) && direction[0] == 3.0F && reports[0] == 43,
           "a lost report");
}

void use_layouts(const kernel::layout& items, const samples& slot)
{
    const kernel::layout one = items.with_receivers(1);
    expect(items.array().size() == 3 && items.antennas() == 4 && items.subbands() == 3 &&
               items.receivers() == 2 && items.item_length() == 24 &&
               items.item(slot.data(), 1) == items.subband(slot.data(), 3, 1) &&
               kernel::layout::of_shape("test", one.shape()).description() ==
                   kernel::layout::flat("test", 4, 3).description() &&
               items.of_layers(kernel::max_receivers / 2, "test").receivers() == 2,
           "the layout");

    const auto narrow = kernel::scheme::for_layout("tdc", one, 4, 1, {});
    expect(narrow->parts() == 3 && narrow->layout().subbands() == 3 &&
               narrow->learns_from() == kernel::correlation_form::pooled &&
               kernel::per_subband(kernel::scheme::make("tdc", one.array(), 4), 3)
                       ->fingerprint() == narrow->fingerprint(),
           "a report for each subband");
    kernel::estimator_settings wanted{ 8, std::nullopt, 0.0, 3 };
    wanted.form = narrow->learns_from();
    wanted.receivers = 2;
    kernel::correlation_estimator estimator(4, wanted);
    estimator.add(slot.data());
    const kernel::correlation found =
        estimator.current().checked("test", one.array(), false);
    expect(found.visit([](const kernel::matrix& values) { return values.rows(); },
                       [](const kernel::correlation_factor& rows) {
                           return static_cast<int>(rows.slopes.size());
                       }) == 4 &&
               !found.snapshots().empty() &&
               narrow->prepare(narrow->statistics(found).message)->layers() == 1,
           "the correlation");

    kernel::predictor ahead(items, kernel::predictor::most_ahead);
    samples forecast(slot.size());
    ahead.restart();
    expect(ahead.predict(slot.data(), 1, forecast.data()).empty() &&
               ahead.ahead() == 64 &&
               kernel::normalize(forecast.data(), ahead.layout().item_length()),
           "the predictor");
}

void use_layers(const kernel::layout& items, const samples& slot)
{
    const auto standard =
        kernel::scheme::for_layout("type1", items, 16, 1, { { "layers", 2 } });
    const auto book = standard->initial_codebook();
    kernel::bytes report(standard->report_bytes());
    samples directions(standard->direction_length());
    book->encode(slot.data(), 1, report.data());
    book->decode(report.data(), 1, directions.data());
    const kernel::report_head head = standard->head_of(report.data());
    const kernel::uci_report uci = kernel::to_uci(*standard, report.data(), 9);
    expect(head.rank == standard->layers() && !head.cqi && standard->receivers() == 2 &&
               book->direction_length() == 24 && uci.part1.size() == 4 &&
               kernel::standard_indices(*standard, report.data()).count("rank") == 1 &&
               kernel::standard_precoders(*standard, report.data()).size() == 3,
           "the layers");
    kernel::bytes part2;
    for (const kernel::bytes& group : uci.part2) {
        part2.insert(part2.end(), group.begin(), group.end());
    }
    expect(kernel::from_uci(*standard, uci.part1, part2) == report, "the UCI");

    kernel::scheduler chooser(standard->direction_layout(),
                              1,
                              kernel::max_users,
                              50.0,
                              [](int /*user*/, double sinr) { return sinr; });
    std::vector<kernel::candidate> layers{ { directions.data(), 10.0, 0.1, 100.0 }, {} };
    const std::vector<kernel::grant> grants = chooser.choose(layers);
    samples beams(directions.size());
    sample* const weights = beams.data();
    chooser.beams(layers, grants, &weights);
    chooser.account(grants);
    chooser.restart();
    const kernel::grant& first = grants.at(0);
    expect(first.user + first.layer == 0 && first.others == 0 &&
               first.sinr <= first.own * layers[0].snr &&
               layers[1].directions == nullptr && layers[1].error < layers[1].ceiling &&
               chooser.worth(chooser.predict(layers, { 0 })) > 0,
           "the scheduler");

    const sample* const truth = slot.data();
    const sample* const fed_back = directions.data();
    kernel::link_meter meter(items, 2, 1, 10.0, 0);
    meter.forget_beams();
    const kernel::link_quality& quality = meter.measure(&truth, &weights, &fed_back);
    expect(quality.rates[0] == quality.sum_rate && quality.captured[0] > 0.3 &&
               quality.ranks[0] == 2 && quality.layer_sgcs.size() == 2 &&
               kernel::precoder(4, 1, "rzf", 0.5, 2).regularization() == 0.5,
           "the meter");
}

class own_log : public fault_log
{
public:
    own_log()
    {
        log_to(std::make_shared<gr::logger>("own"));
        warn("once");
        warn_often("often", "here: ");
        guarded([&] { fail("why"); });
    }
};

void use_blocks(const kernel::antenna_array& array, const kernel::layout& items)
{
    const auto scheme = kernel::scheme::make("tdc", array.shape(), 4);
    const auto source = channel_source::make(array, {}, 0, false, 0);
    source->set_speed(3.0);
    const predictor::sptr ahead = predictor::make(items, 1);
    ahead->set_ahead(2);
    ahead->restart();
    const user_scheduler::sptr chooser = user_scheduler::make(items, 2, 10.0, 2, 50.0);
    chooser->set_snr(3);
    expect(source->settings().speed == 3.0 && ahead->ahead() == 2 &&
               ahead->predict(nullptr, 0, nullptr).empty() && make_bundler(8, 2) &&
               make_unbundler(8, 2),
           "the link's blocks");

    const kernel::waveform frame({ 4, 2, "adaptive" });
    station_timing timing;
    timing.sample_rate = 1e6;
    timing.latency = 0.01;
    const frame_modulator::sptr modulator = frame_modulator::make(frame, 1.5);
    expect(frame.is_adaptive() && modulator->bad_slots() + modulator->bad_tags() == 0 &&
               frame_scheduler::adaptive_queue_limit == 4096,
           "the radio's blocks");
    for (const auto& block : std::vector<std::shared_ptr<fault_log>>{
             ahead,
             chooser,
             modulator,
             channel_quality::make(items, 2),
             codebook_quantizer::make(scheme, kernel::feedback_settings()),
             tucker_rotation::make(scheme, 8),
             zf_precoder::make(items, 2, "zf", 0.01),
             link_meter::make(items, 2, 10.0, 0, 2),
             frame_extractor::make(frame),
             sounding_inserter::make(frame),
             frame_scheduler::make(frame, scheme, 64, {}, 0, timing) }) {
        expect(!block->error() && block->warnings().empty(), "a block's log");
    }
    const own_log own;
    expect(own.error() == "why" && own.warnings().size() == 2, "a log of one's own");

    kernel::sample_channel_settings air;
    kernel::radio_faults& faults = air.faults;
    faults = { 1.0, 2.4e9, 1e6, -20.0, 0.1, 1.0, 10.0, 8, -15.0, 0.5, 0 };
    expect(faults.crystal == faults.iq_phase && faults.carrier > faults.sample_rate &&
               faults.dc == -20.0 && faults.iq_gain == 0.1 &&
               faults.phase_noise == 10.0 && faults.adc_bits == 8 &&
               faults.adc_level == -15.0 && faults.skew == 0.5 &&
               kernel::sample_channel(array, air).settings().faults.buffer == 0,
           "cheap radios");
}

void use_tags()
{
    const auto& radio = tags::radio();
    std::string names;
    for (const pmt::pmt_t& key : { tags::lost(),
                                   tags::stamp(),
                                   tags::layout(),
                                   tags::scheme(),
                                   tags::interval(),
                                   tags::repeated(),
                                   radio.clock_offset,
                                   radio.clipping,
                                   radio.snr,
                                   radio.efficiency,
                                   radio.fates,
                                   radio.request }) {
        names += pmt::symbol_to_string(key) + " ";
    }
    expect(names == "lost stamp layout scheme interval repeated clock_offset clipping "
                    "snr efficiency fates request ",
           "the tags");
    pmt::pmt_t value =
        pmt::dict_add(pmt::make_dict(), pmt::mp("antennas"), pmt::from_long(4));
    value = pmt::dict_add(value, pmt::mp("subbands"), pmt::from_long(3));
    expect(!tags::layout_disagreement(value, 4, 3) &&
               tags::layout_disagreement(value, 6, 2, 1),
           "the layout tag");
}

} // namespace

int main()
try {
    const kernel::antenna_array array("ura:2x1x2");
    const kernel::layout items(array.shape(), 3, 2, "test");
    kernel::channel_settings settings;
    settings.channel = "cdl-c";
    settings.subbands = 3;
    settings.receivers = 2;
    settings.speed = 30.0;
    expect(settings.doppler_shift() ==
               kernel::doppler_of(30.0, settings.carrier) * settings.report_interval,
           "the speed");
    kernel::cluster_channel channel(array, settings);
    channel.start_drop(1);
    channel.set_speed(3.0);
    samples slot(channel.item_length());
    channel.next_slots(1, slot.data(), slot.data());
    expect(!channel.item_correlation().snapshots().empty(), "the channel");
    use_a_scheme_of_ones_own();
    use_layouts(items, slot);
    use_layers(items, slot);
    use_blocks(array, items);
    use_tags();
    return failures;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
