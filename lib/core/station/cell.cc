// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/cell.h>

#include "checks.h"
#include "layers/receiver.h"
#include "simd/mix.h"
#include "simd/overlap.h"

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "cell";

/// TS 38.214 Table 5.1.3.1-2: the bits of a symbol, and the code rate x 1024.
constexpr std::array<std::pair<int, double>, 28> nr_mcs_table{
    { { 2, 120 }, { 2, 193 }, { 2, 308 },   { 2, 449 }, { 2, 602 }, { 4, 378 },
      { 4, 434 }, { 4, 490 }, { 4, 553 },   { 4, 616 }, { 4, 658 }, { 6, 466 },
      { 6, 517 }, { 6, 567 }, { 6, 616 },   { 6, 666 }, { 6, 719 }, { 6, 772 },
      { 6, 822 }, { 6, 873 }, { 8, 682.5 }, { 8, 711 }, { 8, 754 }, { 8, 797 },
      { 8, 841 }, { 8, 885 }, { 8, 916.5 }, { 8, 948 } }
};
constexpr int top_mcs = nr_mcs_table.size() - 1;

/// What QAM and a real code leave of the SINR: 2 dB less than Shannon's bound assumes.
constexpr double snr_efficiency = 0.6309573444801932;
constexpr double block_symbols = 1000.0;
constexpr double target_bler = 0.1;

/// In dB. An offset moves by the step x (BLER - target) after each transmission.
constexpr double outer_loop_step = 1.0;
constexpr double most_offset = 20.0;
/// What a slot leaves of an offset that is not in use, so that its case is tried again.
constexpr double idle_offset_decay = 0.995;
constexpr int rehearsals = 40;

double ratio_of(double decibels) { return std::pow(10.0, 0.1 * decibels); }

/// The bits that a symbol carries at this SINR.
double information_at(double sinr) { return std::log2(1.0 + snr_efficiency * sinr); }

/// For each MCS, the information at which a flat channel meets the target.
const std::vector<double>& mcs_thresholds()
{
    static const std::vector<double> all = [] {
        std::vector<double> found;
        for (int mcs = 0; mcs <= top_mcs; ++mcs) {
            double sinr = 1e4;
            for (double step = 32.0; step > 1e-6; step /= 2) {
                const double lower = sinr / ratio_of(step);
                sinr = block_error_rate(mcs, { lower }) <= target_bler ? lower : sinr;
            }
            found.push_back(information_at(sinr));
        }
        return found;
    }();
    return all;
}

int mcs_carried_by(double information)
{
    const std::vector<double>& all = mcs_thresholds();
    return static_cast<int>(std::upper_bound(all.begin() + 1, all.end(), information) -
                            all.begin() - 1);
}

/// The table without its steps, at which a greedy search would stop.
double scheduled_rate(int /*user*/, double sinr)
{
    const double information = information_at(sinr);
    return information < mcs_thresholds().front()
               ? 0.0
               : std::min(information, mcs_thresholds().back());
}

} // namespace

double mcs_efficiency(int mcs)
{
    const auto [bits, rate] = nr_mcs_table[in_range(who, "the MCS", mcs, 0, top_mcs)];
    return bits * rate / 1024.0;
}

double block_error_rate(int mcs, const std::vector<double>& sinrs)
{
    const double rate = mcs_efficiency(mcs);
    if (sinrs.empty()) {
        refuse(who, "a block needs at least one SINR");
    }
    const double share = 1.0 / static_cast<double>(sinrs.size());
    double capacity = 0.0;
    double dispersion = 0.0;
    for (const double sinr : sinrs) {
        in_range(who, "an SINR", sinr, 0.0, std::numeric_limits<double>::infinity());
        const double total = 1.0 + snr_efficiency * sinr;
        capacity += share * std::min<double>(std::log2(total), nr_mcs_table[mcs].first);
        dispersion += share * (1.0 - 1.0 / (total * total));
    }
    const double margin = (capacity - rate) * std::log(2.0);
    return 0.5 * std::erfc(margin * std::sqrt(0.5 * block_symbols / dispersion));
}

cell::cell(const layout& channels,
           int layers,
           const std::vector<double>& snrs,
           int most_served,
           const std::string& method)
    : d_layout(channels), d_directions(channels.of_layers(layers, who)), d_snrs(snrs),
      d_scheduler(d_directions,
                  static_cast<int>(snrs.size()),
                  most_served,
                  50.0,
                  scheduled_rate,
                  method),
      d_beams(snrs.size() * d_directions.item_length()),
      d_offsets(snrs.size() * layers), d_total{ std::vector<double>(snrs.size()) }
{
    for (const double snr : snrs) {
        in_range(who, "snr (dB)", snr, -300.0, 300.0);
    }
}

std::vector<double>
cell::sinrs_of(int user, const sample* channel, const std::vector<grant>& grants) const
{
    const auto streams = static_cast<Eigen::Index>(grants.size());
    const double noise = static_cast<double>(streams) / ratio_of(d_snrs[user]);
    std::vector<double> sinrs;
    Eigen::MatrixXcd gains(d_layout.receivers(), streams);
    for (int subband = 0; subband < d_layout.subbands(); ++subband) {
        const Eigen::MatrixXcd rows = columns_of(d_layout, channel, subband).conjugate();
        for (Eigen::Index stream = 0; stream < streams; ++stream) {
            const sample* const beam = d_directions.subband(
                d_directions.item(d_beams.data(), grants[stream].user),
                subband,
                grants[stream].layer);
            for (Eigen::Index receiver = 0; receiver < gains.rows(); ++receiver) {
                gains(receiver, stream) = overlap(rows.col(receiver).data(),
                                                  reinterpret_cast<const float*>(beam),
                                                  d_layout.antennas());
            }
        }
        for (Eigen::Index stream = 0; stream < streams; ++stream) {
            if (grants[stream].user == user) {
                const double sinr = mmse_sinr(gains, stream, noise);
                sinrs.push_back(sinr > 0.0 ? sinr : 0.0); // A channel may be NaN.
            }
        }
    }
    return sinrs;
}

std::vector<service>
cell::transmit(const sample* const* channels, std::vector<candidate>& layers, double step)
{
    for (std::size_t at = 0; at < layers.size(); ++at) {
        layers[at].alone = ratio_of(-d_offsets[at][0]);
        layers[at].paired = ratio_of(-d_offsets[at][1]);
    }
    const std::vector<grant> grants = d_scheduler.choose(layers);
    d_scheduler.account(grants);
    d_scheduler.beams(
        layers,
        grants,
        row_pointers(d_beams.data(), d_snrs.size(), d_directions.item_length()).data());

    std::vector<service> served(d_snrs.size());
    std::vector<double> information(served.size());
    for (const grant& one : grants) {
        ++served[one.user].rank;
        information[one.user] += information_at(one.sinr);
    }
    const auto before = d_offsets;
    for (auto& [alone, paired] : d_offsets) {
        alone *= idle_offset_decay;
        paired *= idle_offset_decay;
    }
    for (int user = 0; user < static_cast<int>(served.size()); ++user) {
        service& own = served[user];
        if (own.rank == 0) {
            continue;
        }
        own.mcs = mcs_carried_by(information[user] / own.rank);
        own.bler = block_error_rate(own.mcs, sinrs_of(user, channels[user], grants));
        own.throughput = own.rank * mcs_efficiency(own.mcs) * (1.0 - own.bler);

        const int place = user * d_directions.receivers() + own.rank - 1;
        const int is_paired = own.rank < static_cast<int>(grants.size()) ? 1 : 0;
        // Successes at the top MCS do not tell how much more the link would carry.
        const double excess = own.mcs == top_mcs ? std::max(own.bler - target_bler, 0.0)
                                                 : own.bler - target_bler;
        d_offsets[place][is_paired] = std::clamp(
            before[place][is_paired] + step * excess, -most_offset, most_offset);
    }
    return served;
}

std::vector<service> cell::serve(const sample* const* channels,
                                 const sample* const* directions,
                                 const std::uint8_t* qualities)
{
    std::vector<candidate> layers =
        d_scheduler.candidates(directions, qualities, d_snrs.data());
    for (int left = d_slots == 0 ? rehearsals : 0; left > 0; --left) {
        transmit(channels, layers, outer_loop_step * (1.0 + 3.0 * left / rehearsals));
    }
    std::vector<service> served = transmit(channels, layers, outer_loop_step);
    ++d_slots;
    for (std::size_t user = 0; user < served.size(); ++user) {
        d_total.throughputs[user] += served[user].throughput;
        d_total.bler += served[user].bler;
        d_total.layers += served[user].rank;
        d_transmissions += served[user].rank > 0 ? 1 : 0;
    }
    return served;
}

cell::summary cell::mean() const
{
    summary mean = d_total;
    for (double& throughput : mean.throughputs) {
        throughput /= static_cast<double>(d_slots);
    }
    mean.layers /= static_cast<double>(d_slots);
    mean.bler /= static_cast<double>(std::max<std::uint64_t>(d_transmissions, 1));
    return mean;
}

} // namespace gr::tuckercb::kernel
