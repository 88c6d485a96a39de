// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tuckercb/kernel/simd.h>

#include <volk/volk.h>

namespace gr::tuckercb::bindings
{
namespace
{

py::ssize_t volk_search(const dense<kernel::sample>& codewords,
                        const dense<kernel::sample>& channel)
{
    if (codewords.ndim() != 2 || codewords.shape(1) != channel.size()) {
        throw py::value_error("volk_search: the codewords have shape " +
                              shape_text(codewords) + ", but the channel " +
                              shape_text(channel));
    }
    const py::ssize_t size = channel.size();
    const kernel::sample* const query = channel.data();
    const kernel::sample* const first = codewords.data();
    const kernel::sample* const end = first + codewords.size();
    const kernel::sample* best = first;
    float most = 0.0F;
    for (const kernel::sample* codeword = first; codeword < end; codeword += size) {
        kernel::sample overlap;
        volk_32fc_x2_conjugate_dot_prod_32fc(&overlap, codeword, query, size);
        if (const float score =
                overlap.real() * overlap.real() + overlap.imag() * overlap.imag();
            score > most) {
            most = score;
            best = codeword;
        }
    }
    return best == first ? 0 : (best - first) / size;
}

} // namespace

void bind_peers(py::module_& module)
{
    module.def("volk_search",
               volk_search,
               py::arg("codewords"),
               py::arg("channel"),
               "For benchmarks: the best codeword by a loop of VOLK's dot products.");
    module.def(
        "spin_byte_products",
        kernel::spin_byte_products,
        py::arg("rounds"),
        "For benchmarks: the search's arithmetic alone. Returns the products done.");
}

} // namespace gr::tuckercb::bindings
