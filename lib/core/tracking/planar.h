// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/archive.h>

#include <algorithm>
#include <complex>
#include <deque>
#include <vector>

namespace gr::tuckercb::kernel
{

/// Complex values as a plane of real parts and one of imaginary parts, each padded with
/// zeros to whole groups. A matrix is stored row by row.
///
/// All arithmetic on them is rounded operation by operation, and sums are taken in a
/// fixed order, so results are the same to the last bit on every machine.
class planar
{
public:
    static constexpr int group = 8;

    /// All zeros.
    explicit planar(int size = 0)
        : d_size(size), d_padded((size + group - 1) / group * group),
          d_values(2 * static_cast<std::size_t>(d_padded))
    {
    }

    int size() const { return d_size; }
    int padded() const { return d_padded; }
    float* re() { return d_values.data(); }
    float* im() { return d_values.data() + d_padded; }
    const float* re() const { return d_values.data(); }
    const float* im() const { return d_values.data() + d_padded; }

    std::complex<double> operator[](int at) const { return { re()[at], im()[at] }; }
    void set(int at, std::complex<double> value)
    {
        re()[at] = static_cast<float>(value.real());
        im()[at] = static_cast<float>(value.imag());
    }

    planar& operator*=(double factor);
    planar& operator+=(const planar& other);
    planar& operator-=(const planar& other);

    /// Adds a b, value by value.
    void add_product(const planar& a, const planar& b);

    /// The sum of |value|^2.
    double power() const;

    /// Scales the values down if their power is above `most`.
    void limit(double most);

    /// Rounds values below 2^-20 to multiples of 2^-44. Kept values then never fade into
    /// the subnormal range, which is slow, and which some programs switch off.
    void flush();

    /// So many values from `first` on.
    planar part(int first, int count) const
    {
        planar result(count);
        std::copy_n(re() + first, count, result.re());
        std::copy_n(im() + first, count, result.im());
        return result;
    }

    planar conjugated() const;
    planar transposed(int rows) const;

    void serialize(archive& state) { state(d_size, d_padded, d_values); }

private:
    int d_size;
    int d_padded;
    std::vector<float> d_values;
};

/// The latest slots, newest first.
using slot_window = std::deque<planar>;

/// The sum of conj(a) b over `count` values from `first` on.
std::complex<double>
inner_product(const planar& a, const planar& b, int first, int count);

/// `left` has `inner` columns. `right` is one or more matrices of `inner` x `columns`,
/// and the result holds the product of `left` with each.
planar times(const planar& left, const planar& right, int inner, int columns);

} // namespace gr::tuckercb::kernel
