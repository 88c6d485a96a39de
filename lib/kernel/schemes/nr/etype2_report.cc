// SPDX-License-Identifier: GPL-3.0-or-later
#include "etype2_report.h"

#include "kernel/channel/angles.h"
#include "kernel/checks.h"
#include "kernel/schemes/report_bits.h"

#include <array>

namespace gr::tuckercb::kernel::nr
{
namespace
{

/// Table 5.2.2.2.5-1 for rank 1: L, and p and beta in quarters.
constexpr std::array<std::array<int, 3>, 8> combinations{ { { 2, 1, 1 },
                                                            { 2, 1, 2 },
                                                            { 4, 1, 1 },
                                                            { 4, 1, 2 },
                                                            { 4, 1, 3 },
                                                            { 4, 2, 2 },
                                                            { 6, 1, 2 },
                                                            { 6, 1, 3 } } };
constexpr int most_subbands = 38;
constexpr int reference_bits = 4;
constexpr int amplitude_bits = 3;
constexpr int coefficient_phase_bits = 4;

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

/// How many values i11, i12, i15 and i16 can take.
std::array<std::int64_t, 4> basis_ranges(const etype2_layout& layout)
{
    const panel& array = layout.array;
    return { array.o1 * array.o2,
             binomial(array.n1 * array.n2, layout.beams),
             layout.windowed() ? 2 * layout.taps : 1,
             binomial(tap_places(layout), layout.taps - 1) };
}

std::array<std::int64_t, 4> basis_indices(const etype2_layout& layout,
                                          const etype2_report& values)
{
    const panel& array = layout.array;
    const int window = 2 * layout.taps;
    std::vector<int> places;
    for (std::size_t f = 1; f < values.taps.size(); ++f) {
        const bool wraps =
            layout.windowed() && values.taps[f] >= values.window_start + window;
        places.push_back(values.taps[f] - 1 - (wraps ? array.subbands - window : 0));
    }
    return { values.q1 * array.o2 + values.q2,
             subset_number(values.beams, array.n1 * array.n2),
             (values.window_start + window) % window,
             subset_number(places, tap_places(layout)) };
}

/// i18: the strongest coefficient's place among those that are reported.
int strongest_rank(const etype2_report& values)
{
    return static_cast<int>(std::count_if(values.coefficients.begin(),
                                          values.coefficients.begin() + values.strongest,
                                          [](auto one) { return one.amplitude >= 0; }));
}

} // namespace

// The standard has more than 19 subbands only with R = 2 precoders for each CQI subband.
etype2_layout::etype2_layout(const std::string& who, panel own, std::int64_t combination)
    : array(std::move(own))
{
    const auto [count, tap_quarters, share_quarters] =
        combinations[in_range(who, "the parameter combination", combination, 1, 8) - 1];
    in_range(who, "the number of subbands", array.subbands, 1, most_subbands);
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
    if (count == 6 && windowed()) {
        refuse(who,
               "combination ",
               combination,
               " allows at most 19 subbands, not ",
               array.subbands);
    }
    const int divisor = windowed() ? 8 : 4;
    beams = count;
    taps = (tap_quarters * array.subbands + divisor - 1) / divisor;
    coefficients = (share_quarters * 2 * beams * taps + 3) / 4;
}

int etype2_layout::bits(int nonzero) const
{
    int total = 2 * beams * taps + bit_width(nonzero - 1) + reference_bits +
                (amplitude_bits + coefficient_phase_bits) * (nonzero - 1);
    for (const std::int64_t range : basis_ranges(*this)) {
        total += bit_width(range - 1);
    }
    return total;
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
    return static_cast<int>(std::count_if(coefficients.begin(),
                                          coefficients.end(),
                                          [](auto one) { return one.amplitude >= 0; }));
}

double etype2_report::reference_of(std::size_t coefficient) const
{
    const bool with_strongest =
        coefficient / beams.size() % 2 == strongest / beams.size();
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

Eigen::MatrixXcd etype2_report::weights(int subbands) const
{
    Eigen::MatrixXcd values(2 * beams.size(), taps.size());
    for (std::size_t at = 0; at < coefficients.size(); ++at) {
        values.data()[at] = reference_of(at) * coefficients[at].value();
    }
    Eigen::MatrixXcd turns(taps.size(), subbands);
    for (Eigen::Index f = 0; f < turns.rows(); ++f) {
        for (int t = 0; t < subbands; ++t) {
            turns(f, t) = std::polar(1.0, two_pi * t * taps[f] / subbands);
        }
    }
    return product(values, turns);
}

void pack(const etype2_layout& layout, const etype2_report& values, std::uint8_t* report)
{
    report_writer writer(report, layout.most_bits());
    const auto ranges = basis_ranges(layout);
    const auto basis = basis_indices(layout, values);
    for (std::size_t field = 0; field < basis.size(); ++field) {
        writer.put(basis[field], bit_width(ranges[field] - 1));
    }
    std::vector<etype2_coefficient> others;
    for (int at = 0; at < static_cast<int>(values.coefficients.size()); ++at) {
        const etype2_coefficient one = values.coefficients[at];
        writer.put(one.amplitude >= 0 ? 1 : 0, 1);
        if (one.amplitude >= 0 && at != values.strongest) {
            others.push_back(one);
        }
    }
    writer.put(strongest_rank(values), bit_width(others.size()));
    writer.put(values.reference, reference_bits);
    for (const etype2_coefficient one : others) {
        writer.put(one.amplitude, amplitude_bits);
    }
    for (const etype2_coefficient one : others) {
        writer.put(one.phase, coefficient_phase_bits);
    }
}

std::optional<etype2_report> unpack(const etype2_layout& layout,
                                    const std::uint8_t* report)
{
    const panel& array = layout.array;
    report_reader reader(report, layout.most_bits());
    const auto take = [&](int bits) { return static_cast<int>(reader.take(bits)); };
    auto basis = basis_ranges(layout);
    for (std::int64_t& field : basis) {
        const std::int64_t range = field;
        if ((field = take(bit_width(range - 1))) >= range) {
            return std::nullopt;
        }
    }
    const int window = 2 * layout.taps;
    etype2_report values;
    values.q1 = static_cast<int>(basis[0]) / array.o2;
    values.q2 = static_cast<int>(basis[0]) % array.o2;
    values.beams = subset_of(basis[1], array.n1 * array.n2, layout.beams);
    values.window_start = basis[2] == 0 ? 0 : static_cast<int>(basis[2]) - window;
    values.taps = { 0 };
    for (const int place : subset_of(basis[3], tap_places(layout), layout.taps - 1)) {
        const bool wraps = layout.windowed() && place + 1 >= values.window_start + window;
        values.taps.push_back(place + 1 + (wraps ? array.subbands - window : 0));
    }

    values.coefficients.resize(2 * layout.beams * layout.taps);
    std::vector<int> present;
    for (int at = 0; at < 2 * layout.beams * layout.taps; ++at) {
        if (take(1) == 1) {
            present.push_back(at);
        }
    }
    const auto count = static_cast<int>(present.size());
    const int rank =
        count > 0 && count <= layout.coefficients ? take(bit_width(count - 1)) : count;
    if (rank >= count || present[rank] >= 2 * layout.beams ||
        (values.reference = take(reference_bits)) == 0) {
        return std::nullopt;
    }
    values.strongest = present[rank];
    values.coefficients[values.strongest].amplitude =
        etype2_coefficient::largest_amplitude;
    present.erase(present.begin() + rank);
    for (const int at : present) {
        values.coefficients[at].amplitude = take(amplitude_bits);
    }
    for (const int at : present) {
        values.coefficients[at].phase = take(coefficient_phase_bits);
    }
    return values;
}

report_indices indices_of(const etype2_layout& layout, const etype2_report& values)
{
    std::vector<int> bitmap;
    std::vector<int> amplitudes;
    std::vector<int> phases;
    for (const etype2_coefficient one : values.coefficients) {
        bitmap.push_back(one.amplitude >= 0 ? 1 : 0);
        amplitudes.push_back(std::max(one.amplitude, 0));
        phases.push_back(one.phase);
    }
    std::vector<int> references(2, values.reference);
    references[values.strongest / layout.beams] = etype2_report::largest_reference;
    const auto basis = basis_indices(layout, values);
    return { { "i11", std::vector{ values.q1, values.q2 } },
             { "i12", basis[1] },
             { "i15", basis[2] },
             { "i16", basis[3] },
             { "i17", bitmap },
             { "i18", strongest_rank(values) },
             { "i23", references },
             { "i24", amplitudes },
             { "i25", phases } };
}

} // namespace gr::tuckercb::kernel::nr
