// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/api.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::tuckercb::kernel
{

/// One value of a stream: the same type as `gr_complex`.
using sample = std::complex<float>;

using bytes = std::vector<std::uint8_t>;

/// The size of each mode of a channel item. The first runs fastest. In a scheme's shape
/// of four or more, the last counts the subbands.
using tensor_shape = std::vector<int>;

constexpr int max_antennas = 1024;
constexpr int max_item_length = 32768;
constexpr int max_users = 64;
constexpr int max_receivers = 4;

/// The most complex values that one codebook, window or delay line may hold.
constexpr std::int64_t max_stored_entries = std::int64_t{ 1 } << 26;

/// A dense complex matrix, stored row by row as NumPy stores it.
class matrix
{
public:
    using value_type = std::complex<double>;

    matrix() = default;

    /// All zeros.
    matrix(int rows, int columns)
        : d_rows(rows), d_columns(columns),
          d_values(static_cast<std::size_t>(rows) * columns)
    {
    }

    static matrix identity(int size)
    {
        matrix result(size, size);
        for (int i = 0; i < size; ++i) {
            result(i, i) = 1.0;
        }
        return result;
    }

    int rows() const { return d_rows; }
    int columns() const { return d_columns; }
    std::size_t size() const { return d_values.size(); }
    value_type* data() { return d_values.data(); }
    const value_type* data() const { return d_values.data(); }

    value_type& operator()(int row, int column) { return d_values[at(row, column)]; }
    const value_type& operator()(int row, int column) const
    {
        return d_values[at(row, column)];
    }

private:
    std::size_t at(int row, int column) const
    {
        return static_cast<std::size_t>(row) * d_columns + column;
    }

    int d_rows = 0;
    int d_columns = 0;
    std::vector<value_type> d_values;
};

/// A wideband correlation as R = the sum of x x^H over some rows x. R itself would take
/// the square of an item's length. Without rows it stands for a white channel.
struct correlation_factor {
    int antennas = 0;
    int subbands = 1;
    /// One item after another.
    std::vector<sample> rows;
    /// If timing offsets were taken out: subband s of row i was turned by s x slopes[i].
    std::vector<float> slopes = {};

    int item_length() const { return antennas * subbands; }
};

/// Whether a channel has a direction: every value is finite, and one is not zero.
TUCKERCB_API bool has_direction(const sample* channel, int size);

/// Scales a direction to unit norm. Returns false, and leaves it, if it is none.
TUCKERCB_API bool normalize(sample* direction, int size);

} // namespace gr::tuckercb::kernel
