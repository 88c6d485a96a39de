// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tuckercb/kernel/simd.h>

#include <gnuradio/sync_block.h>
#include <volk/volk.h>

#include <chrono>
#include <cstring>
#include <thread>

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

/// Notes when each item passes. With a `period` in seconds, it lets one pass that often.
class stopwatch : public gr::sync_block
{
public:
    using clock = std::chrono::steady_clock;

    stopwatch(int size, double period)
        : gr::sync_block("stopwatch",
                         gr::io_signature::make(1, 1, size),
                         gr::io_signature::make(1, 1, size)),
          d_size(size), d_period(period)
    {
    }

    int work(int items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        if (d_period.count() > 0.0) {
            std::this_thread::sleep_until(d_last + d_period);
            items = 1;
        }
        std::memcpy(outputs[0], inputs[0], items * d_size);
        d_last = clock::now();
        times.insert(times.end(),
                     items,
                     std::chrono::duration<double>(d_last.time_since_epoch()).count());
        return items;
    }

    std::vector<double> times;

private:
    std::size_t d_size;
    std::chrono::duration<double> d_period;
    clock::time_point d_last;
};

} // namespace

void bind_peers(py::module_& module)
{
    py::class_<stopwatch,
               gr::sync_block,
               gr::block,
               gr::basic_block,
               std::shared_ptr<stopwatch>>(
        module,
        "stopwatch",
        "For benchmarks: notes when each item passes, and can pace them.")
        .def(py::init(&gnuradio::make_block_sptr<stopwatch, int, double>),
             py::arg("size"),
             py::arg("period") = 0.0)
        .def_readonly("times", &stopwatch::times);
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
