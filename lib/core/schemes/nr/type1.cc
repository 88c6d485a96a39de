// SPDX-License-Identifier: GPL-3.0-or-later
#include "layers/receiver.h"
#include "schemes/nr/standard_codebook.h"
#include "schemes/nr/type1_precoders.h"
#include "schemes/report_bits.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int most_type1_subbands = 19;

struct type1_report {
    /// i11, i12 and i13, as `type1_precoders` numbers them.
    int choice = 0;
    /// i2 of each subband.
    std::vector<int> phases;
};

int type1_bits(const nr::type1_precoders& table, int subbands)
{
    int bits = subbands * bit_width(table.phases() - 1);
    for (const int range : table.ranges()) {
        bits += bit_width(range - 1);
    }
    return bits;
}

/// Finds the report for one channel. Every subband counts alike, whatever its power.
class type1_search
{
public:
    /// `overlaps` has a row for each beam. Its columns are the polarizations of each
    /// receiver, for each subband.
    type1_search(const nr::type1_precoders& table,
                 Eigen::MatrixXcd overlaps,
                 int receivers,
                 int rank)
        : d_table(table), d_overlaps(std::move(overlaps)), d_receivers(receivers),
          d_rank(rank), d_powers(d_overlaps.rowwise().squaredNorm()),
          d_cross(Eigen::MatrixXcd::Zero(d_overlaps.rows(),
                                         d_overlaps.cols() / 2 / receivers))
    {
        for (Eigen::Index pair = 0; pair < d_overlaps.cols() / 2; ++pair) {
            d_cross.col(pair / receivers) +=
                d_overlaps.col(2 * pair).conjugate().cwiseProduct(
                    d_overlaps.col(2 * pair + 1));
        }
    }

    /// One layer gets the most power there is. Several must also be parted by the
    /// receiver, so the choices with the most power are compared by their rate.
    type1_report best() const
    {
        constexpr int finalists = 32;
        std::vector<std::pair<double, int>> order;
        order.reserve(d_table.choices());
        for (int choice = 0; choice < d_table.choices(); ++choice) {
            order.emplace_back(-power_of(choice), choice);
        }
        const auto last =
            order.begin() + (d_rank == 1 ? 1 : std::min(finalists, d_table.choices()));
        std::partial_sort(order.begin(), last, order.end());
        type1_report found;
        double most = -1.0;
        std::for_each(order.begin(), last, [&](const auto& entry) {
            type1_report next{ entry.second, {} };
            if (const double rate = choose_phases(next); rate > most) {
                most = rate;
                found = std::move(next);
            }
        });
        return found;
    }

private:
    double power_of(int choice) const
    {
        double power = 0.0;
        for (int layer = 0; layer < d_rank; ++layer) {
            power += d_powers[d_table.beam_of(choice, layer)];
        }
        for (Eigen::Index t = 0; t < d_cross.cols(); ++t) {
            std::complex<double> cross;
            for (int layer = 0; layer < d_rank; ++layer) {
                cross += d_table.turn_of(0, layer).real() *
                         d_cross(d_table.beam_of(choice, layer), t);
            }
            power += 2.0 * (d_rank == 1
                                ? std::max(std::abs(cross.real()), std::abs(cross.imag()))
                                : std::max(cross.real(), -cross.imag()));
        }
        return power;
    }

    /// Returns the rate, as if the whole of a subband's power gave an SNR of 20 dB.
    double choose_phases(type1_report& report) const
    {
        const double noise = 2 * d_rank * 0.01;
        Eigen::MatrixXcd gains(d_receivers, d_rank);
        double sum = 0.0;
        for (Eigen::Index t = 0; t < d_cross.cols(); ++t) {
            std::array<double, 4> rates{};
            for (int i2 = 0; i2 < d_table.phases(); ++i2) {
                for (int at = 0; at < gains.size(); ++at) {
                    const int layer = at / d_receivers;
                    const auto own =
                        d_overlaps.row(d_table.beam_of(report.choice, layer));
                    const Eigen::Index pair = t * d_receivers + at % d_receivers;
                    gains.data()[at] =
                        own[2 * pair] + d_table.turn_of(i2, layer) * own[2 * pair + 1];
                }
                rates[i2] = mmse_rate(gains, noise);
            }
            const auto* const most = std::max_element(rates.begin(), rates.end());
            report.phases.push_back(static_cast<int>(most - rates.begin()));
            sum += *most;
        }
        return sum;
    }

    const nr::type1_precoders& d_table;
    Eigen::MatrixXcd d_overlaps;
    int d_receivers;
    int d_rank;
    Eigen::VectorXd d_powers;
    Eigen::MatrixXcd d_cross; ///< Between the polarizations, for each beam and subband.
};

/// The report is i11, i12, i13 and each subband's i2.
class type1_codebook : public nr::standard_codebook
{
public:
    type1_codebook(const nr::panel& array,
                   nr::type1_precoders table,
                   int receivers,
                   int rank)
        : standard_codebook(array, type1_bits(table, array.subbands), receivers, rank),
          d_table(std::move(table)), d_phase_bits(bit_width(d_table.phases() - 1))
    {
    }

    report_indices indices(const std::uint8_t* report) const override
    {
        const auto values = unpack(report);
        if (!values) {
            refuse("type1", "the bytes are not a report of this codebook");
        }
        const auto [across, up, offsets] = d_table.ranges();
        report_indices found{ { "i11", values->choice % across },
                              { "i12", values->choice / across % up },
                              { "i2", values->phases } };
        if (layers() > 1) {
            found["i13"] = values->choice / across / up;
        }
        return found;
    }

    std::vector<bytes> part2(const std::uint8_t* report) const override
    {
        std::vector<bytes> groups(3);
        bit_reader reader(report, bits());
        const int wideband = bits() - array().subbands * d_phase_bits;
        nr::append_field(groups[0], reader.take(wideband), wideband);
        for (int t = 0; t < array().subbands; ++t) {
            nr::append_field(groups[1 + t % 2], reader.take(d_phase_bits), d_phase_bits);
        }
        return groups;
    }

    bool from_part2(nr::part2_reader& part2,
                    int /*side_field*/,
                    std::uint8_t* report) const override
    {
        const std::optional<int> choice = read_choice(part2);
        type1_report values{ choice.value_or(0), std::vector<int>(array().subbands) };
        for (const int first : { 0, 1 }) {
            for (int t = first; t < array().subbands; t += 2) {
                values.phases[t] = part2.take(d_phase_bits, 1 + first);
                if (first == 1 && !part2.has_group(2)) {
                    values.phases[t] = values.phases[t - 1];
                }
            }
        }
        pack(values, report);
        return choice.has_value();
    }

private:
    template <typename Reader>
    std::optional<int> read_choice(Reader& reader) const
    {
        int choice = 0;
        int weight = 1;
        bool is_defined = true;
        for (const int range : d_table.ranges()) {
            const auto index = static_cast<int>(reader.take(bit_width(range - 1)));
            is_defined = is_defined && index < range;
            choice += weight * index;
            weight *= range;
        }
        return is_defined ? std::optional(choice) : std::nullopt;
    }

    std::optional<type1_report> unpack(const std::uint8_t* report) const
    {
        bit_reader reader(report, bits());
        const std::optional<int> choice = read_choice(reader);
        if (!choice) {
            return std::nullopt;
        }
        type1_report values{ *choice, std::vector<int>(array().subbands) };
        for (int& phase : values.phases) {
            phase = static_cast<int>(reader.take(d_phase_bits));
        }
        return values;
    }

    void pack(const type1_report& values, std::uint8_t* report) const
    {
        bit_writer writer(report, bits());
        int rest = values.choice;
        for (const int range : d_table.ranges()) {
            writer.put(rest % range, bit_width(range - 1));
            rest /= range;
        }
        for (const int phase : values.phases) {
            writer.put(phase, d_phase_bits);
        }
    }

    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        const int receivers = item_length() / array().ports() / array().subbands;
        const Eigen::MatrixXcd rows = d_table.beams().transpose();
        for (int slot = 0; slot < channels.rows(); ++slot, reports += report_bytes()) {
            Eigen::MatrixXcd all(array().ports(), receivers * array().subbands);
            for (int t = 0; t < array().subbands; ++t) {
                all.middleCols(t * receivers, receivers) =
                    subband_of(&channels(slot, 0), t).normalized();
            }
            all.resize(all.rows() / 2, all.cols() * 2); // Keeps the entries.
            pack(type1_search(d_table, product(rows, all), receivers, layers()).best(),
                 reports);
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        std::vector<std::complex<double>> direction;
        const auto values = unpack(report);
        for (int layer = 0; values && layer < layers(); ++layer) {
            const auto beam = d_table.beams().col(d_table.beam_of(values->choice, layer));
            for (const int i2 : values->phases) {
                for (const auto turn :
                     { std::complex(1.0), d_table.turn_of(i2, layer) }) {
                    for (const std::complex<double> value : beam) {
                        direction.push_back(std::conj(turn * value));
                    }
                }
            }
        }
        direction.resize(direction_length());
        return direction;
    }

    nr::type1_precoders d_table;
    int d_phase_bits;
};

class type1 : public nr::standard_scheme
{
public:
    explicit type1(const scheme_settings& settings) : type1(settings, nr::panel(settings))
    {
    }

    int most_joint_layers() const override { return std::min(d_array.ports(), 4); }

    codebook::sptr joint_codebook(int receivers, int rank) const override
    {
        if (receivers > 1) {
            in_range(
                name(), "the number of subbands", subbands(), 1, most_type1_subbands);
        }
        return std::make_shared<type1_codebook>(
            d_array, nr::type1_precoders(d_array, rank), receivers, rank);
    }

    // Reports that users have stored for such a scheme must still open.
    std::string caveat() const override
    {
        return subbands() <= most_type1_subbands
                   ? ""
                   : "the standard's Type I has at most 19 subbands, so these reports "
                     "for " +
                         std::to_string(subbands()) + " are not 5G's";
    }

private:
    type1(const scheme_settings& settings, const nr::panel& array)
        : standard_scheme(settings.with_bits(
              type1_bits(nr::type1_precoders(array, 1), array.subbands))),
          d_array(array)
    {
    }

    nr::panel d_array;
};

const registered<type1>
    type1_entry("type1", "3GPP Type I single panel, mode 1", scheme_entry::standard);

} // namespace
} // namespace gr::tuckercb::kernel
