// SPDX-License-Identifier: GPL-3.0-or-later
#include "tracking/planar.h"

#include "portable.h"

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tracking/planar.cc"
#include <hwy/foreach_target.h>

#include "tracking/complex_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::HWY_NAMESPACE
{

/// The product with the matrix of `right` that has this `number`. The last lanes of a row
/// overlap those before, and give the same values again.
template <std::size_t Most>
void one_product(const planar& left,
                 const planar& right,
                 int number,
                 int inner,
                 int columns,
                 planar& result)
{
    using lanes = complex_lanes<Most>;
    const int rows = left.size() / inner;
    for (int start = 0; start < columns; start += lanes::count) {
        const int column = std::min(start, columns - lanes::count);
        for (int row = 0; row < rows; row += 2) {
            const int next = std::min(row + 1, rows - 1);
            lanes upper = lanes::zero();
            lanes lower = lanes::zero();
            for (int k = 0; k < inner; ++k) {
                const lanes value =
                    lanes::load(right, (number * inner + k) * columns + column);
                upper = upper + lanes::repeat(left, row * inner + k) * value;
                lower = lower + lanes::repeat(left, next * inner + k) * value;
            }
            upper.store(result, (number * rows + row) * columns + column);
            lower.store(result, (number * rows + next) * columns + column);
        }
    }
}

void add_each_product(const planar& a, const planar& b, planar& sums)
{
    using lanes = complex_lanes<planar::group>;
    for (int at = 0; at < sums.padded(); at += lanes::count) {
        (lanes::load(sums, at) + lanes::load(a, at) * lanes::load(b, at)).store(sums, at);
    }
}

void all_products(
    const planar& left, const planar& right, int inner, int columns, planar& result)
{
    const auto product = columns >= 8   ? one_product<8>
                         : columns >= 4 ? one_product<4>
                                        : one_product<1>;
    for (int number = 0; number < right.size() / (inner * columns); ++number) {
        product(left, right, number, inner, columns, result);
    }
}

} // namespace gr::tuckercb::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel
{

HWY_EXPORT(all_products);
HWY_EXPORT(add_each_product);

planar times(const planar& left, const planar& right, int inner, int columns)
{
    planar result(left.size() / inner * (right.size() / inner));
    HWY_DYNAMIC_DISPATCH(all_products)(left, right, inner, columns, result);
    return result;
}

std::complex<double> inner_product(const planar& a, const planar& b, int first, int count)
{
    std::complex<double> sum;
    for (int at = first; at < first + count; ++at) {
        sum += portable_product(std::conj(a[at]), b[at]);
    }
    return sum;
}

planar& planar::operator*=(double factor)
{
    for (float& value : d_values) {
        value *= static_cast<float>(factor);
    }
    return *this;
}

planar& planar::operator+=(const planar& other)
{
    for (std::size_t at = 0; at < d_values.size(); ++at) {
        d_values[at] += other.d_values[at];
    }
    return *this;
}

planar& planar::operator-=(const planar& other)
{
    for (std::size_t at = 0; at < d_values.size(); ++at) {
        d_values[at] -= other.d_values[at];
    }
    return *this;
}

void planar::add_product(const planar& a, const planar& b)
{
    HWY_DYNAMIC_DISPATCH(add_each_product)(a, b, *this);
}

double planar::power() const { return inner_product(*this, *this, 0, d_size).real(); }

void planar::limit(double most)
{
    if (const double found = power(); found > most) {
        *this *= std::sqrt(most / found);
    }
}

void planar::flush()
{
    constexpr float lift = 0x1p-20F;
    for (float& value : d_values) {
        value = (value + lift) - lift;
    }
}

planar planar::conjugated() const
{
    planar result = *this;
    std::transform(im(), im() + d_size, result.im(), std::negate<>());
    return result;
}

planar planar::transposed(int rows) const
{
    const int columns = d_size / rows;
    planar result(d_size);
    for (int row = 0; row < rows; ++row) {
        for (int column = 0; column < columns; ++column) {
            result.re()[column * rows + row] = re()[row * columns + column];
            result.im()[column * rows + row] = im()[row * columns + column];
        }
    }
    return result;
}

} // namespace gr::tuckercb::kernel
#endif
