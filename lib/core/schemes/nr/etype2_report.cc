// SPDX-License-Identifier: GPL-3.0-or-later
#include "etype2_report.h"

#include "channel/angles.h"
#include "checks.h"
#include "schemes/report_bits.h"

#include <array>

namespace gr::tuckercb::kernel::nr
{
namespace
{

/// L, p in sixteenths up to rank 2 and beyond it, and beta in quarters.
using combination_table = std::vector<std::array<int, 4>>;

/// Tables 5.2.2.2.5-1 and 5.2.2.2.10-1.
const combination_table plain_combinations{ { 2, 4, 2, 1 }, { 2, 4, 2, 2 },
                                            { 4, 4, 2, 1 }, { 4, 4, 2, 2 },
                                            { 4, 4, 4, 3 }, { 4, 8, 4, 2 },
                                            { 6, 4, 0, 2 }, { 6, 4, 0, 3 } };
const combination_table predicted_combinations{
    { 2, 2, 1, 1 }, { 2, 4, 2, 2 }, { 4, 4, 2, 1 }, { 4, 4, 4, 1 }, { 4, 4, 4, 2 },
    { 4, 4, 4, 3 }, { 4, 8, 4, 2 }, { 6, 4, 0, 2 }, { 6, 4, 0, 3 }
};

constexpr int most_cqi_subbands = 19;

std::int64_t binomial(int total, int chosen)
{
    std::int64_t ways = 1;
    for (int i = 0; i < chosen; ++i) {
        ways = ways * (total - i) / (i + 1);
    }
    return ways;
}

/// The standard's number for rising members of 0 to total - 1.
std::int64_t subset_number(const std::vector<int>& members, int total)
{
    std::int64_t number = 0;
    auto left = static_cast<int>(members.size());
    for (const int member : members) {
        number += binomial(total - 1 - member, left--);
    }
    return number;
}

std::vector<int> subset_of(std::int64_t number, int total, int count)
{
    std::vector<int> members;
    for (int member = 0; count > 0; ++member) {
        if (const std::int64_t ways = binomial(total - 1 - member, count);
            number >= ways) {
            number -= ways;
            members.push_back(member);
            --count;
        }
    }
    return members;
}

/// The places open to the taps after the first.
int tap_places(const etype2_layout& layout)
{
    return (layout.windowed() ? 2 * layout.taps : layout.array.subbands) - 1;
}

/// R, the precoders for each CQI subband. Unless it is given, the least that can be.
int precoders_per_subband(const scheme_settings& settings, int subbands)
{
    const std::int64_t given = settings.whole_option("R");
    const int least = subbands > most_cqi_subbands ? 2 : 1;
    if (given != 0 && in_range(settings.name, "R", given, 1, 2) < least) {
        refuse(settings.name, "R = 1 allows at most 19 subbands, not ", subbands);
    }
    return std::max(least, static_cast<int>(given));
}

/// Reads one layer after its basis.
bool read_coefficients(const etype2_layout& layout,
                       bit_reader& reader,
                       etype2_report& values)
{
    const auto take = [&](int bits) { return static_cast<int>(reader.take(bits)); };
    etype2_layer& layer = values.layers.back();
    for (etype2_coefficient& one : layer.coefficients) {
        one.amplitude = take(1) - 1;
    }
    // Each later layer needs room for one coefficient too.
    const int later = layout.rank - static_cast<int>(values.layers.size());
    if (layer.nonzero() == 0 || layer.nonzero() > layout.coefficients ||
        values.nonzero() + later > layout.most_nonzero()) {
        return false;
    }
    const int i18 = take(layout.strongest_bits(layer.nonzero()));
    layer.reference = take(etype2_layout::reference_bits);
    if (!set_strongest(layout, i18, layer)) {
        return false;
    }
    for (const auto& [field, bits] : sent_fields) {
        for (int at = 0; at < layout.bitmap_bits(); ++at) {
            if (layer.is_sent(at)) {
                layer.coefficients[at].*field = take(bits);
            }
        }
    }
    return true;
}

} // namespace

etype2_layout::etype2_layout(const scheme_settings& settings,
                             int layers,
                             const doppler_window& in_time)
    : array(settings), window(in_time), rank(layers)
{
    const std::string& who = settings.name;
    const std::int64_t combination = settings.whole_option("combination");
    const combination_table& table =
        window.is_predicted ? predicted_combinations : plain_combinations;
    const auto [count, low_share, high_share, quarters] =
        table[in_range(who,
                       "the parameter combination",
                       combination,
                       1,
                       static_cast<int>(table.size())) -
              1];
    in_range(who, "the number of subbands", array.subbands, 1, 2 * most_cqi_subbands);
    const int least_ports = count == 2 ? 4 : count == 4 ? 8 : 32;
    if (array.ports() < least_ports) {
        refuse(who,
               "combination ",
               combination,
               " needs at least ",
               least_ports,
               " ports, but the array has ",
               array.ports());
    }
    const int divisor = 16 * precoders_per_subband(settings, array.subbands);
    if (count == 6 && divisor > 16) {
        refuse(who,
               "combination ",
               combination,
               " needs R = 1, and so at most 19 subbands; here R is 2 with ",
               array.subbands);
    }
    const auto taps_for = [&](int sixteenths) {
        return (sixteenths * array.subbands + divisor - 1) / divisor;
    };
    beams = count;
    taps = taps_for(rank <= 2 ? low_share : high_share);
    coefficients = (quarters * per_tap() * taps_for(low_share) + 3) / 4;
    most_rank = high_share == 0 ? 2 : std::min(4, 2 * coefficients);
    if (rank > most_rank) {
        refuse(who,
               "the standard does not define rank ",
               rank,
               " for combination ",
               combination,
               high_share == 0 ? "" : " with " + counted(array.subbands, "subband"),
               "; layers can be at most ",
               most_rank);
    }
}

etype2_basis etype2_layout::basis_ranges() const
{
    return { array.o1 * array.o2,
             binomial(array.n1 * array.n2, beams),
             windowed() ? 2 * taps : 1,
             binomial(tap_places(*this), taps - 1),
             std::max(1, window.intervals - 1) };
}

int etype2_layout::strongest_bits(int nonzero) const
{
    return bit_width((rank == 1 ? nonzero : per_tap()) - 1);
}

int etype2_layout::from_standard(int place) const
{
    const int column = place / (2 * beams);
    return column % taps * per_tap() + column / taps * 2 * beams + place % (2 * beams);
}

int etype2_layout::bits(int nonzero) const
{
    const auto [i11, i12, i15, i16, i110] = basis_ranges();
    return bit_width(i11 - 1) + bit_width(i12 - 1) + bit_width(i15 - 1) +
           rank * (bit_width(i16 - 1) + bit_width(i110 - 1) + bitmap_bits() +
                   strongest_bits(nonzero) + reference_bits) +
           (sent_fields[0].second + sent_fields[1].second) * (nonzero - rank);
}

std::complex<double> etype2_coefficient::value() const
{
    static const auto table = [] {
        std::array<std::complex<double>, std::size_t{ largest_amplitude + 1 } * phases>
            values{};
        for (int at = 0; at < static_cast<int>(values.size()); ++at) {
            const int steps_down = largest_amplitude - at / phases;
            values[at] = std::polar(std::exp2(-0.5 * steps_down), two_pi * at / phases);
        }
        return values;
    }();
    return amplitude < 0 ? 0.0 : table[amplitude * phases + phase];
}

int etype2_report::nonzero() const
{
    int count = 0;
    for (const etype2_layer& layer : layers) {
        count += layer.nonzero();
    }
    return count;
}

int etype2_layer::nonzero() const
{
    return static_cast<int>(std::count_if(coefficients.begin(),
                                          coefficients.end(),
                                          [](auto one) { return one.amplitude >= 0; }));
}

double etype2_layer::reference_of(int coefficient, int beams) const
{
    const bool with_strongest = coefficient / beams % 2 == strongest / beams % 2;
    return with_strongest ? 1.0 : std::exp2(0.25 * (reference - largest_reference));
}

std::vector<int> etype2_report::on_grid(const panel& array) const
{
    std::vector<int> numbers;
    numbers.reserve(beams.size());
    for (const int beam : beams) {
        numbers.push_back(array.o1 * (beam % array.n1) + q1 +
                          array.o1 * array.n1 * (array.o2 * (beam / array.n1) + q2));
    }
    return numbers;
}

std::complex<double> doppler_turn(const etype2_layout& layout, int shift, double interval)
{
    return std::polar(1.0, two_pi * interval * shift / layout.window.intervals);
}

Eigen::MatrixXcd over_intervals(const etype2_layout& layout,
                                Eigen::MatrixXcd by_shift,
                                int shift,
                                int intervals)
{
    if (layout.shifts() == 1) {
        return by_shift;
    }
    const Eigen::Index rows = by_shift.rows() / 2;
    Eigen::MatrixXcd sums(rows, by_shift.cols() * intervals);
    for (int interval = 0; interval < intervals; ++interval) {
        sums.middleCols(interval * by_shift.cols(), by_shift.cols()) =
            by_shift.topRows(rows) +
            doppler_turn(layout, shift, interval) * by_shift.bottomRows(rows);
    }
    return sums;
}

Eigen::MatrixXcd etype2_layer::weights(const etype2_layout& layout, int intervals) const
{
    const int subbands = layout.array.subbands;
    Eigen::MatrixXcd values(layout.per_tap(), layout.taps);
    for (int at = 0; at < values.size(); ++at) {
        values.data()[at] = reference_of(at, layout.beams) * coefficients[at].value();
    }
    Eigen::MatrixXcd turns(taps.size(), subbands);
    for (Eigen::Index f = 0; f < turns.rows(); ++f) {
        for (int t = 0; t < subbands; ++t) {
            turns(f, t) = std::polar(1.0, two_pi * t * taps[f] / subbands);
        }
    }
    return over_intervals(layout, product(values, turns), shift, intervals);
}

etype2_basis basis_of(const etype2_layout& layout,
                      const etype2_report& values,
                      const etype2_layer& layer)
{
    const panel& array = layout.array;
    const int window = 2 * layout.taps;
    std::vector<int> places;
    for (std::size_t f = 1; f < layer.taps.size(); ++f) {
        const bool wraps =
            layout.windowed() && layer.taps[f] >= values.window_start + window;
        places.push_back(layer.taps[f] - 1 - (wraps ? array.subbands - window : 0));
    }
    return { values.q1 * array.o2 + values.q2,
             subset_number(values.beams, array.n1 * array.n2),
             (values.window_start + window) % window,
             subset_number(places, tap_places(layout)),
             std::max(0, layer.shift - 1) };
}

bool add_layer(const etype2_layout& layout,
               const etype2_basis& basis,
               etype2_report& values)
{
    const etype2_basis ranges = layout.basis_ranges();
    if (!std::equal(basis.begin(), basis.end(), ranges.begin(), std::less())) {
        return false;
    }
    const panel& array = layout.array;
    const int window = 2 * layout.taps;
    values.q1 = static_cast<int>(basis[0]) / array.o2;
    values.q2 = static_cast<int>(basis[0]) % array.o2;
    values.beams = subset_of(basis[1], array.n1 * array.n2, layout.beams);
    values.window_start = basis[2] == 0 ? 0 : static_cast<int>(basis[2]) - window;
    etype2_layer& layer = values.layers.emplace_back();
    layer.shift = static_cast<int>(basis[4]) + layout.shifts() - 1;
    layer.taps = { 0 };
    for (const int place : subset_of(basis[3], tap_places(layout), layout.taps - 1)) {
        const bool wraps = layout.windowed() && place + 1 >= values.window_start + window;
        layer.taps.push_back(place + 1 + (wraps ? array.subbands - window : 0));
    }
    layer.coefficients.resize(layout.bitmap_bits());
    return true;
}

// At rank 1 it counts only the coefficients that are reported.
int strongest_index(const etype2_layout& layout, const etype2_layer& layer)
{
    return static_cast<int>(
        std::count_if(layer.coefficients.begin(),
                      layer.coefficients.begin() + layer.strongest,
                      [&](auto one) { return layout.rank > 1 || one.amplitude >= 0; }));
}

bool set_strongest(const etype2_layout& layout, int i18, etype2_layer& layer)
{
    for (layer.strongest = 0; layer.strongest < layout.per_tap(); ++layer.strongest) {
        etype2_coefficient& one = layer.coefficients[layer.strongest];
        if (one.amplitude >= 0 && strongest_index(layout, layer) == i18) {
            one.amplitude = etype2_coefficient::largest_amplitude;
            return layer.reference > 0;
        }
    }
    return false;
}

void pack(const etype2_layout& layout, const etype2_report& values, std::uint8_t* report)
{
    bit_writer writer(report, layout.most_bits());
    const etype2_basis ranges = layout.basis_ranges();
    std::size_t field = 0;
    for (const etype2_layer& layer : values.layers) {
        for (const etype2_basis basis = basis_of(layout, values, layer);
             field < basis.size();
             ++field) {
            writer.put(basis[field], bit_width(ranges[field] - 1));
        }
        field = shared_fields;
        for (const etype2_coefficient one : layer.coefficients) {
            writer.put(one.amplitude >= 0 ? 1 : 0, 1);
        }
        writer.put(strongest_index(layout, layer),
                   layout.strongest_bits(layer.nonzero()));
        writer.put(layer.reference, etype2_layout::reference_bits);
        for (const auto& [sent, bits] : sent_fields) {
            for (int at = 0; at < layout.bitmap_bits(); ++at) {
                writer.put(layer.coefficients[at].*sent, layer.is_sent(at) ? bits : 0);
            }
        }
    }
}

std::optional<etype2_report> unpack(const etype2_layout& layout,
                                    const std::uint8_t* report)
{
    bit_reader reader(report, layout.most_bits());
    const etype2_basis ranges = layout.basis_ranges();
    etype2_basis basis{};
    etype2_report values;
    for (int layer = 0; layer < layout.rank; ++layer) {
        for (std::size_t field = layer == 0 ? 0 : shared_fields; field < basis.size();
             ++field) {
            basis[field] = static_cast<int>(reader.take(bit_width(ranges[field] - 1)));
        }
        if (!add_layer(layout, basis, values) ||
            !read_coefficients(layout, reader, values)) {
            return std::nullopt;
        }
    }
    return values;
}

report_indices indices_of(const etype2_layout& layout, const etype2_report& values)
{
    std::map<std::string, std::vector<int>> lists{ { "i11", { values.q1, values.q2 } } };
    etype2_basis basis{};
    for (const etype2_layer& layer : values.layers) {
        basis = basis_of(layout, values, layer);
        lists["i16"].push_back(static_cast<int>(basis[3]));
        lists["i18"].push_back(strongest_index(layout, layer));
        for (const int polarization : { 0, 1 }) {
            lists["i23"].push_back(polarization == layer.strongest / layout.beams % 2
                                       ? etype2_layer::largest_reference
                                       : layer.reference);
        }
        if (layout.window.intervals > 2) {
            lists["i110"].push_back(static_cast<int>(basis[4]));
        }
        for (int place = 0; place < layout.bitmap_bits(); ++place) {
            const etype2_coefficient one =
                layer.coefficients[layout.from_standard(place)];
            lists["i17"].push_back(one.amplitude >= 0 ? 1 : 0);
            lists["i24"].push_back(std::max(one.amplitude, 0));
            lists["i25"].push_back(one.phase);
        }
    }
    report_indices indices(lists.begin(), lists.end());
    indices["i12"] = basis[1];
    indices["i15"] = basis[2];
    if (layout.rank == 1) {
        indices["i16"] = basis[3];
        indices["i18"] = lists["i18"].front();
    }
    return indices;
}

} // namespace gr::tuckercb::kernel::nr
