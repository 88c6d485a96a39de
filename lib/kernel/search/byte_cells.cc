// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/search/byte_cells.h"

#include <gnuradio/tuckercb/kernel/simd.h>

#include <algorithm>
#include <cmath>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/byte_cells.cc"
#include <hwy/foreach_target.h>

#include "kernel/search/tile_lanes.h"

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::byte_cells::HWY_NAMESPACE
{

using namespace tiles::HWY_NAMESPACE;
constexpr hn::CappedTag<std::int16_t, cell_size> ds;
constexpr hn::RebindToUnsigned<decltype(ds)> dw;
constexpr hn::RebindToSigned<decltype(d)> di;
constexpr hn::RebindToUnsigned<decltype(d)> du;
using shorts = hn::Vec<decltype(ds)>;
constexpr std::size_t short_lanes = hn::MaxLanes(ds);
constexpr std::size_t vectors = cell_size / short_lanes;

/// The largest scale that keeps each coordinate and each block within its limit.
HWY_INLINE floats scale_for(const format& layout, const float* head)
{
    const floats lead = hn::Load(d, head);
    floats peak = hn::Mul(lead, lead);
    floats power = complex_lanes(head).power(); // The tail counts to the first block.
    floats longest = power;
    for (std::size_t k = 1; k < layout.coordinates; ++k) {
        const floats own = complex_lanes(head + k * tiles::row).power();
        peak = hn::Max(peak, own);
        power = k % block == 0 ? own : hn::Add(power, own);
        longest = hn::Max(longest, power);
    }
    return hn::Div(
        hn::Set(d, 1.0F),
        hn::Sqrt(hn::Max(hn::Mul(peak, hn::Set(d, 1 / (codeword_peak * codeword_peak))),
                         hn::Mul(longest, hn::Set(d, 1 / (block_norm * block_norm))))));
}

HWY_INLINE void store_words(floats whole, std::uint16_t* words)
{
    const hn::Rebind<std::uint16_t, decltype(d)> narrow;
    hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(whole)), narrow, words);
}

float pack(const format& layout, const float* heads, std::uint16_t* cell)
{
    floats worst = hn::Zero(d);
    for (std::size_t lane = 0; lane < cell_size; lane += lanes) {
        const float* const head = heads +
                                  lane / tiles::width * tiles::room(layout.coordinates) +
                                  lane % tiles::width;
        const floats scale = scale_for(layout, head);
        const floats tail = hn::Mul(scale, hn::Load(d, head + tiles::width));
        floats power = hn::Mul(tail, tail);
        floats error = hn::Zero(d);
        std::uint16_t* words = cell + lane;
        for (std::size_t k = 0; k < layout.coordinates; ++k, words += cell_size) {
            complex_lanes exact = complex_lanes(head + k * tiles::row).times(scale);
            exact.imag = k == 0 ? hn::Zero(d) : exact.imag;
            const complex_lanes whole(hn::Round(exact.real), hn::Round(exact.imag));
            power = whole.power(power);
            error = complex_lanes(hn::Sub(whole.real, exact.real),
                                  hn::Sub(whole.imag, exact.imag))
                        .power(error);
            store_words(hn::MulAdd(whole.imag,
                                   hn::Set(d, 256.0F),
                                   hn::Add(whole.real, hn::Set(d, 128.0F * 257))),
                        words);
        }
        const floats unit = hn::Set(d, layout.unit);
        store_words(hn::Ceil(hn::Mul(tail, unit)), words);
        store_words(hn::Floor(hn::Mul(hn::Sqrt(power), unit)), words + cell_size);
        worst = hn::Max(worst, hn::Div(hn::Sqrt(error), scale));
    }
    return hn::GetLane(hn::MaxOfLanes(d, worst));
}

/// In each lane, the two unsigned bytes times the two signed ones of `weights`, summed.
/// Highway 1.0 has no name for x86's instruction that does this.
HWY_INLINE shorts byte_products(shorts bytes, std::uint32_t weights)
{
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX3_DL
    return shorts{ _mm512_maddubs_epi16(bytes.raw, hn::Set(du, weights).raw) };
#elif HWY_TARGET == HWY_AVX2
    return shorts{ _mm256_maddubs_epi16(bytes.raw, hn::Set(du, weights).raw) };
#elif HWY_TARGET == HWY_SSE4
    return shorts{ _mm_maddubs_epi16(bytes.raw, hn::Set(du, weights).raw) };
#else
    const shorts low = hn::And(bytes, hn::Set(ds, 0xFF));
    const shorts high = hn::BitCast(ds, hn::ShiftRight<8>(hn::BitCast(dw, bytes)));
    return hn::Add(hn::Mul(low, hn::Set(ds, static_cast<std::int8_t>(weights))),
                   hn::Mul(high, hn::Set(ds, static_cast<std::int8_t>(weights >> 8U))));
#endif
}

HWY_INLINE shorts load_words(const std::uint16_t* words)
{
    return hn::BitCast(ds, hn::Load(dw, words));
}

/// Two cells are screened side by side, so that they share each load of the weights.
using cell_pair = std::array<const std::uint16_t*, 2>;

/// p^H q for each codeword of the two.
struct pair_sums {
    shorts real[2 * vectors];
    shorts imag[2 * vectors];

    /// Over the coordinates of one block. The sums wrap on the way, but end in range.
    HWY_INLINE pair_sums(const cell_pair& cells,
                         const std::uint32_t* weights,
                         const std::uint16_t* offsets,
                         std::size_t count)
    {
        for (std::size_t v = 0; v < 2 * vectors; ++v) {
            real[v] = hn::BitCast(ds, hn::Set(dw, offsets[0]));
            imag[v] = hn::BitCast(ds, hn::Set(dw, offsets[1]));
        }
#pragma GCC unroll 8
        for (std::size_t k = 0; k < count; ++k) {
            for (std::size_t v = 0; v < 2 * vectors; ++v) {
                const shorts bytes = load_words(cells[v / vectors] + k * cell_size +
                                                v % vectors * short_lanes);
                real[v] = hn::Add(real[v], byte_products(bytes, weights[2 * k]));
                imag[v] = hn::Add(imag[v], byte_products(bytes, weights[2 * k + 1]));
            }
        }
    }
};

HWY_INLINE pair_sums sum_blocks(const format& layout,
                                const cell_pair& cells,
                                const probe& query)
{
    pair_sums total(cells, nullptr, std::array<std::uint16_t, 2>{}.data(), 0);
    for (std::size_t first = 0; first < layout.coordinates; first += block) {
        const pair_sums own(
            { cells[0] + first * cell_size, cells[1] + first * cell_size },
            &query.weights[2 * first],
            &query.offsets[2 * first / block],
            std::min(block, layout.coordinates - first));
        for (std::size_t v = 0; v < 2 * vectors; ++v) {
            total.real[v] =
                hn::Add(total.real[v], hn::ShiftRightSame(own.real[v], layout.shift));
            total.imag[v] =
                hn::Add(total.imag[v], hn::ShiftRightSame(own.imag[v], layout.shift));
        }
    }
    return total;
}

HWY_INLINE floats widen_words(const std::int16_t* words)
{
    const hn::Rebind<std::int16_t, decltype(d)> narrow;
    return hn::ConvertTo(d, hn::PromoteTo(di, hn::LoadU(narrow, words)));
}

/// The most that the shifts can take from the magnitude of a sum.
HWY_INLINE int shift_loss(const format& layout)
{
    return ((3 << layout.shift) - 3) / 2 + 1;
}

/// Repeats the test in floats, for a cell in which some codeword passed it.
HWY_NOINLINE void admit(const format& layout,
                        const std::int16_t* sums,
                        const std::uint16_t* norms,
                        std::uint32_t place,
                        const probe& query,
                        survivors& passed)
{
    const auto* const tails = reinterpret_cast<const std::int16_t*>(norms);
    const floats loss = hn::Set(d, static_cast<float>(shift_loss(layout)));
    const floats tail = hn::Set(d, static_cast<float>(query.tail_norm) / 32768);
    const floats norm = hn::Set(d, query.norm / 32768);
    for (std::uint32_t lane = 0; lane < cell_size; lane += lanes) {
        const complex_lanes sum(widen_words(sums + lane),
                                widen_words(sums + cell_size + lane));
        const floats reach = hn::MulAdd(
            tail, widen_words(tails + lane), hn::Add(hn::Sqrt(sum.power()), loss));
        const floats bound =
            hn::Div(reach, hn::Mul(norm, widen_words(tails + cell_size + lane)));
        const auto passes = hn::Gt(bound, hn::Set(d, query.threshold));
        hn::StoreU(hn::Compress(bound, passes), d, &passed.bounds[passed.count]);
        hn::StoreU(hn::Compress(hn::Iota(du, place + lane), hn::RebindMask(du, passes)),
                   du,
                   &passed.places[passed.count]);
        passed.count += hn::CountTrue(d, passes);
    }
}

/// Whether |sum|^2 + slack > (bar |q| - tail |q_tail|)^2 anywhere in a cell, in Q15.
HWY_INLINE bool any_passes(const shorts* real,
                           const shorts* imag,
                           const std::uint16_t* norms,
                           shorts bar,
                           shorts tail,
                           shorts slack)
{
    auto any = hn::FirstN(ds, 0);
    for (std::size_t v = 0; v < vectors; ++v, norms += short_lanes) {
        const shorts needed =
            hn::Sub(hn::MulFixedPoint15(bar, load_words(norms + cell_size)),
                    hn::MulFixedPoint15(tail, load_words(norms)));
        const shorts power =
            hn::Add(hn::Add(hn::MulFixedPoint15(real[v], real[v]), slack),
                    hn::MulFixedPoint15(imag[v], imag[v]));
        const auto passes = hn::Gt(power, hn::MulFixedPoint15(needed, hn::Abs(needed)));
        any = v == 0 ? passes : hn::Or(any, passes);
    }
    return !hn::AllFalse(ds, any);
}

/// `Head` is the number of coordinates, so that its loop unrolls; 0 stands for any other.
template <std::size_t Head>
const std::uint32_t* scan_cells(const format& layout,
                                const std::uint16_t* cells,
                                const probe& query,
                                const std::uint32_t* first,
                                const std::uint32_t* last,
                                survivors& passed)
{
    const std::size_t count = Head > 0 ? Head : layout.coordinates;
    const shorts bar =
        hn::Set(ds, static_cast<std::int16_t>(query.threshold * query.norm));
    const shorts tail = hn::Set(ds, query.tail_norm);
    // The three squares round by half a step each, and the two products before them too.
    const shorts slack =
        hn::Set(ds, static_cast<std::int16_t>(2 + 2 * shift_loss(layout)));
    const std::uint32_t* const weights = query.weights.data();
    const std::array<std::uint16_t, 2> offsets{ query.offsets[0], query.offsets[1] };
    while (first < last && passed.count <= survivors::most) {
        const std::size_t taken = std::min<std::size_t>(2, last - first);
        const cell_pair pair{ cells + first[0] * (count + 2) * cell_size,
                              cells + first[taken - 1] * (count + 2) * cell_size };
        const pair_sums sums = count <= block
                                   ? pair_sums(pair, weights, offsets.data(), count)
                                   : sum_blocks(layout, pair, query);
#pragma GCC unroll 2
        for (std::size_t i = 0; i < 2; ++i) {
            const std::uint16_t* const norms = pair[i] + count * cell_size;
            const shorts* const real = sums.real + i * vectors;
            const shorts* const imag = sums.imag + i * vectors;
            if (HWY_UNLIKELY(any_passes(real, imag, norms, bar, tail, slack)) &&
                i < taken) {
                HWY_ALIGN std::int16_t stored[2 * cell_size];
                for (std::size_t v = 0; v < vectors; ++v) {
                    hn::Store(real[v], ds, stored + v * short_lanes);
                    hn::Store(imag[v], ds, stored + v * short_lanes + cell_size);
                }
                admit(layout, stored, norms, first[i] * cell_size, query, passed);
            }
        }
        first += taken;
    }
    return first;
}

const std::uint32_t* scan(const format& layout,
                          const std::uint16_t* cells,
                          const probe& query,
                          const std::uint32_t* first,
                          const std::uint32_t* last,
                          survivors& passed)
{
    const std::size_t head = layout.coordinates;
    const auto loop = head == 4    ? scan_cells<4>
                      : head == 8  ? scan_cells<8>
                      : head == 12 ? scan_cells<12>
                                   : scan_cells<0>;
    return loop(layout, cells, query, first, last, passed);
}

std::size_t spin(std::size_t rounds, std::uint32_t weights, volatile std::int16_t& result)
{
    constexpr std::size_t chains = 12; // Enough to hide each instruction's latency.
    shorts sums[chains];
    for (std::size_t i = 0; i < chains; ++i) {
        sums[i] = hn::Set(ds, static_cast<std::int16_t>(result + i));
    }
#pragma GCC unroll 16
    for (std::size_t round = 0; round < rounds; ++round) {
        for (shorts& sum : sums) {
            sum = hn::Add(sum, byte_products(sum, weights));
        }
    }
    for (const shorts& sum : sums) {
        result = hn::GetLane(sum);
    }
    return rounds * chains * 2 * short_lanes;
}

} // namespace gr::tuckercb::kernel::byte_cells::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel::byte_cells
{

HWY_EXPORT(pack);
HWY_EXPORT(scan);
HWY_EXPORT(spin);

float pack(const format& layout, const float* heads, std::uint16_t* cell)
{
    return HWY_DYNAMIC_DISPATCH(pack)(layout, heads, cell);
}

const std::uint32_t* scan(const format& layout,
                          const std::uint16_t* cells,
                          const probe& query,
                          const std::uint32_t* first,
                          const std::uint32_t* last,
                          survivors& passed)
{
    return HWY_DYNAMIC_DISPATCH(scan)(layout, cells, query, first, last, passed);
}

} // namespace gr::tuckercb::kernel::byte_cells

std::size_t gr::tuckercb::kernel::spin_byte_products(std::size_t rounds)
{
    using namespace byte_cells;
    volatile std::int16_t result = 1; // It keeps the compiler from leaving the work out.
    return HWY_DYNAMIC_DISPATCH(spin)(rounds, result * 0x03010301U, result);
}
#endif
