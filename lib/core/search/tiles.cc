// SPDX-License-Identifier: GPL-3.0-or-later
#include "search/tiles.h"

#include <algorithm>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/tiles.cc"
#include <hwy/foreach_target.h>

#include "search/tile_lanes.h"

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::tiles::HWY_NAMESPACE
{

/// Each round separates the even lanes from the odd ones.
template <std::size_t Left = lanes>
HWY_INLINE void transpose([[maybe_unused]] floats (&block)[lanes])
{
#if HWY_TARGET != HWY_SCALAR
    if constexpr (Left > 1) {
        floats next[lanes];
#pragma GCC unroll 8
        for (std::size_t i = 0; i < lanes / 2; ++i) {
            next[i] = hn::ConcatEven(d, block[2 * i + 1], block[2 * i]);
            next[i + lanes / 2] = hn::ConcatOdd(d, block[2 * i + 1], block[2 * i]);
        }
        transpose<Left / 2>(next);
#pragma GCC unroll 16
        for (std::size_t i = 0; i < lanes; ++i) {
            block[i] = next[i];
        }
    }
#endif
}

void gather(const row_starts& rows, std::size_t coordinates, float* tile)
{
    for (std::size_t lane = 0; lane < width; lane += lanes) {
        for (std::size_t part = 0; part < 2 * coordinates; part += lanes) {
            floats block[lanes];
            for (std::size_t i = 0; i < lanes; ++i) {
                block[i] = hn::LoadU(d, rows[lane + i] + part);
            }
            transpose(block);
            for (std::size_t i = 0; i < lanes; ++i) {
                hn::Store(block[i], d, tile + (part + i) * width + lane);
            }
        }
    }
}

// The ends of rows go first, so what they spill into the next row is overwritten.
void scatter(const float* tile, std::size_t coordinates, float* rows)
{
    for (std::size_t lane = 0; lane < width; lane += lanes) {
        for (std::size_t part = round_up(2 * coordinates, lanes); part > 0;) {
            part -= lanes;
            floats block[lanes];
            for (std::size_t i = 0; i < lanes; ++i) {
                block[i] = hn::Load(d, tile + (part + i) * width + lane);
            }
            transpose(block);
            for (std::size_t i = 0; i < lanes; ++i) {
                hn::StoreU(block[i], d, rows + (lane + i) * 2 * coordinates + part);
            }
        }
    }
}

/// Targets with 32 registers take two fibres at once, and so load each weight half as
/// often.
constexpr std::size_t fibres_at_once =
    HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4 ? 1 : 2;

/// `output_group` outputs of each fibre, whose coordinates lie `stride` floats apart.
HWY_INLINE void multiply_fibres(const sample* weights,
                                std::size_t inputs,
                                std::size_t outputs,
                                std::size_t stride,
                                const mode_product::fibre* fibres,
                                const float* tile,
                                float* result)
{
    complex_lanes sums[output_group][fibres_at_once];
    for (const float* const end = tile + inputs * stride; tile < end; tile += stride) {
        complex_lanes values[fibres_at_once];
        for (std::size_t i = 0; i < fibres_at_once; ++i) {
            values[i] = complex_lanes(tile + fibres[i].input);
        }
        for (auto& output : sums) {
            const complex_lanes weight(*weights++);
            for (std::size_t i = 0; i < fibres_at_once; ++i) {
                output[i].add_product(weight, values[i]);
            }
        }
    }
    for (std::size_t k = 0; k < output_group; ++k) {
        for (std::size_t i = 0; i < fibres_at_once; ++i) {
            if (k < outputs) {
                sums[k][i].store(result + fibres[i].output + k * stride);
            }
        }
    }
}

void multiply(const mode_product& product,
              const float* tile,
              float* result,
              upcoming& ahead)
{
    const std::size_t inputs = product.inputs;
    const std::size_t stride = product.stride;
    const float* soon = ahead.next;
    for (std::size_t next = 0; next < product.fibres.size(); next += fibres_at_once) {
        for (std::size_t first = 0; first < product.outputs; first += output_group) {
            for (int line = 0; line < 8 && soon < ahead.end; ++line, soon += width) {
                hwy::Prefetch(soon);
            }
            for (std::size_t lane = 0; lane < width; lane += lanes) {
                multiply_fibres(&product.weights[first * inputs],
                                inputs,
                                product.outputs - first,
                                stride,
                                &product.fibres[next],
                                tile + lane,
                                result + first * stride + lane);
            }
        }
    }
    ahead.next = soon;
}

void take_head(const float* tile,
               const std::vector<int>& order,
               const std::vector<float>& gains,
               float rest,
               std::size_t count,
               float* head,
               float* norms)
{
    const floats tiny = hn::Set(d, 1e-30F);
    for (std::size_t lane = 0; lane < width; lane += lanes) {
        const auto at = [&](std::size_t k) { return tile + order[k] * row + lane; };
        // Sums run from the weakest coordinate up, which keeps their rounding small.
        floats power = hn::Zero(d);
        if (rest > 0.0F) {
            for (std::size_t k = 0; k < order.size(); ++k) {
                power = complex_lanes(at(k)).power(power);
            }
            power = hn::Mul(hn::Set(d, rest),
                            hn::Max(hn::Sub(hn::Set(d, 1.0F), power), hn::Zero(d)));
        }
        floats tail = power;
        for (std::size_t k = order.size(); k-- > 0;) {
            const floats gain = hn::Set(d, gains[k] * gains[k]);
            power = hn::MulAdd(gain, complex_lanes(at(k)).power(), power);
            if (k == count) {
                tail = power;
            }
        }
        const floats norm = hn::Sqrt(hn::Max(power, tiny));
        hn::StoreU(norm, d, norms + lane);

        complex_lanes lead(at(0));
        lead.real = hn::IfThenElse(hn::Lt(lead.power(), tiny), hn::Sqrt(tiny), lead.real);
        const floats size = hn::Sqrt(lead.power());
        const floats scale = hn::Div(hn::Set(d, 1.0F), hn::Mul(norm, size));
        const auto turn = complex_lanes(lead.real, hn::Neg(lead.imag)).times(scale);
        complex_lanes(size, hn::Sqrt(tail))
            .times(hn::Mul(scale, size))
            .store(head + lane);
        for (std::size_t k = 1; k < count; ++k) {
            complex_lanes value;
            value.add_product(complex_lanes(at(k)), turn);
            value.times(hn::Set(d, gains[k])).store(head + k * row + lane);
        }
    }
}

nearest_codeword portable_nearest(const float* all,
                                  std::size_t count,
                                  std::size_t coordinates,
                                  const sample* query)
{
    nearest_codeword best{ 0, {} };
    float bar = -1.0F;
    for (std::size_t first = 0; first < count; first += lanes) {
        const float* tile = all + first / width * room(coordinates) + first % width;
        floats real = hn::Zero(d);
        floats imag = hn::Zero(d);
        for (std::size_t k = 0; k < coordinates; ++k) {
            const complex_lanes a(query[k]);
            const complex_lanes b(tile + k * row);
            real =
                hn::Add(real, hn::Sub(hn::Mul(a.real, b.real), hn::Mul(a.imag, b.imag)));
            imag =
                hn::Add(imag, hn::Add(hn::Mul(a.real, b.imag), hn::Mul(a.imag, b.real)));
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

} // namespace gr::tuckercb::kernel::tiles::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel::tiles
{

HWY_EXPORT(gather);
HWY_EXPORT(scatter);
HWY_EXPORT(multiply);
HWY_EXPORT(take_head);
HWY_EXPORT(portable_nearest);

row_starts rows_from(const codeword_table& table, std::size_t first)
{
    row_starts rows{};
    for (std::size_t lane = 0; lane < width; ++lane) {
        rows[lane] = table.row(std::min(first + lane, table.count() - 1));
    }
    return rows;
}

void gather(const row_starts& rows, std::size_t coordinates, float* tile)
{
    HWY_DYNAMIC_DISPATCH(gather)(rows, coordinates, tile);
}

void scatter(const float* tile, std::size_t coordinates, float* rows)
{
    HWY_DYNAMIC_DISPATCH(scatter)(tile, coordinates, rows);
}

void multiply(const mode_product& product,
              const float* tile,
              float* result,
              upcoming& ahead)
{
    HWY_DYNAMIC_DISPATCH(multiply)(product, tile, result, ahead);
}

void take_head(const float* tile,
               const std::vector<int>& order,
               const std::vector<float>& gains,
               float rest,
               std::size_t count,
               float* head,
               float* norms)
{
    HWY_DYNAMIC_DISPATCH(take_head)(tile, order, gains, rest, count, head, norms);
}

nearest_codeword portable_nearest(const float* all,
                                  std::size_t count,
                                  std::size_t coordinates,
                                  const sample* query)
{
    return HWY_DYNAMIC_DISPATCH(portable_nearest)(all, count, coordinates, query);
}

} // namespace gr::tuckercb::kernel::tiles
#endif
