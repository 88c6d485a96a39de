// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <sstream>
#include <stdexcept>
#include <string>

namespace gr::tuckercb::kernel
{

/// Throws `std::invalid_argument` with "who: " and the words.
template <typename... Words>
[[noreturn]] void refuse(const std::string& who, const Words&... words)
{
    std::ostringstream message;
    message << who << ": ";
    (message << ... << words);
    throw std::invalid_argument(message.str());
}

/// Returns `value` if it lies in [least, most], and refuses it otherwise, as it does NaN.
template <typename Number>
Number in_range(const std::string& who,
                const std::string& what,
                Number value,
                std::common_type_t<Number> least,
                std::common_type_t<Number> most)
{
    if (!(value >= least && value <= most)) {
        refuse(who, what, " is ", value, ", but must be from ", least, " to ", most);
    }
    return value;
}

/// Returns the place of `value` among `choices`, and refuses any other.
std::size_t one_of(const std::string& who,
                   const std::string& what,
                   const std::string& value,
                   const std::vector<std::string>& choices);

/// Refuses more than `max_stored_entries`. `what` names what would hold them.
void check_storage(const std::string& who, const std::string& what, double entries);

/// The number of antennas in a shape, which is refused unless it is within the limit.
int antennas_in(const std::string& who, const tensor_shape& shape);

/// As in "8x6".
std::string to_string(const tensor_shape& shape);

/// As in "1 subband" or "13 subbands".
std::string counted(std::int64_t count, const std::string& noun);

/// As in "a, b, c".
std::string join(const std::vector<std::string>& words);

/// The bits that hold every number from 0 to `most`.
constexpr int bit_width(std::uint64_t most)
{
    int bits = 0;
    for (; most > 0; most >>= 1U) {
        ++bits;
    }
    return bits;
}

bool is_finite(const sample* values, int size);

} // namespace gr::tuckercb::kernel
