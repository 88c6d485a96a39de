// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernel/search/loops.h"

#include <algorithm>
#include <array>
#include <cmath>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/loops.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::loops::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;
using lanes = hn::CappedTag<float, tile_width>;
using floats = hn::Vec<lanes>;
constexpr lanes d;
constexpr std::size_t width = hn::MaxLanes(d);

/// A later codeword wins only by this margin, above the rounding of a float sum, so that
/// ties are pruned and go to the lowest index. It costs at most 4e-6 of the score.
constexpr float winning_margin = 1.0F + 2e-6F;

/// A complex number in each lane.
struct complex_lanes {
    floats real;
    floats imag;

    // An implicit constructor would not be compiled for the target.
    HWY_INLINE complex_lanes() : real(hn::Zero(d)), imag(hn::Zero(d)) {}
    HWY_INLINE complex_lanes(floats real, floats imag) : real(real), imag(imag) {}

    /// Adds `weight` times one coordinate of a tile.
    HWY_INLINE void add(sample weight, const float* row)
    {
        const floats row_real = hn::Load(d, row);
        const floats row_imag = hn::Load(d, row + tile_width);
        const floats weight_real = hn::Set(d, weight.real());
        const floats weight_imag = hn::Set(d, weight.imag());
        real =
            hn::NegMulAdd(weight_imag, row_imag, hn::MulAdd(weight_real, row_real, real));
        imag = hn::MulAdd(weight_imag, row_real, hn::MulAdd(weight_real, row_imag, imag));
    }

    HWY_INLINE floats power() const
    {
        return hn::MulAdd(real, real, hn::Mul(imag, imag));
    }

    HWY_INLINE void store(float* row) const
    {
        hn::Store(real, d, row);
        hn::Store(imag, d, row + tile_width);
    }
};

HWY_INLINE complex_lanes scaled(const float* row, floats scale)
{
    return { hn::Mul(hn::Load(d, row), scale),
             hn::Mul(hn::Load(d, row + tile_width), scale) };
}

/// One fibre of a mode product; its coordinates lie `stride` floats apart.
HWY_INLINE void multiply_fibre(const mode_product& product,
                               std::size_t stride,
                               const float* fibre,
                               float* result)
{
    const sample* weights = product.weights.data();
    for (std::size_t first = 0; first < product.outputs; first += output_group) {
        complex_lanes sums[output_group];
        for (std::size_t input = 0; input < product.inputs; ++input) {
            for (complex_lanes& sum : sums) {
                sum.add(*weights++, fibre + input * stride);
            }
        }
        for (std::size_t i = 0; i < output_group; ++i) {
            if (first + i < product.outputs) {
                sums[i].store(result + (first + i) * stride);
            }
        }
    }
}

void multiply_tile(const mode_product& product, const float* tile, float* result)
{
    const std::size_t stride = product.inner * tile_row;
    for (std::size_t outer = 0; outer < product.outer; ++outer) {
        for (std::size_t inner = 0; inner < stride; inner += tile_row) {
            for (std::size_t lane = 0; lane < tile_width; lane += width) {
                multiply_fibre(product,
                               stride,
                               tile + outer * product.inputs * stride + inner + lane,
                               result + outer * product.outputs * stride + inner + lane);
            }
        }
    }
}

void store_tile(const float* tile,
                const std::vector<int>& order,
                const std::vector<float>& gains,
                const std::vector<stage>& stages,
                std::size_t number,
                float* powers)
{
    for (std::size_t lane = 0; lane < tile_width; lane += width) {
        const auto row = [&](std::size_t k) { return tile + order[k] * tile_row + lane; };
        // Sums run from the weakest coordinate up, which keeps their rounding small.
        floats power = hn::Zero(d);
        for (std::size_t k = order.size(); k-- > 0;) {
            power = hn::Add(power, scaled(row(k), hn::Set(d, gains[k])).power());
        }
        hn::StoreU(power, d, powers + lane);
        const floats scale =
            hn::Div(hn::Set(d, 1.0F), hn::Sqrt(hn::Max(power, hn::Set(d, 1e-30F))));

        floats tail = hn::Zero(d);
        for (auto part = stages.rbegin(); part != stages.rend(); ++part) {
            float* const rows = part->tile(number) + lane;
            hn::Store(hn::Sqrt(tail), d, rows + part->coordinates * tile_row);
            for (std::size_t i = part->coordinates; i-- > 0;) {
                const std::size_t k = part->first + i;
                const complex_lanes value =
                    scaled(row(k), hn::Mul(scale, hn::Set(d, gains[k])));
                value.store(rows + i * tile_row);
                tail = hn::Add(tail, value.power());
            }
        }
    }
}

/// Adds a stage's coordinates to `sum`, and tells whether any lane can still win:
/// |x^H g| <= |x_head^H g_head| + |x_tail| |g_tail|.
HWY_INLINE bool advance(complex_lanes& sum,
                        const float* rows,
                        std::size_t count,
                        const sample* coordinates,
                        floats tail,
                        floats bar)
{
    complex_lanes odd; // A second chain of additions hides the latency of the first.
    std::size_t k = 0;
    for (; k + 1 < count; k += 2) {
        sum.add(coordinates[k], rows + k * tile_row);
        odd.add(coordinates[k + 1], rows + (k + 1) * tile_row);
    }
    if (k < count) {
        sum.add(coordinates[k], rows + k * tile_row);
    }
    sum = { hn::Add(sum.real, odd.real), hn::Add(sum.imag, odd.imag) };
    const floats needed = hn::NegMulAdd(tail, hn::Load(d, rows + count * tile_row), bar);
    return !hn::AllFalse(d, hn::Gt(sum.power(), hn::Mul(needed, hn::Abs(needed))));
}

/// Takes the lanes that passed the first stage through the others.
HWY_NOINLINE void finish(const std::vector<stage>& stages,
                         std::size_t tile,
                         std::size_t lane,
                         complex_lanes sum,
                         query& search)
{
    for (std::size_t i = 1; i < stages.size(); ++i) {
        const stage& part = stages[i];
        if (!advance(sum,
                     part.tile(tile) + lane,
                     part.coordinates,
                     search.coordinates + part.first,
                     hn::Set(d, search.tails[i]),
                     hn::Set(d, search.bar))) {
            return;
        }
    }
    std::array<float, width> scores{};
    hn::StoreU(hn::Sqrt(sum.power()), d, scores.data());
    for (std::size_t i = 0; i < width; ++i) {
        if (scores[i] > search.bar) {
            search.bar = scores[i] * winning_margin;
            search.best = static_cast<std::uint32_t>(tile * tile_width + lane + i);
        }
    }
}

/// `Head` is the first stage's length, so that its loop unrolls; 0 stands for any other.
template <std::size_t Head>
void scan_tiles(const std::vector<stage>& stages,
                std::size_t first,
                std::size_t last,
                query& search)
{
    const std::size_t count = Head > 0 ? Head : stages[0].coordinates;
    const sample* const coordinates = search.coordinates;
    const floats tail = hn::Set(d, search.tails[0]);
    floats bar = hn::Set(d, search.bar);
    const float* rows = stages[0].tile(first);
    for (std::size_t tile = first; tile < last;
         ++tile, rows += count * tile_row + tile_width) {
        for (std::size_t lane = 0; lane < tile_width; lane += width) {
            complex_lanes sum;
            if (HWY_UNLIKELY(advance(sum, rows + lane, count, coordinates, tail, bar))) {
                finish(stages, tile, lane, sum, search);
                bar = hn::Set(d, search.bar);
            }
        }
    }
}

void scan(const std::vector<stage>& stages,
          std::size_t tiles,
          std::vector<query>& queries)
{
    // All queries see one run of tiles while it is in the first-level cache.
    constexpr std::size_t cached_floats = 6000;
    const std::size_t run =
        std::max<std::size_t>(1, cached_floats / stages[0].tile_floats());
    const std::size_t head = stages[0].coordinates;
    const auto scan_run = head == 2   ? scan_tiles<2>
                          : head == 4 ? scan_tiles<4>
                          : head == 6 ? scan_tiles<6>
                          : head == 8 ? scan_tiles<8>
                                      : scan_tiles<0>;
    for (std::size_t first = 0; first < tiles; first += run) {
        for (query& search : queries) {
            scan_run(stages, first, std::min(first + run, tiles), search);
        }
    }
}

nearest_codeword portable_nearest(const codeword_table& table, const sample* query)
{
    nearest_codeword best{ 0, {} };
    float bar = -1.0F;
    for (std::size_t first = 0; first < table.count(); first += width) {
        const float* row = table.tile(first / tile_width) + first % tile_width;
        floats real = hn::Zero(d);
        floats imag = hn::Zero(d);
        for (int k = 0; k < table.dimensions(); ++k, row += tile_row) {
            const floats a = hn::Set(d, query[k].real());
            const floats b = hn::Set(d, query[k].imag());
            const floats x = hn::Load(d, row);
            const floats y = hn::Load(d, row + tile_width);
            real = hn::Add(real, hn::Sub(hn::Mul(a, x), hn::Mul(b, y)));
            imag = hn::Add(imag, hn::Add(hn::Mul(a, y), hn::Mul(b, x)));
        }
        const floats power = hn::Add(hn::Mul(real, real), hn::Mul(imag, imag));
        if (!hn::AllFalse(d, hn::Gt(power, hn::Set(d, bar)))) {
            const floats most = hn::MaxOfLanes(d, power);
            const auto lane = hn::FindFirstTrue(d, hn::Eq(power, most));
            bar = hn::GetLane(most);
            best = { static_cast<int>(first + lane),
                     { hn::ExtractLane(real, lane), hn::ExtractLane(imag, lane) } };
        }
    }
    return best;
}

} // namespace gr::tuckercb::kernel::loops::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel::loops
{

HWY_EXPORT(multiply_tile);
HWY_EXPORT(store_tile);
HWY_EXPORT(scan);
HWY_EXPORT(portable_nearest);

nearest_codeword portable_nearest(const codeword_table& table, const sample* query)
{
    return HWY_DYNAMIC_DISPATCH(portable_nearest)(table, query);
}

void multiply_tile(const mode_product& product, const float* tile, float* result)
{
    HWY_DYNAMIC_DISPATCH(multiply_tile)(product, tile, result);
}

void store_tile(const float* tile,
                const std::vector<int>& order,
                const std::vector<float>& gains,
                const std::vector<stage>& stages,
                std::size_t number,
                float* powers)
{
    HWY_DYNAMIC_DISPATCH(store_tile)(tile, order, gains, stages, number, powers);
}

void scan(const std::vector<stage>& stages,
          std::size_t tiles,
          std::vector<query>& queries)
{
    HWY_DYNAMIC_DISPATCH(scan)(stages, tiles, queries);
}

} // namespace gr::tuckercb::kernel::loops
#endif
