// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// A correlation as whole numbers, and their syntax in a message. docs/formats.md
/// defines both; whatever changes here makes a new format version.

#include <gnuradio/tuckercb/kernel/scheme.h>

#include <optional>

namespace gr::tuckercb::kernel
{

class bit_coder;

/// Vector k of a chain, from its coordinate k on: real and imaginary parts in turn. The
/// first is not negative, the second is zero, and the zeros at the end are left out.
using chain_vector = std::vector<int>;
using chain_code = std::vector<chain_vector>;

/// A power is given by its level: so many 64ths of an octave below the strongest.
constexpr int levels_per_octave = 64;
constexpr int lowest_level = 50 * levels_per_octave;

/// 2^(-level / 64), in portable arithmetic.
double power_at(int level);

struct model_code {
    /// Each antenna's phase, in 2^-phase_bits of a turn; none if `phase_bits` is 0.
    int phase_bits = 0;
    std::vector<int> phases;
    /// A chain for each mode; none if the model does without the modes.
    std::vector<chain_code> modes;
    chain_code core;
    /// The levels of the first coordinates and then one for all others, in steps of
    /// 2^level_shift.
    int level_shift = 0;
    std::vector<int> levels{ 0 };

    /// The level of each of `count` coordinates, the strongest at 0.
    std::vector<int> all_levels(int count) const;
};

/// What both ends know of a model without being told.
struct model_shape {
    tensor_shape modes;
    /// The phases repeat after this many values. 0 means that the model has no phases and
    /// no core, and always has its modes.
    int antennas = 0;

    int size() const;
};

constexpr int max_core_vectors = 127;

/// Writes `code`, or reads into it.
void transfer(bit_coder& coder, const model_shape& shape, model_code& code);

/// The payload that the scheme's `statistics_bits` leaves room for, if it has that
/// option. Refuses a budget without room for one coarse vector in each of `modes`.
std::optional<std::size_t> payload_budget(const scheme& owner, const tensor_shape& modes);

} // namespace gr::tuckercb::kernel
