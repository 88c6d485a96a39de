// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tracking/planar.h"

#include <gnuradio/tuckercb/kernel/layout.h>

namespace gr::tuckercb::kernel
{

/// One axis of a tensor.
struct tensor_mode {
    int size;
    int stride;
    /// The modes that it joins, fastest first.
    tensor_shape parts;
};

/// How a slot is held as a tensor whose modes have at most 64 values.
///
/// A longer mode is split, and padded with zeros if need be. Neighbouring modes of the
/// array are joined while they fit, because a joint factor sees more than two apart.
class slot_tensor
{
public:
    explicit slot_tensor(const layout& items);

    int size() const { return d_ports * d_subbands; }
    /// Both with their padding.
    int ports() const { return d_ports; }
    int subbands() const { return d_subbands; }
    const std::vector<tensor_mode>& modes() const { return d_modes; }
    /// The number of the first mode over subbands, if there are several.
    std::size_t subband_mode() const { return d_subband_mode; }

    /// An item with a direction, divided by `norm`.
    planar gather(const sample* item, double norm) const;
    void scatter(const planar& values, double norm, sample* item) const;

    /// Writes the values at unit norm. Where all are zero, all antennas get the same.
    void write_direction(const planar& values, sample* item) const;

    /// The norm of an item.
    double norm_of(const sample* item) const;

private:
    /// Adds the modes for `sizes`, and returns the padded size of all so far.
    int add_modes(const tensor_shape& sizes, int stride);

    std::vector<tensor_mode> d_modes;
    std::vector<int> d_places{ 0 };
    int d_ports;
    std::size_t d_subband_mode;
    int d_subbands;
};

/// X^H X, where each row of X runs along the mode.
planar mode_gram(const planar& values, const tensor_mode& mode);

/// The product of the values' shares along each mode. It sums to 1.
std::vector<float> separable_shares(const std::vector<float>& values,
                                    const std::vector<tensor_mode>& modes);

/// A square matrix for each mode of a tensor.
class mode_transform
{
public:
    void add(const tensor_mode& mode, const planar& matrix);
    planar operator()(planar values) const;

    /// With the squared size of each entry: what it does to independent powers.
    mode_transform squared() const;

private:
    struct factor {
        int size;
        int stride;
        planar matrix; ///< Transposed where the stride is 1.
    };
    std::vector<factor> d_factors;
};

} // namespace gr::tuckercb::kernel
