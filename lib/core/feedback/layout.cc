// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/layout.h>

#include "checks.h"

namespace gr::tuckercb::kernel
{

layout::layout(tensor_shape array, int subbands, int receivers, const std::string& who)
    : d_array(std::move(array)), d_antennas(antennas_in(who, d_array)),
      d_subbands(in_range(who, "subbands", subbands, 1, max_antennas)),
      d_receivers(in_range(who, "receivers", receivers, 1, max_receivers))
{
    if (item_length() > max_item_length) {
        refuse(who,
               description(),
               " make ",
               item_length(),
               " values an item, but the limit is ",
               max_item_length);
    }
}

layout layout::flat(const std::string& who, int antennas, int subbands)
{
    return layout(
        { in_range(who, "antennas", antennas, 1, max_antennas) }, subbands, 1, who);
}

layout layout::of_shape(const std::string& who, const tensor_shape& shape)
{
    return shape.size() < 4
               ? layout(shape, 1, 1, who)
               : layout({ shape.begin(), shape.end() - 1 }, shape.back(), 1, who);
}

tensor_shape layout::shape() const
{
    tensor_shape sizes = d_array;
    if (d_subbands > 1 || sizes.size() >= 4) {
        sizes.resize(std::max<std::size_t>(sizes.size(), 3), 1);
        sizes.push_back(d_subbands);
    }
    return sizes;
}

std::string layout::description() const
{
    return counted(d_antennas, "antenna") + " in " + counted(d_subbands, "subband") +
           (d_receivers > 1 ? " at " + counted(d_receivers, "receive antenna") : "");
}

layout layout::of_layers(int layers, const std::string& who) const
{
    in_range(who, "layers", layers, 1, max_receivers);
    if (layers > std::min(d_receivers, d_antennas)) {
        refuse(who,
               "layers is ",
               layers,
               ", but there cannot be more layers than ",
               layers > d_receivers ? "receive antennas, and receivers is "
                                    : "antennas at the station, which has ",
               layers > d_receivers ? d_receivers : d_antennas);
    }
    return with_receivers(layers, who);
}

} // namespace gr::tuckercb::kernel
