// SPDX-License-Identifier: GPL-3.0-or-later
#include "simd/mix.h"

#include <algorithm>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/mix.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

template <typename Sample>
HWY_INLINE Sample* row_of(const sample_rows<Sample>& rows, std::size_t row)
{
    return rows.rows[row] + rows.offset;
}

/// Rows that lie side by side.
template <typename Value>
struct dense_rows {
    Value* first;
    std::size_t count;
    std::size_t length;
};

template <typename Value>
HWY_INLINE Value* row_of(const dense_rows<Value>& rows, std::size_t row)
{
    return rows.first + row * rows.length;
}

template <typename Real, template <typename> typename Rows>
struct job {
    const std::complex<Real>* weights;
    Rows<const std::complex<Real>> inputs;
    Rows<std::complex<Real>> outputs;
};

#if HWY_TARGET != HWY_SCALAR
/// `Rows` outputs from `row` on, for the two vectors of samples that begin at `at`.
template <std::size_t Rows, typename Lanes, typename Job>
HWY_INLINE void
mix_block(Lanes d, const Job& work, std::size_t row, const std::size_t (&at)[2])
{
    using real = hn::TFromD<Lanes>;
    using reals = hn::Vec<Lanes>;
    const reals signs = hn::OddEven(hn::Zero(d), hn::Set(d, real(-0.0)));
    reals sums[Rows][2];
    for (auto& pair : sums) {
        pair[0] = pair[1] = hn::Zero(d);
    }
    const auto* const weights = work.weights + row * work.inputs.count;
    for (std::size_t k = 0; k < work.inputs.count; ++k) {
        reals values[2];
        reals turned[2]; // Times j.
        for (int i = 0; i < 2; ++i) {
            values[i] = hn::LoadU(
                d, reinterpret_cast<const real*>(row_of(work.inputs, k) + at[i]));
            turned[i] = hn::Xor(hn::Reverse2(d, values[i]), signs);
        }
        for (std::size_t r = 0; r < Rows; ++r) {
            const auto* const weight =
                reinterpret_cast<const real*>(weights + r * work.inputs.count + k);
            const reals along = hn::Set(d, weight[0]);
            const reals across = hn::Set(d, weight[1]);
            for (int i = 0; i < 2; ++i) {
                sums[r][i] = hn::MulAdd(
                    across, turned[i], hn::MulAdd(along, values[i], sums[r][i]));
            }
        }
    }
    for (std::size_t r = 0; r < Rows; ++r) {
        auto* const output = row_of(work.outputs, row + r);
        for (int i = 0; i < 2; ++i) {
            hn::StoreU(sums[r][i], d, reinterpret_cast<real*>(output + at[i]));
        }
    }
}

/// The last vectors overlap those before them, so no tail is left over.
template <std::size_t Rows, typename Lanes, typename Job>
HWY_INLINE void mix_rows(Lanes d, const Job& work, std::size_t row, sample_runs runs)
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

template <typename Lanes, typename Job>
HWY_NOINLINE void mix_all(Lanes d, const Job work, sample_runs runs)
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

template <typename Real, template <typename> typename Rows>
HWY_INLINE void run_job(const job<Real, Rows>& work, sample_runs runs)
{
    if (runs.length == 0) {
        return;
    }
#if HWY_TARGET != HWY_SCALAR
    const hn::ScalableTag<Real> wide;
    if (2 * runs.length >= hn::Lanes(wide)) {
        mix_all(wide, work, runs);
    } else {
        mix_all(hn::CappedTag<Real, 2>(), work, runs);
    }
#else
    for (std::size_t row = 0; row < work.outputs.count; ++row) {
        for (std::size_t i = 0; i < runs.count * runs.length; ++i) {
            const std::size_t n = i / runs.length * runs.stride + i % runs.length;
            std::complex<Real> sum;
            for (std::size_t k = 0; k < work.inputs.count; ++k) {
                sum +=
                    work.weights[row * work.inputs.count + k] * row_of(work.inputs, k)[n];
            }
            row_of(work.outputs, row)[n] = sum;
        }
    }
#endif
}

void mix(const sample* weights,
         sample_rows<const sample> inputs,
         sample_rows<sample> outputs,
         sample_runs runs)
{
    run_job(job<float, sample_rows>{ weights, inputs, outputs }, runs);
}

void multiply(const std::complex<double>* left,
              const std::complex<double>* right,
              std::complex<double>* result,
              product_sizes sizes)
{
    // All rows meet one panel of columns while it is in the second-level cache.
    constexpr std::size_t cached_values = 16384;
    const std::size_t panel = (cached_values / (8 * sizes.inner + 1) + 1) * 8;
    for (std::size_t first = 0; first < sizes.columns; first += panel) {
        run_job(job<double, dense_rows>{ left,
                                         { right + first, sizes.inner, sizes.columns },
                                         { result + first, sizes.rows, sizes.columns } },
                { std::min(panel, sizes.columns - first) });
    }
}

} // namespace gr::tuckercb::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel
{

HWY_EXPORT(mix);
HWY_EXPORT(multiply);

void mix(const sample* weights,
         sample_rows<const sample> inputs,
         sample_rows<sample> outputs,
         sample_runs runs)
{
    HWY_DYNAMIC_DISPATCH(mix)(weights, inputs, outputs, runs);
}

void multiply(const std::complex<double>* left,
              const std::complex<double>* right,
              std::complex<double>* result,
              product_sizes sizes)
{
    HWY_DYNAMIC_DISPATCH(multiply)(left, right, result, sizes);
}

} // namespace gr::tuckercb::kernel
#endif
