// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/search/mix.h"

#include <algorithm>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/mix.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

struct job {
    const sample* weights;
    sample_rows<const sample> inputs;
    sample_rows<sample> outputs;
};

#if HWY_TARGET != HWY_SCALAR
/// `Rows` outputs from `row` on, for the two vectors of samples that begin at `at`.
template <std::size_t Rows, typename Lanes>
HWY_INLINE void
mix_block(Lanes d, const job& work, std::size_t row, const std::size_t (&at)[2])
{
    using floats = hn::Vec<Lanes>;
    const floats signs = hn::OddEven(hn::Zero(d), hn::Set(d, -0.0F));
    floats sums[Rows][2];
    for (auto& pair : sums) {
        pair[0] = pair[1] = hn::Zero(d);
    }
    const sample* weights = work.weights + row * work.inputs.count;
    for (std::size_t k = 0; k < work.inputs.count; ++k) {
        floats values[2];
        floats turned[2]; // Times j.
        for (int i = 0; i < 2; ++i) {
            values[i] = hn::LoadU(d,
                                  reinterpret_cast<const float*>(
                                      work.inputs.rows[k] + work.inputs.offset + at[i]));
            turned[i] = hn::Xor(hn::Reverse2(d, values[i]), signs);
        }
        for (std::size_t r = 0; r < Rows; ++r) {
            const auto* const weight =
                reinterpret_cast<const float*>(weights + r * work.inputs.count + k);
            const floats real = hn::Set(d, weight[0]);
            const floats imag = hn::Set(d, weight[1]);
            for (int i = 0; i < 2; ++i) {
                sums[r][i] =
                    hn::MulAdd(imag, turned[i], hn::MulAdd(real, values[i], sums[r][i]));
            }
        }
    }
    for (std::size_t r = 0; r < Rows; ++r) {
        sample* const output = work.outputs.rows[row + r] + work.outputs.offset;
        for (int i = 0; i < 2; ++i) {
            hn::StoreU(sums[r][i], d, reinterpret_cast<float*>(output + at[i]));
        }
    }
}

/// The last vectors overlap those before them, so no tail is left over.
template <std::size_t Rows, typename Lanes>
HWY_INLINE void mix_rows(Lanes d, const job& work, std::size_t row, sample_runs runs)
{
    const std::size_t width = hn::Lanes(d) / 2;
    for (std::size_t run = 0; run < runs.count; ++run) {
        const std::size_t last = run * runs.stride + runs.length - width;
        for (std::size_t n = run * runs.stride; n < last + width; n += 2 * width) {
            const std::size_t at[2] = { std::min(n, last), std::min(n + width, last) };
            mix_block<Rows>(d, work, row, at);
        }
    }
}

template <typename Lanes>
HWY_NOINLINE void mix_all(Lanes d, const job work, sample_runs runs)
{
    std::size_t row = 0;
    for (; row + 4 <= work.outputs.count; row += 4) {
        mix_rows<4>(d, work, row, runs);
    }
    if (row + 2 <= work.outputs.count) {
        mix_rows<2>(d, work, row, runs);
        row += 2;
    }
    if (row < work.outputs.count) {
        mix_rows<1>(d, work, row, runs);
    }
}
#endif

void mix(const sample* weights,
         sample_rows<const sample> inputs,
         sample_rows<sample> outputs,
         sample_runs runs)
{
    if (runs.length == 0) {
        return;
    }
#if HWY_TARGET != HWY_SCALAR
    const hn::CappedTag<float, 16> wide;
    if (2 * runs.length >= hn::Lanes(wide)) {
        mix_all(wide, { weights, inputs, outputs }, runs);
    } else {
        mix_all(hn::CappedTag<float, 2>(), { weights, inputs, outputs }, runs);
    }
#else
    for (std::size_t row = 0; row < outputs.count; ++row, weights += inputs.count) {
        for (std::size_t i = 0; i < runs.count * runs.length; ++i) {
            const std::size_t n = i / runs.length * runs.stride + i % runs.length;
            sample sum;
            for (std::size_t k = 0; k < inputs.count; ++k) {
                sum += weights[k] * inputs.rows[k][inputs.offset + n];
            }
            outputs.rows[row][outputs.offset + n] = sum;
        }
    }
#endif
}

} // namespace gr::tuckercb::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel
{

HWY_EXPORT(mix);

void mix(const sample* weights,
         sample_rows<const sample> inputs,
         sample_rows<sample> outputs,
         sample_runs runs)
{
    HWY_DYNAMIC_DISPATCH(mix)(weights, inputs, outputs, runs);
}

} // namespace gr::tuckercb::kernel
#endif
