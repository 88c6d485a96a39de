// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <string>

namespace gr::tuckercb::kernel
{

/// What one item of a channel stream holds.
///
/// The value of an antenna is at `antenna + antennas() * (subband + subbands() *
/// receiver)`. Among the antennas, the first mode of `array()` runs fastest. In an item
/// of directions or beams, the layers take the place of the receivers.
class TUCKERCB_API layout
{
public:
    /// Refuses sizes beyond the limits, in the name of `who`.
    explicit layout(tensor_shape array,
                    int subbands = 1,
                    int receivers = 1,
                    const std::string& who = "layout");

    /// For a block that has only the number of antennas.
    static layout flat(const std::string& who, int antennas, int subbands);

    /// From a scheme's shape. If that has four or more sizes, the last counts the
    /// subbands.
    static layout of_shape(const std::string& who, const tensor_shape& shape);

    /// The reverse of `of_shape`.
    tensor_shape shape() const;

    /// The size of each mode of the station's array.
    const tensor_shape& array() const { return d_array; }
    int antennas() const { return d_antennas; }
    int subbands() const { return d_subbands; }
    /// The user's antennas.
    int receivers() const { return d_receivers; }
    int item_length() const { return d_antennas * d_subbands * d_receivers; }

    /// One of several items in a row.
    template <typename Value>
    Value* item(Value* items, std::size_t slot) const
    {
        return items + slot * item_length();
    }

    /// The antennas of one subband of an item.
    template <typename Value>
    Value* subband(Value* item, int subband, int receiver = 0) const
    {
        return item + d_antennas * (subband + d_subbands * receiver);
    }

    /// As in "32 antennas in 13 subbands".
    std::string description() const;

    /// The same array and subbands, with so many receivers or layers.
    layout with_receivers(int receivers, const std::string& who = "layout") const
    {
        return layout(d_array, d_subbands, receivers, who);
    }

    /// That of directions for these channels. Refuses more layers than they can carry.
    layout of_layers(int layers, const std::string& who) const;

private:
    tensor_shape d_array;
    int d_antennas;
    int d_subbands;
    int d_receivers;
};

} // namespace gr::tuckercb::kernel
