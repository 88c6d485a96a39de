// SPDX-License-Identifier: GPL-3.0-or-later
#include "layered_scheme.h"

#include "checks.h"
#include "layers/receiver.h"

#include <array>

namespace gr::tuckercb::kernel
{
namespace
{

/// TS 38.214 Table 5.2.2.1-3, in bit/s/Hz, from index 1.
constexpr std::array<double, 15> cqi_rates{ 0.1523, 0.3770, 0.8770, 1.4766, 1.9141,
                                            2.4063, 2.7305, 3.3223, 3.9023, 4.5234,
                                            5.1152, 5.5547, 6.2266, 6.9141, 7.4063 };

/// `layers` is 0 for as many as can be.
layering take_layering(const std::string& who, scheme_options& options)
{
    scheme_settings given{ who, {}, 0, 0, {}, { { "receivers", 1 }, { "layers", 1 } } };
    for (const char* const name : { "receivers", "layers", "rank_snr" }) {
        given.options.insert(options.extract(name));
    }
    const auto count = [&](const char* name) {
        return static_cast<int>(
            in_range(who, name, given.whole_option(name), 1, max_receivers));
    };
    layering wanted{ count("receivers") };
    const auto layers = given.options.find("layers");
    wanted.chosen = layers != given.options.end() &&
                    std::holds_alternative<std::string>(layers->second);
    wanted.layers =
        wanted.chosen
            ? static_cast<int>(one_of(who,
                                      "layers, if it is not a number,",
                                      given.text_option("layers"),
                                      { "auto", "auto:1", "auto:2", "auto:3", "auto:4" }))
            : count("layers");
    if (const auto snr = given.options.find("rank_snr"); snr != given.options.end()) {
        if (!wanted.chosen) {
            refuse(who, "rank_snr chooses the rank, so it needs layers='auto'");
        }
        const auto* const real = std::get_if<double>(&snr->second);
        wanted.snr = in_range(
            who,
            "rank_snr (dB)",
            real != nullptr ? *real : static_cast<double>(given.whole_option("rank_snr")),
            -300.0,
            300.0);
    }
    return wanted;
}

std::vector<codebook::sptr> joint_books(const scheme& one_layer, const layering& wanted)
{
    std::vector<codebook::sptr> books;
    for (int rank = wanted.chosen ? 1 : wanted.layers;
         one_layer.most_joint_layers() > 0 && rank <= wanted.layers;
         ++rank) {
        books.push_back(one_layer.joint_codebook(wanted.receivers, rank));
    }
    return books;
}

scheme_settings settings_of(const scheme& one_layer,
                            const layering& wanted,
                            const std::vector<codebook::sptr>& books)
{
    int body = books.empty() ? wanted.layers * one_layer.bits() : 0;
    for (const codebook::sptr& book : books) {
        body = std::max(body, book->bits());
    }
    scheme_settings settings = one_layer.settings().with_bits(wanted.head_bits() + body);
    settings.options["receivers"] = wanted.receivers;
    settings.options["layers"] = wanted.layers;
    if (wanted.chosen) {
        settings.options["layers"] = "auto:" + std::to_string(wanted.layers);
        settings.options["rank_snr"] = wanted.snr;
    }
    return settings;
}

/// Whether a scheme that refused a layer's share takes all the `bits`, or some power of
/// two. Only then is the share the cause.
bool takes_other_bits(const std::function<scheme::sptr(int, const scheme_options&)>& make,
                      const scheme_options& options,
                      int bits)
{
    for (const int other : { bits, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024 }) {
        try {
            return make(other, options) != nullptr;
        } catch (const std::invalid_argument&) {
            continue;
        }
    }
    return false;
}

} // namespace

int layering::head_bits() const { return chosen ? bit_width(layers - 1) + cqi_bits : 0; }

layered_scheme::layered_scheme(const scheme::sptr& one_layer, const layering& wanted)
    : layered_scheme(one_layer, wanted, joint_books(*one_layer, wanted))
{
}

layered_scheme::layered_scheme(scheme::sptr one_layer,
                               const layering& wanted,
                               std::vector<codebook::sptr> books)
    : scheme(settings_of(*one_layer, wanted, books), wanted.receivers, wanted.layers),
      d_one_layer(std::move(one_layer)), d_layering(wanted), d_books(std::move(books))
{
    set_timing(d_one_layer->timing());
}

const codebook* layered_scheme::joint_book(int rank) const
{
    const std::size_t place = rank - least_rank();
    return place < d_books.size() ? d_books[place].get() : nullptr;
}

std::pair<const codebook*, bytes>
layered_scheme::joint_body(const std::uint8_t* report) const
{
    const codebook* const book =
        is_valid(report) ? joint_book(head_of(report).rank) : nullptr;
    if (book == nullptr) {
        return {};
    }
    bytes body(book->report_bytes());
    body_of(report).take_report(body.data(), book->bits());
    return { book, body };
}

int layered_scheme::payload_bits() const
{
    return d_books.empty() ? head_bits() + layers() * d_one_layer->payload_bits()
                           : bits();
}

// The highest rank sets the width of the standard's count of coefficients.
int layered_scheme::side_bits() const
{
    return d_books.empty() ? 0 : d_books.back()->side_bits();
}

bit_writer layered_scheme::write_head(const report_head& head, std::uint8_t* report) const
{
    bit_writer writer(report, bits());
    writer.put((head.rank - 1) << cqi_bits | head.cqi.value_or(0), head_bits());
    return writer;
}

report_head layered_scheme::head_of(const std::uint8_t* report) const
{
    const auto head = static_cast<int>(bit_reader(report, bits()).take(head_bits()));
    return chooses_rank() ? report_head{ (head >> cqi_bits) + 1, head % (1 << cqi_bits) }
                          : report_head{ layers() };
}

bit_reader layered_scheme::body_of(const std::uint8_t* report) const
{
    bit_reader reader(report, bits());
    reader.skip(head_bits());
    return reader;
}

bool layered_scheme::is_valid(const std::uint8_t* report) const
{
    return report[0] >> ((bits() - 1) % 8 + 1) == 0 && head_of(report).rank <= layers();
}

double layered_scheme::promised_rate(const sample* channel,
                                     const sample* directions,
                                     int rank) const
{
    const double noise = rank * std::pow(10.0, -0.1 * d_layering.snr);
    const kernel::layout used = layout().with_receivers(rank);
    double rate = 0.0;
    for (int subband = 0; subband < subbands(); ++subband) {
        Eigen::MatrixXcd beams = columns_of(used, directions, subband).conjugate();
        for (auto beam : beams.colwise()) {
            beam.normalize(); // Leaves a zero vector alone.
        }
        rate += mmse_rate(
            product(columns_of(layout(), channel, subband).transpose(), beams), noise);
    }
    return rate / subbands();
}

report_head layered_scheme::head_for(int rank, double rate)
{
    return { rank,
             static_cast<int>(
                 std::upper_bound(cqi_rates.begin(), cqi_rates.end(), rate / rank) -
                 cqi_rates.begin()) };
}

codebook::sptr layered_scheme::initial_codebook() const
{
    return d_books.empty() || chooses_rank() ? scheme::initial_codebook()
                                             : d_books.front();
}

std::unique_ptr<coder> layered_scheme::make_coder() const
{
    return d_books.empty()
               ? make_layer_coders(*this)
               : make_joint_coder(
                     std::static_pointer_cast<const layered_scheme>(shared_from_this()));
}

scheme::sptr
with_layers(const std::string& who,
            scheme_options options,
            int bits,
            int reports,
            const std::function<scheme::sptr(int, const scheme_options&)>& make,
            int antennas,
            bool takes_whole_channel)
{
    layering wanted = take_layering(who, options);
    const bool is_open = wanted.layers == 0;
    wanted.layers = is_open ? std::min(wanted.receivers, antennas) : wanted.layers;
    layout({ antennas }, 1, wanted.receivers, who).of_layers(wanted.layers, who);
    if (wanted.receivers == 1 && !wanted.chosen) {
        return make(bits, options);
    }
    if (takes_whole_channel) {
        if (wanted.chosen) {
            refuse(who, "it codes the whole channel, so layers must be a number");
        }
        options.insert(
            { { "receivers", wanted.receivers }, { "layers", wanted.layers } });
        return make(bits, options);
    }
    const auto share = static_cast<int>(
        std::max<std::int64_t>(std::int64_t{ bits } * reports - wanted.head_bits(), 0) /
        reports / wanted.layers);
    scheme::sptr one_layer;
    try {
        one_layer = make(share, options);
    } catch (const std::invalid_argument& error) {
        if (share == bits || !takes_other_bits(make, options, bits)) {
            throw;
        }
        throw std::invalid_argument(std::string(error.what()) + "; one layer has " +
                                    std::to_string(share) + ", its share of " +
                                    counted(bits, "bit") + " among " +
                                    counted(wanted.layers, "layer") +
                                    (wanted.chosen ? ", the rank and the CQI" : ""));
    }
    if (const int most = one_layer->most_joint_layers(); is_open && most > 0) {
        wanted.layers = std::min(wanted.layers, most);
    }
    return std::make_shared<layered_scheme>(std::move(one_layer), wanted);
}

} // namespace gr::tuckercb::kernel
