// SPDX-License-Identifier: GPL-3.0-or-later
#include "slot_tensor.h"

#include "portable.h"

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int longest_mode = 64;

/// Parts whose product is `size` or a little more, fastest first.
tensor_shape split(int size)
{
    tensor_shape parts;
    while (size > 1) {
        const int rest = (size + longest_mode - 1) / longest_mode;
        parts.push_back((size + rest - 1) / rest);
        size = rest;
    }
    return parts;
}

} // namespace

slot_tensor::slot_tensor(const layout& items)
    : d_ports(add_modes(items.array(), 1)), d_subband_mode(d_modes.size()),
      d_subbands(add_modes({ items.subbands() }, d_ports) / d_ports)
{
}

int slot_tensor::add_modes(const tensor_shape& sizes, int stride)
{
    const std::size_t first = d_modes.size();
    for (const int size : sizes) {
        const std::size_t faster = d_places.size();
        for (std::size_t at = faster; at < faster * size; ++at) {
            d_places.push_back(d_places[at - faster] + stride);
        }
        for (const int part : split(size)) {
            if (d_modes.size() == first || d_modes.back().size * part > longest_mode) {
                d_modes.push_back({ 1, stride, {} });
            }
            d_modes.back().size *= part;
            d_modes.back().parts.push_back(part);
            stride *= part;
        }
    }
    return stride;
}

double slot_tensor::norm_of(const sample* item) const
{
    double power = 0.0;
    for (std::size_t at = 0; at < d_places.size(); ++at) {
        power += portable_power(item[at]);
    }
    return std::sqrt(power);
}

planar slot_tensor::gather(const sample* item, double norm) const
{
    planar values(size());
    for (std::size_t at = 0; at < d_places.size(); ++at) {
        values.set(d_places[at], std::complex<double>(item[at]) / norm);
    }
    values.flush();
    return values;
}

void slot_tensor::scatter(const planar& values, double norm, sample* item) const
{
    for (std::size_t at = 0; at < d_places.size(); ++at) {
        item[at] = sample(values[d_places[at]] * norm);
    }
}

void slot_tensor::write_direction(const planar& values, sample* item) const
{
    scatter(values, 1.0, item);
    if (norm_of(item) == 0.0) {
        std::fill_n(item, d_places.size(), 1.0F);
    }
    const double norm = norm_of(item);
    std::for_each_n(item, d_places.size(), [&](sample& value) {
        value = sample(std::complex<double>(value) / norm);
    });
}

planar mode_gram(const planar& values, const tensor_mode& mode)
{
    // Transposing moves the faster modes out of the way.
    const planar rows = values.transposed(values.size() / mode.stride);
    const int count = values.size() / mode.size;
    return times(rows.transposed(count).conjugated(), rows, count, mode.size);
}

std::vector<float> separable_shares(const std::vector<float>& values,
                                    const std::vector<tensor_mode>& modes)
{
    std::vector<double> product{ 1.0 };
    for (const tensor_mode& mode : modes) {
        std::vector<double> sums(mode.size);
        for (auto value = values.begin(); value != values.end();) {
            for (double& sum : sums) {
                sum = std::accumulate(value, value + mode.stride, sum);
                value += mode.stride;
            }
        }
        const double total = std::accumulate(sums.begin(), sums.end(), 0.0);
        for (double& sum : sums) {
            sum = sum / total + 0x1p-30;
        }
        product = kronecker_product(sums, product);
    }
    return { product.begin(), product.end() };
}

void mode_transform::add(const tensor_mode& mode, const planar& matrix)
{
    d_factors.push_back({ mode.size,
                          mode.stride,
                          mode.stride == 1 ? matrix.transposed(mode.size) : matrix });
}

mode_transform mode_transform::squared() const
{
    mode_transform result = *this;
    for (factor& one : result.d_factors) {
        for (int at = 0; at < one.matrix.size(); ++at) {
            one.matrix.set(at, portable_power(one.matrix[at]));
        }
        one.matrix.flush();
    }
    return result;
}

planar mode_transform::operator()(planar values) const
{
    for (const factor& one : d_factors) {
        values = one.stride == 1 ? times(values, one.matrix, one.size, one.size)
                                 : times(one.matrix, values, one.size, one.stride);
    }
    values.flush();
    return values;
}

} // namespace gr::tuckercb::kernel
