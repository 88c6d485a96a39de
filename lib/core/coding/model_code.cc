// SPDX-License-Identifier: GPL-3.0-or-later
#include "model_code.h"

#include "checks.h"
#include "coding/bit_coder.h"
#include "statistics/message.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::tuckercb::kernel
{
namespace
{

/// Predicts the size of each entry from the entries before it in its vector, and from the
/// same coordinate of the vectors before.
class chain_syntax
{
public:
    chain_syntax(bit_coder& coder, int size)
        : d_coder(coder), d_size(size), d_columns(size)
    {
    }

    void transfer(chain_code& chain, int most)
    {
        chain.resize(
            d_coder.number(static_cast<int>(chain.size()), std::min(most, d_size)));
        for (int k = 0; k < static_cast<int>(chain.size()); ++k) {
            transfer_vector(k, chain[k]);
        }
    }

private:
    void transfer_vector(int k, chain_vector& values)
    {
        const int room = d_size - k;
        const int given = static_cast<int>(values.size()) / 2;
        const int length = room == 1 || d_coder.flag(given == room)
                               ? room
                               : 1 + d_coder.number(given - 1, room - 2);
        values.resize(std::size_t{ 2 } * length);
        values[0] = d_coder.magnitude(values[0], d_pivot);
        d_pivot = k == 0 ? 0.7 * values[0] + 0.5 : 0.3 * d_pivot + 0.5 * values[0] + 0.1;

        double row = k == 0 ? 0.5 * values[0] + 0.5 : d_start;
        double own_sum = 1.5;
        double column_sum = 2.0;
        for (int j = 1; j < length; ++j) {
            double& column = d_columns[k + j];
            const double mean =
                0.03 +
                (column > 0.0 ? 0.5 * row + 0.5 * column * own_sum / column_sum : row);
            int& real = values[std::size_t{ 2 } * j];
            int& imag = values[std::size_t{ 2 } * j + 1];
            real = d_coder.integer(real, mean);
            imag = d_coder.integer(imag, 0.8 * mean + 0.2 * std::abs(real));
            const double size = 0.5 * (std::abs(real) + std::abs(imag));
            row += (size - row) * (j < 4 ? 0.45 : 0.22);
            if (j <= 2) {
                d_start = row + 0.1;
            }
            if (column > 0.0) {
                own_sum = 0.9 * own_sum + size + 0.05;
                column_sum = 0.9 * column_sum + column + 0.05;
            }
            column =
                0.01 + (column > 0.0 ? 0.55 * column + 0.45 * size : 0.5 * (size + row));
        }
    }

    bit_coder& d_coder;
    int d_size;
    std::vector<double> d_columns; ///< Zero where no vector has reached yet.
    double d_pivot = 12.0;
    double d_start = 1.0;
};

void transfer_levels(bit_coder& coder, int size, model_code& code)
{
    code.level_shift = coder.field(code.level_shift, 3);
    code.levels.resize(1 +
                       coder.number(static_cast<int>(code.levels.size()) - 1, size - 1));
    int previous = 0;
    double change = 1.0 + (32 >> code.level_shift);
    for (int& level : code.levels) {
        const int step = coder.integer(level - previous, change);
        level = in_range("statistics",
                         "a level of the message",
                         previous + step,
                         0,
                         lowest_level >> code.level_shift);
        change += 0.2 * (std::abs(step) + 0.05 - change);
        previous = level;
    }
}

} // namespace

double power_at(int level)
{
    static const std::array<double, levels_per_octave> fractions = [] {
        double ratio = 0.5;
        for (int parts = 1; parts < levels_per_octave; parts *= 2) {
            ratio = std::sqrt(ratio);
        }
        std::array<double, levels_per_octave> table{ 1.0 };
        for (int i = 1; i < levels_per_octave; ++i) {
            table[i] = table[i - 1] * ratio;
        }
        return table;
    }();
    return std::ldexp(fractions[level % levels_per_octave], -(level / levels_per_octave));
}

std::vector<int> model_code::all_levels(int count) const
{
    std::vector<int> all = levels;
    all.resize(count, levels.back());
    const int strongest = *std::min_element(all.begin(), all.end());
    for (int& level : all) {
        level = (level - strongest) << level_shift;
    }
    return all;
}

int model_shape::size() const
{
    return std::accumulate(modes.begin(), modes.end(), 1, std::multiplies());
}

void transfer(bit_coder& coder, const model_shape& shape, model_code& code)
{
    const bool refined = shape.antennas > 0;
    code.modes.resize(!refined || coder.flag(!code.modes.empty()) ? shape.modes.size()
                                                                  : 0);
    if (refined && !code.modes.empty()) {
        code.phase_bits = coder.field(code.phase_bits, 3);
        code.phases.resize(code.phase_bits > 0 ? shape.antennas : 0);
        for (int& phase : code.phases) {
            phase = coder.field(phase, code.phase_bits);
        }
    }
    for (std::size_t mode = 0; mode < code.modes.size(); ++mode) {
        chain_syntax(coder, shape.modes[mode])
            .transfer(code.modes[mode], shape.modes[mode]);
    }
    if (refined) {
        chain_syntax(coder, shape.size()).transfer(code.core, max_core_vectors);
    }
    transfer_levels(coder, shape.size(), code);
}

std::optional<std::size_t> payload_budget(const scheme& owner, const tensor_shape& modes)
{
    if (owner.options().count("statistics_bits") == 0) {
        return std::nullopt;
    }
    // Four bytes hold the levels of a model that says nothing, and an entry takes 4 bits.
    std::int64_t least = statistics_frame_bytes + 4;
    for (const int size : modes) {
        least += (size + 1) / 2;
    }
    const std::int64_t given = owner.settings().whole_option("statistics_bits");
    if (given < 8 * least) {
        refuse(owner.name(),
               "statistics_bits is ",
               given,
               ", but shape ",
               to_string(owner.shape()),
               " needs at least ",
               8 * least);
    }
    return given / 8 - statistics_frame_bytes;
}

} // namespace gr::tuckercb::kernel
