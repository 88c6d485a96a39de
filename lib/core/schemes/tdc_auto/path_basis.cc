// SPDX-License-Identifier: GPL-3.0-or-later
#include "path_basis.h"

#include "portable_functions.h"

namespace gr::tuckercb::kernel
{
namespace
{

void copy_values(const planar& from, int first, int count, planar& to, int place)
{
    std::copy_n(from.re() + first, count, to.re() + place);
    std::copy_n(from.im() + first, count, to.im() + place);
}

} // namespace

path_grid::path_grid(const layout& items) : d_tensor(items)
{
    tensor_shape array = items.array();
    array.resize(std::max<std::size_t>(array.size(), 3), 1);
    d_sizes = { array[0], array[1], items.subbands() };
    d_coordinates = items.antennas() / (array[0] * array[1]);
    const bool has_grid =
        d_coordinates <= 2 && *std::max_element(d_sizes.begin(), d_sizes.end()) <= 256;
    d_most_paths = has_grid ? std::min(40, d_sizes[0] * d_sizes[1] * d_sizes[2] / 2) : 0;
}

// A panel has few rows, so their places are cheap to name.
int path_grid::places(int axis) const
{
    return d_sizes[axis] == 1 ? 1 : d_sizes[axis] * (axis == 1 ? 8 : 4);
}

planar path_grid::vector_of(const path_name& name, int coordinate) const
{
    std::vector<std::complex<double>> values{ 1.0 };
    const auto extend = [&](int size, const auto& factor_at) {
        const std::size_t faster = values.size();
        values.resize(faster * size);
        for (int index = size - 1; index >= 0; --index) {
            const std::complex<double> factor = factor_at(index);
            for (std::size_t at = 0; at < faster; ++at) {
                values[index * faster + at] = portable_product(values[at], factor);
            }
        }
    };
    const auto steer = [&](int axis) {
        extend(d_sizes[axis], [&](int index) {
            return portable_phasor(static_cast<double>(index * name.place[axis]) /
                                   places(axis));
        });
    };
    steer(0);
    steer(1);
    extend(d_coordinates, [&](int index) -> std::complex<double> {
        if (name.polarization >= 4) {
            return (name.polarization + coordinate + index + 1) % 2;
        }
        return portable_phasor(index * (name.polarization + 2 * coordinate) / 4.0);
    });
    steer(2);
    const std::vector<sample> item(values.begin(), values.end());
    return d_tensor.gather(item.data(), d_tensor.norm_of(item.data()));
}

planar path_basis::coordinates_of(const planar& values) const
{
    return d_size == 0 ? planar() : times(values, d_columns, d_length, d_size);
}

planar path_basis::values_of(const planar& coordinates) const
{
    return times(coordinates, d_rows, d_size, d_length);
}

planar path_basis::rest_of(planar values) const
{
    if (d_size > 0) {
        values -= values_of(coordinates_of(values));
    }
    values.flush();
    return values;
}

void path_basis::add(const planar& vector)
{
    d_length = vector.size();
    planar rows(d_rows.size() + d_length);
    copy_values(d_rows, 0, d_rows.size(), rows, 0);
    copy_values(vector, 0, d_length, rows, d_rows.size());
    set_rows(std::move(rows));
}

void path_basis::remove(int first, int count)
{
    planar rows((d_size - count) * d_length);
    const int start = first * d_length;
    copy_values(d_rows, 0, start, rows, 0);
    copy_values(d_rows, start + count * d_length, rows.size() - start, rows, start);
    set_rows(std::move(rows));
}

void path_basis::set_rows(planar rows)
{
    d_rows = std::move(rows);
    d_size = d_rows.size() / d_length;
    d_columns = d_size == 0 ? planar() : d_rows.transposed(d_size).conjugated();
}

} // namespace gr::tuckercb::kernel
